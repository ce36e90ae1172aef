//! The terms that are known to mean the same on both sides of a signature.
//!
//! Behind the signature, a guarded type has more values. A term is *uniform* if its meaning depends
//! only on the values that it is given. This file lists what is; nothing else counts as such.

use super::guards::Guards;
use crate::tree::*;

/// The theories whose functions only take apart, compare and apply their arguments.
const UNIFORM_THEORIES: &str = "Array Bag Compare Fset FsetFilter FsetLeast FsetPairs FsetSeq \
    HashtblSeq List ListConcat ListSeq Map Option OptionSeq Pair Seq SeqBag SeqFilter SeqFold \
    SeqInit SeqMap SeqOrder SeqSet SeqTies";

pub struct Uniformity<'u> {
    guards: &'u Guards<'u>,
    /// The functions and types entered so far, with whether each type argument is guarded, and data.
    entered: Vec<(Symbol, Vec<(bool, bool)>)>,
}

impl<'u> Uniformity<'u> {
    pub fn new(guards: &'u Guards<'u>) -> Uniformity<'u> {
        Uniformity { guards, entered: Vec::new() }
    }

    /// Whether one node is uniform, if its operands are. `instance` gives its type variables.
    ///
    /// A quantifier over a guarded type that is written out gets its guard where it stands.
    pub fn of_node(&mut self, node: &Expr, instance: &[Type]) -> bool {
        use ExprKind::*;
        let guards = self.guards;
        let is_free = |ty: &Type| {
            !ty.any(&mut |part| {
                matches!(part, Type::Parameter(_)) && guards.concern(&part.instantiate(instance))
            })
        };
        self.of_type(&node.ty.instantiate(instance))
            && match &*node.kind {
                Quantifier { binders, .. } => binders.iter().all(|it| is_free(&it.ty)),
                Call(symbol, arguments) if is_pre_order(symbol) => {
                    arguments.iter().all(|it| is_free(&it.ty))
                }
                Call(symbol, arguments) => self.of_call(symbol, arguments, &node.ty, instance),
                Primitive(_, operands) => {
                    operands.iter().all(|it| self.is_data(&it.ty.instantiate(instance)))
                }
                // These pass values on, and take them apart.
                Literal(_) | Local(_) | Apply(..) | Lambda(..) | Construct(..) | Tuple(_)
                | Array(_) | Record(_) | Field(..) | Let(..) | If(..) | Match(..)
                | Connective(..) | Old(_) => true,
                // Code has only the values that it is given.
                SetField(..)
                | Functions { .. }
                | Try { .. }
                | Raise(..)
                | Reraise(_)
                | LetException(..)
                | Sequence(_)
                | While { .. }
                | For { .. }
                | Assert(_)
                | Unreachable
                | Iterate(_)
                | Consume { .. }
                | Surface(_)
                | Early(..)
                | Watch(_) => true,
            }
    }

    fn of_term(&mut self, term: &Expr, instance: &[Type]) -> bool {
        let mut all = true;
        term.walk(&mut |node| all = all && self.of_node(node, instance));
        all
    }

    fn of_call(
        &mut self,
        symbol: &Symbol,
        arguments: &[Expr],
        result: &Type,
        instance: &[Type],
    ) -> bool {
        let at_instance = |ty: &Type| ty.instantiate(instance);
        let types: Vec<Type> =
            arguments.iter().map(|it| &it.ty).chain([result]).map(at_instance).collect();
        if !types.iter().any(|ty| self.guards.concern(ty)) {
            return true;
        }
        if let Home::Theory(theory) = &symbol.home {
            return UNIFORM_THEORIES.split(' ').any(|it| it == &**theory)
                && types.iter().all(|ty| self.is_data_or_first_order(ty));
        }
        if let Some(callee) = self.guards.catalog.function(symbol) {
            let inner: Vec<Type> =
                callee.instance(arguments, result).iter().map(at_instance).collect();
            return self.of_function(&callee, &inner);
        }
        // The cases of an inductive predicate get their guards only if they name the type.
        matches!(self.guards.catalog.entry(symbol), Some(Entry::Inductive(it)) if it.generics == 0)
            && types.iter().all(|ty| self.is_data(ty))
    }

    pub fn of_function(&mut self, function: &Function, instance: &[Type]) -> bool {
        let Definition { parameters, contract, body, .. } = &function.definition;
        // The library's quantifiers range over the members of a collection.
        if function.symbol.home == Home::Stdlib {
            return instance.iter().all(|ty| self.is_data(ty));
        }
        // Where the signature does not define it, it may apply an argument to any value.
        let is_defined = body.is_some() && contract.requires.is_empty();
        if function.role == Role::Logic
            && !is_defined
            && !parameters.iter().all(|it| self.is_data(&it.ty))
        {
            return false;
        }
        if !self.enter(&function.symbol, instance) {
            return true;
        }
        let terms: Vec<&Expr> = match (&function.role, body) {
            (Role::Program | Role::Lemma | Role::Implements(_), _) => Vec::new(),
            (Role::Logic | Role::Pure | Role::Helper, Some(body)) => vec![body],
            (Role::Pure, None) => contract.ensures.iter().collect(),
            // Axioms can make it mean anything.
            (Role::Logic | Role::Helper, None) => return false,
        };
        terms.into_iter().chain(&contract.requires).all(|term| self.of_term(term, instance))
    }

    /// Whether the polymorphic types in `ty` hold the same values on both sides, given the same
    /// parts. An abstract one may hide any invariant, model or function.
    fn of_type(&mut self, ty: &Type) -> bool {
        !ty.any(&mut |part| {
            let Type::Named(symbol, arguments) = part else { return false };
            if matches!(symbol.home, Home::Theory(_)) || !self.enter(symbol, arguments) {
                return false;
            }
            !self.guards.catalog.type_declaration(symbol).is_some_and(|declared| {
                !matches!(declared.body, TypeBody::Abstract(_))
                    && declared.parts().iter().all(|it| self.of_type(&it.instantiate(arguments)))
                    && declared.invariants.iter().all(|it| self.of_term(it, arguments))
            })
        })
    }

    /// Says whether `symbol` is new to the search at `instance`, and takes a guarded type there.
    fn enter(&mut self, symbol: &Symbol, instance: &[Type]) -> bool {
        if !instance.iter().any(|ty| self.guards.concern(ty)) {
            return false;
        }
        let marks = instance.iter().map(|ty| (self.guards.concern(ty), self.is_data(ty)));
        let key = (symbol.clone(), marks.collect());
        let is_new = !self.entered.contains(&key);
        self.entered.extend(is_new.then_some(key));
        is_new
    }

    /// Whether equality at `ty` is the same on both sides. Functions are equal when they agree on
    /// every value, so it holds none that takes a guarded one.
    fn is_data(&self, ty: &Type) -> bool {
        let Guards { catalog, .. } = self.guards;
        !ty.any(&mut |part| match part {
            Type::Arrow(_, domain, _) => self.guards.concern(domain),
            Type::Named(symbol, _) => {
                let declared = catalog.type_declaration(symbol);
                declared.is_some_and(|it| !matches!(it.body, TypeBody::Abstract(_)))
                    && matches!(symbol.home, Home::Section { .. })
                    && self.guards.concern(part)
                    && part.holds_function(catalog)
            }
            Type::Int | Type::Bool | Type::Parameter(_) | Type::Tuple(_) | Type::Unknown(_) => {
                false
            }
        })
    }

    /// Whether it is data, or a function from data to data.
    fn is_data_or_first_order(&self, ty: &Type) -> bool {
        match ty {
            Type::Arrow(_, domain, range) => {
                self.is_data(domain) && self.is_data_or_first_order(range)
            }
            _ => self.is_data(ty),
        }
    }
}

/// The one predicate of the library that speaks of all the values of a type.
pub fn is_pre_order(symbol: &Symbol) -> bool {
    symbol.is("Order", "is_pre_order")
}
