//! Makes the terms of a signature range over the values that satisfy its invariants, as they do
//! for its clients.

use super::guards::{Guards, has_invariant};
use super::writes::types_inside;
use crate::tree::*;
use std::sync::Arc;

impl Rewriter for Guards<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let span = expr.span;
        if self.type_ranges_over_guarded(&expr.ty, &mut Vec::new()) {
            self.refused(span);
            return;
        }
        match &mut *expr.kind {
            ExprKind::Quantifier { universal, binders, body } => {
                let holds: Vec<Expr> =
                    binders.iter().flat_map(|binder| self.of_local(binder, span)).collect();
                if !holds.is_empty() {
                    self.needs_inhabitants = true;
                    let connective = if *universal { Connective::Implies } else { Connective::And };
                    *body = Expr {
                        span: body.span,
                        ..Expr::conjunction(holds, span).connect(connective, body.clone())
                    };
                }
            }
            // Functions are equal when they agree on every value.
            ExprKind::Primitive(_, operands)
                if operands.iter().any(|it| self.has_guarded_domain(&it.ty)) =>
            {
                self.refused(span);
            }
            // It stands for some other value if it breaks its invariant.
            ExprKind::Record(_) if has_invariant(&expr.ty, &self.catalog) => {
                self.needs_inhabitants |= self.concern(&expr.ty);
            }
            ExprKind::Call(symbol, arguments) if is_pre_order(symbol) => {
                if let [compare] = arguments.as_slice()
                    && let Type::Arrow(_, element, _) = &compare.ty
                    && self.concern(element)
                {
                    let name = Local::fresh("compare", compare.ty.clone());
                    let mut laws = pre_order_laws(&Expr::local(&name, span), element);
                    laws.rewrite(self);
                    *expr = laws.after(vec![(name, compare.clone())]);
                }
            }
            ExprKind::Call(symbol, arguments)
                if arguments
                    .iter()
                    .map(|it| &it.ty)
                    .chain([&expr.ty])
                    .any(|ty| self.concern(ty)) =>
            {
                // It may be a value that stands for an index out of bounds.
                self.needs_inhabitants |= self.concern(&expr.ty);
                let Some(callee) = self.function_named(symbol) else {
                    let mut types = arguments.iter().map(|it| &it.ty).chain([&expr.ty]);
                    if self.is_polymorphic_inductive(symbol)
                        || types.any(|ty| self.holds_guarded_function(ty))
                    {
                        self.refused(span);
                    }
                    return;
                };
                let instance = callee.instance(arguments, &expr.ty);
                if !self.ranges_over_guarded(&callee, &instance, &mut Vec::new()) {
                    return;
                }
                let Definition { parameters, body, contract, call_order, .. } = &callee.definition;
                let is_its_body = callee.role == Role::Logic
                    && !call_order.recursive
                    && contract.requires.is_empty();
                let Some(body) = body.as_ref().filter(|_| is_its_body) else {
                    self.refused(span);
                    return;
                };
                let copies: Vec<Local> = parameters
                    .iter()
                    .map(|it| Local::fresh(&it.name, it.ty.instantiate(&instance)))
                    .collect();
                let variables: Vec<Expr> = copies.iter().map(|it| Expr::local(it, span)).collect();
                let replacements: Vec<_> = parameters.iter().zip(&variables).collect();
                let mut expanded = body.transplant(&instance, &replacements, span);
                expanded.rewrite(self);
                *expr = expanded.after(copies.into_iter().zip(arguments.drain(..)).collect());
            }
            _ => {}
        }
    }
}

/// The functions and types that a search has entered, with how each type argument is guarded.
type Entered = Vec<(Symbol, Vec<(bool, bool)>)>;

