//! A logical function has an unspecified value outside its domain, as in `[][0]`, and so has a
//! record that breaks its invariant. To the clients of a signature that value meets the invariant
//! of its type, so it cannot also be the value at another type.

use super::checker::Checker;
use super::crossings::each_template;
use super::guards::has_invariant;
use super::seal::Seal;
use super::writes::Overlay;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::tree::*;
use crate::typing::store::bound_symbols;
use rustc_hash::{FxHashMap, FxHashSet};

/// The theories, and the functions of others, that never give the unspecified value of a type.
const TOTAL_THEORIES: &str = "Arith Array Bits Char Compare FsetFilter FsetPairs FsetSeq \
    ListConcat ListSeq Map NumOf OptionSeq Order Pair Power SeqBag SeqFilter SeqFold SeqMap \
    SeqOrder SeqSet SeqTies Shift String Sum";
const TOTAL_FUNCTIONS: &str = "add append cardinal cons diff distinct empty inter length mem \
    occurrences remove rev reverse singleton snoc subset sum union";

/// Polymorphic recursion has no last instance.
const MOST_INSTANCES: usize = 64;

impl Checker<'_> {
    pub(super) fn refuse_shared_unspecified_values(&mut self, seal: &Seal) {
        if seal.must_be_inhabited.is_empty() {
            return;
        }
        let survey = Survey::of(seal, &self.store);
        let behind = |ty: &Type| seal.substitution.ty(ty);
        // Nothing outside the structure can name its own types, unless it is given them.
        let can_name = |instance: &[Type], own: &Type| {
            let given: Vec<Symbol> = instance.iter().flat_map(|ty| behind(ty).symbols()).collect();
            own.symbols().iter().all(|it| !self.is_in_sequence(it) || given.contains(it))
        };
        // The signature's own facts are all in sight, but only at their type variables.
        let is_generic = survey.unspecified.iter().any(|(ty, _)| ty.generics() > 0);
        let shared = survey.unspecified.iter().find(|(ty, _)| {
            let own = behind(ty);
            let mut others = survey.unspecified.iter().filter(|(other, _)| other != ty);
            let mut opaque = survey.opaque.iter().filter(|(symbol, instance)| {
                !declares(seal, symbol)
                    || (is_generic && instance.iter().any(|it| !matches!(it, Type::Parameter(_))))
            });
            is_guarded(ty, seal)
                && (others.any(|(other, _)| may_meet(&behind(other), &own))
                    || opaque.any(|(_, instance)| can_name(instance, &own)))
        });
        if let Some((_, span)) = shared {
            let message = "Outside its domain, this function has some value that meets the \
                           invariant of its type. Behind the signature, that may be the value at \
                           another type too.";
            let error = Diagnostic::new(self.place(*span, seal.site), message);
            self.errors.push(
                error.help("Implement the abstract type by a record or a variant of its own."),
            );
        }
    }
}

/// What a signature can say of unspecified values, with the definitions that it names.
#[derive(Default)]
struct Survey {
    /// The types of the terms that may have such a value.
    unspecified: Vec<(Type, Span)>,
    /// The functions and types that facts may tie to one, with their type arguments.
    opaque: Vec<(Symbol, Vec<Type>)>,
    terms: Vec<Expr>,
    types: Vec<(Symbol, Vec<Type>)>,
    mentioned: FxHashSet<Symbol>,
    instances: FxHashMap<Symbol, Vec<Vec<Type>>>,
}

impl Rewriter for Survey {
    fn expr(&mut self, expr: &mut Expr) {
        if matches!(*expr.kind, ExprKind::Call(..) | ExprKind::Record(_) | ExprKind::Unreachable) {
            self.terms.push(expr.clone());
        }
    }

    fn symbol(&mut self, symbol: &mut Symbol) {
        self.mentioned.insert(symbol.clone());
    }

    fn ty(&mut self, ty: &mut Type) {
        ty.any(&mut |part| {
            if let Type::Named(symbol, arguments) = part
                && matches!(symbol.home, Home::Section { .. })
                && self.enter(symbol, arguments)
            {
                self.types.push((symbol.clone(), arguments.to_vec()));
            }
            false
        });
    }
}