impl Guards<'_> {
    fn function_named(&self, symbol: &Symbol) -> Option<Arc<Function>> {
        let mut own = self.catalog.template.declarations.iter().flat_map(Declaration::functions);
        own.find(|function| function.symbol == *symbol)
            .cloned()
            .or_else(|| self.catalog.function(symbol))
    }

    /// One from outside the signature can take a guarded value only through a type variable.
    fn is_polymorphic_inductive(&self, symbol: &Symbol) -> bool {
        let own =
            self.catalog.template.declarations.iter().find_map(|declaration| match declaration {
                Declaration::Inductive(inductive) if inductive.symbol == *symbol => Some(inductive),
                _ => None,
            });
        own.map_or_else(
            || matches!(self.catalog.entry(symbol), Some(Entry::Inductive(_))),
            |it| it.generics > 0,
        )
    }

    /// Says whether `symbol` is new to the search at `instance`, and takes a guarded type there.
    fn enter(&self, symbol: &Symbol, instance: &[Type], entered: &mut Entered) -> bool {
        let marks = instance.iter().map(|ty| (self.concern(ty), self.has_guarded_domain(ty)));
        let key = (symbol.clone(), marks.collect());
        let is_new = instance.iter().any(|ty| self.concern(ty)) && !entered.contains(&key);
        entered.extend(is_new.then_some(key));
        is_new
    }

    /// Whether what `function` means at `instance` depends on all the values of a guarded type.
    pub(super) fn ranges_over_guarded(
        &self,
        function: &Function,
        instance: &[Type],
        entered: &mut Entered,
    ) -> bool {
        // The library may compare the values of its type variables.
        if !matches!(function.symbol.home, Home::Section { .. }) {
            return instance.iter().any(|ty| self.has_guarded_domain(ty));
        }
        if !self.enter(&function.symbol, instance, entered) {
            return false;
        }
        let Definition { contract, body, .. } = &function.definition;
        // Code cannot quantify, but axioms can make an undefined function do so.
        let terms: Vec<&Expr> = match (&function.role, body) {
            (Role::Logic | Role::Pure, Some(body)) => vec![body],
            (Role::Logic, None) => return true,
            (Role::Pure, None) => contract.ensures.iter().collect(),
            _ => Vec::new(),
        };
        let mut terms = terms.into_iter().chain(&contract.requires);
        terms.any(|term| self.term_ranges_over_guarded(term, instance, entered))
    }

    /// The same of a polymorphic type in `ty`: of its invariant, or of models, which may be
    /// defined as anything.
    fn type_ranges_over_guarded(&self, ty: &Type, entered: &mut Entered) -> bool {
        ty.any(&mut |part| {
            let Type::Named(_, arguments) = part else { return false };
            arguments.iter().filter(|argument| self.concern(argument)).any(|argument| {
                let inside = types_inside(part, &self.catalog);
                inside.iter().filter_map(|it| self.catalog.type_declaration(it)).any(|declared| {
                    let instance = vec![argument.clone(); declared.arity as usize];
                    let mut invariants = declared.invariants.iter();
                    let has_models = matches!(declared.symbol.home, Home::Section { .. })
                        && matches!(&declared.body, TypeBody::Abstract(models) if !models.is_empty());
                    self.enter(&declared.symbol, &instance, entered)
                        && (has_models || invariants
                            .any(|it| self.term_ranges_over_guarded(it, &instance, entered)))
                })
            })
        })
    }

    fn term_ranges_over_guarded(
        &self,
        term: &Expr,
        instance: &[Type],
        entered: &mut Entered,
    ) -> bool {
        let is_guarded = |ty: &Type| {
            ty.any(&mut |part| {
                matches!(part, Type::Parameter(_)) && self.concern(&part.instantiate(instance))
            })
        };
        let mut found = false;
        term.walk(&mut |part| {
            let type_of = |it: &Expr| it.ty.instantiate(instance);
            found = found
                || self.type_ranges_over_guarded(&type_of(part), entered)
                || match &*part.kind {
                    ExprKind::Quantifier { binders, .. } => {
                        binders.iter().any(|it| is_guarded(&it.ty))
                    }
                    ExprKind::Primitive(_, operands) => {
                        operands.iter().any(|it| self.has_guarded_domain(&type_of(it)))
                    }
                    ExprKind::Call(symbol, arguments) if is_pre_order(symbol) => {
                        arguments.iter().any(|it| is_guarded(&it.ty))
                    }
                    ExprKind::Call(symbol, arguments) => match self.function_named(symbol) {
                        Some(callee) => {
                            let inner = callee.instance(arguments, &part.ty);
                            let inner: Vec<Type> =
                                inner.iter().map(|ty| ty.instantiate(instance)).collect();
                            self.ranges_over_guarded(&callee, &inner, entered)
                        }
                        None => {
                            let mut types = arguments.iter().chain([part]).map(type_of);
                            types.any(|ty| self.holds_guarded_function(&ty))
                                || (self.is_polymorphic_inductive(symbol)
                                    && arguments.iter().any(|it| is_guarded(&it.ty)))
                        }
                    },
                    _ => false,
                }
        });
        found
    }

    /// Whether a value of type `ty` may be or hold a function that takes a guarded value.
    fn has_guarded_domain(&self, ty: &Type) -> bool {
        ty.any(&mut |part| match part {
            Type::Arrow(_, domain, _) => self.concern(domain),
            Type::Named(symbol, _) => {
                let declared = self.catalog.type_declaration(symbol);
                declared.is_some_and(|it| !matches!(it.body, TypeBody::Abstract(_)))
                    && matches!(symbol.home, Home::Section { .. })
                    && self.concern(part)
                    && part.holds_function(&self.catalog)
            }
            _ => false,
        })
    }

    /// Whether such a function stands in `ty` as data, which the library may compare.
    fn holds_guarded_function(&self, ty: &Type) -> bool {
        match ty {
            Type::Arrow(_, domain, range) => {
                self.has_guarded_domain(domain) || self.holds_guarded_function(range)
            }
            _ => self.has_guarded_domain(ty),
        }
    }
}

/// The one predicate of the library that speaks of all the values of a type.
fn is_pre_order(symbol: &Symbol) -> bool {
    symbol.is("Order", "is_pre_order")
}

/// The library's definition of that predicate.
fn pre_order_laws(compare: &Expr, element: &Type) -> Expr {
    let span = compare.span;
    let variables = |count: usize| -> Vec<Local> {
        ["x", "y", "z"][..count].iter().map(|name| Local::fresh(name, element.clone())).collect()
    };
    let sign = |relation: Primitive, left: &Local, right: &Local| {
        let operands = vec![Expr::local(left, span), Expr::local(right, span)];
        let answer = Expr::new(ExprKind::Apply(compare.clone(), operands), Type::Int, span);
        Expr::primitive(relation, vec![answer, Expr::int(0, span)], span)
    };
    let (one, two, three) = (variables(1), variables(2), variables(3));
    let reflexive = sign(Primitive::Equal, &one[0], &one[0]);
    let opposite = sign(Primitive::Less, &two[0], &two[1])
        .connect(Connective::Iff, sign(Primitive::Greater, &two[1], &two[0]));
    let at_most =
        |left: usize, right: usize| sign(Primitive::LessOrEqual, &three[left], &three[right]);
    let transitive = at_most(0, 1)
        .connect(Connective::And, at_most(1, 2))
        .connect(Connective::Implies, at_most(0, 2));
    let laws = [(one, reflexive), (two, opposite), (three, transitive)];
    Expr::conjunction(laws.map(|(binders, law)| Expr::forall(binders, law)), span)
}