impl Survey {
    fn of(seal: &Seal, catalog: &dyn Catalog) -> Survey {
        let catalog = Overlay { template: &seal.template, catalog };
        let mut survey = Survey::default();
        (*seal.template).clone().rewrite(&mut survey);
        let (mut terms, mut types, mut models) = (0, 0, Vec::new());
        loop {
            if let Some(term) = survey.terms.get(terms).cloned() {
                terms += 1;
                survey.term(&term, &catalog);
            } else if let Some((symbol, arguments)) = survey.types.get(types).cloned() {
                types += 1;
                let Some(declared) = catalog.type_declaration(&symbol) else { continue };
                for invariant in &declared.invariants {
                    invariant.transplant(&arguments, &[], seal.site).rewrite(&mut survey);
                }
                for part in declared.parts() {
                    survey.ty(&mut part.instantiate(&arguments));
                }
                if matches!(declared.body, TypeBody::Abstract(_))
                    && declared.provenance != Provenance::Library
                {
                    models.push((declared, arguments));
                }
            } else {
                break;
            }
        }
        for (declared, arguments) in models {
            if declared.fields().iter().any(|model| survey.mentioned.contains(&model.symbol)) {
                survey.opaque.push((declared.symbol.clone(), arguments));
            }
        }
        survey
    }

    fn term(&mut self, term: &Expr, catalog: &dyn Catalog) {
        let own = (term.ty.clone(), term.span);
        let (symbol, arguments) = match &*term.kind {
            ExprKind::Call(symbol, arguments) => (symbol, arguments),
            ExprKind::Record(_) if !has_invariant(&term.ty, catalog) => return,
            _ => return self.unspecified.push(own),
        };
        if let Home::Theory(theory) = &symbol.home {
            let is_total = TOTAL_THEORIES.split(' ').any(|it| it == &**theory)
                || TOTAL_FUNCTIONS.split(' ').any(|it| it == symbol.name);
            return self.unspecified.extend((!is_total).then_some(own));
        }
        let Some(callee) = catalog.function(symbol) else {
            let is_polymorphic =
                matches!(catalog.entry(symbol), Some(Entry::Inductive(it)) if it.generics > 0);
            let types = arguments.iter().filter(|_| is_polymorphic).map(|it| it.ty.clone());
            return self.opaque.push((symbol.clone(), types.collect()));
        };
        let Definition { result, contract, body, .. } = &callee.definition;
        let instance = callee.instance(arguments, &term.ty);
        let is_partial = !contract.requires.is_empty();
        if is_partial {
            self.unspecified.extend((result.ty.generics() > 0).then_some(own));
            self.unspecified.extend(instance.iter().map(|ty| (ty.clone(), term.span)));
        }
        // What code returns is no matter of interpretation. A signature defines a function only
        // on its domain.
        let is_opaque = match body {
            None => is_partial || callee.role == Role::Logic,
            Some(_) => is_partial && callee.provenance == Provenance::Inherited,
        };
        if is_opaque && matches!(symbol.home, Home::Section { .. }) {
            self.opaque.push((symbol.clone(), instance.clone()));
        }
        if let Some(body) = body
            && self.enter(symbol, &instance)
        {
            body.transplant(&instance, &[], term.span).rewrite(self);
        }
    }

    /// Says whether to look into `symbol` at `instance`.
    fn enter(&mut self, symbol: &Symbol, instance: &[Type]) -> bool {
        let known = self.instances.entry(symbol.clone()).or_default();
        if known.iter().any(|it| it == instance) {
            return false;
        }
        if known.len() >= MOST_INSTANCES || instance.iter().any(Type::is_too_large) {
            self.opaque.push((symbol.clone(), instance.to_vec()));
            return false;
        }
        known.push(instance.to_vec());
        true
    }
}

fn is_guarded(ty: &Type, seal: &Seal) -> bool {
    ty.any(&mut |part| seal.must_be_inhabited.iter().any(|symbol| part.is(symbol)))
}

fn declares(seal: &Seal, symbol: &Symbol) -> bool {
    let mut found = false;
    each_template(&seal.template, &mut |template| {
        found |= template.declarations.iter().flat_map(bound_symbols).any(|it| it == *symbol);
    });
    found
}

/// Whether two types are the same, but for the numbers of their variables.
fn may_meet(left: &Type, right: &Type) -> bool {
    let blank = |ty: &Type| {
        ty.map(&mut |part| matches!(part, Type::Parameter(_)).then_some(Type::Parameter(0)))
    };
    blank(left) == blank(right)
}
