//! Gospel's functions, predicates and inductive predicates.

use super::code::connect_code;
use super::context::{Translator, unnamed};
use super::exceptions::Exits;
use super::functions::with_result_for_own_call;
use super::patterns::Mode;
use super::terms::Use;
use super::variants::Member;
use crate::core::*;
use crate::source_map::{ProofKind, SiteKind};
use crate::whyml::{self as w, Case as Initial, FunctionKind, FunctionName, Name};

/// A group of logical functions whose recursive calls Why3 is to check.
pub struct Recursion<'a> {
    group: &'a [&'a Function],
    /// If the functions are declared already, the purpose of the procedures that follow their calls.
    shadowed_by: Option<&'static str>,
}

impl Mode<TermKind> for &Recursion<'_> {
    fn result(self, translator: &mut Translator, body: &Term) -> w::Expr {
        translator.recursive_term(body, self)
    }

    fn unmatched(self, translator: &mut Translator, whole: &Term) -> w::Expr {
        translator.undefined(&whole.ty).pure()
    }
}

fn is_call_of(group: &[&Function], term: &Term) -> bool {
    matches!(&*term.kind, TermKind::Call(symbol, _) if group.iter().any(|function| function.symbol == *symbol))
}

fn calls(group: &[&Function], term: &Term) -> bool {
    term.contains(&|part| is_call_of(group, part))
}

/// Whether a WhyML function could not state this one's contract or body, for want of its own name
/// in terms.
fn needs_own_name(function: &Function, group: &[&Function]) -> bool {
    let mut needed = false;
    let definition = with_result_for_own_call(function);
    definition.contract.terms(&mut |term| needed |= calls(group, term));
    let binds_around_call = |part: &Term| {
        matches!(*part.kind, TermKind::Quantifier { .. } | TermKind::Lambda(..))
            && calls(group, part)
    };
    needed || definition.logical_body().is_some_and(|body| body.contains(&binds_around_call))
}

impl Translator<'_> {
    pub fn inductive(&mut self, inductive: &Inductive) {
        let case = |(name, statement): &(Symbol, Term)| {
            (self.name(name, Initial::Upper), self.term(statement))
        };
        let cases = inductive.cases.iter().map(case).collect();
        let (name, parameters) =
            (self.name(&inductive.symbol, Initial::Lower), self.tys(&inductive.parameters));
        self.declare(w::Declaration::Inductive { name, parameters, cases });
    }

    pub fn abstract_logic_function(&mut self, function: &Function) {
        let Definition { contract, .. } = &function.definition;
        let declared = self.logic(function, None);
        self.declare(w::Declaration::Logic(vec![declared]));
        if !contract.ensures.is_empty() {
            let promised = Term::conjunction(ensures_of_call(function), function.definition.span);
            self.axiom(function, "spec", promised);
        }
    }

    pub fn logic_functions(&mut self, group: &[&Function], recursive: bool) {
        let members: Vec<_> = group.iter().map(|function| Member::global(function)).collect();
        let has_no_goal = |function: &&Function| {
            let Contract { requires, ensures, .. } = &function.definition.contract;
            requires.is_empty() && ensures.is_empty()
        };
        if group.iter().all(has_no_goal) && (!recursive || self.is_structural(&members)) {
            let define =
                |function: &&Function| self.logic(function, function.definition.logical_body());
            let defined = group.iter().map(define).collect();
            return self.declare(w::Declaration::Logic(defined));
        }
        // A WhyML constant cannot have both a contract and a body.
        let has_constant = group.iter().any(|function| function.definition.parameters.is_empty());
        if !has_constant && !group.iter().any(|function| needs_own_name(function, group)) {
            return self.checked_functions(&Recursion { group, shadowed_by: None }, recursive);
        }
        // What Why3 does itself for a recursive function: its equation becomes a fact once its
        // calls are shown to stop, whatever they return.
        let declared = group.iter().map(|function| self.logic(function, None)).collect();
        self.declare(w::Declaration::Logic(declared));
        if recursive {
            self.checked_functions(&Recursion { group, shadowed_by: Some(TERMINATES) }, recursive);
        }
        for function in group {
            if let Some(body) = function.definition.logical_body() {
                self.enter(&function.definition);
                self.axiom(function, "definition", own_call(function).equal(body.clone()));
            }
        }
        if group.iter().any(|function| !function.definition.contract.ensures.is_empty()) {
            self.checked_functions(&Recursion { group, shadowed_by: Some("spec") }, recursive);
        }
    }

    pub fn logic(&mut self, function: &Function, body: Option<&Term>) -> w::Logic {
        self.enter(&function.definition);
        self.item.at_entry = true;
        self.item.structural = function.definition.call_order.recursive;
        w::Logic {
            name: self.name(&function.symbol, Initial::Lower),
            parameters: self.binders(&function.definition.parameters),
            result: self.ty(&function.definition.result.ty),
            body: body.map(|body| self.term(body)),
        }
    }

    /// `forall parameters. requires -> claim`.
    fn axiom(&mut self, function: &Function, purpose: &str, claim: Term) {
        let Definition { parameters, contract, .. } = &function.definition;
        let guarded = contract
            .requires
            .iter()
            .rfold(claim, |claim, premise| premise.clone().connect(Connective::Implies, claim));
        let (ty, span) = (Type::Bool, guarded.span);
        let closed = match &parameters[..] {
            [] => guarded,
            _ => Term::new(
                TermKind::Quantifier {
                    universal: true,
                    binders: parameters.clone(),
                    body: guarded,
                },
                ty,
                span,
            ),
        };
        let statement = self.at_entry(|this| this.formula(&closed, Use::Assumed));
        let name = self.derived_name(&function.symbol.name, Initial::Lower, purpose);
        self.declare(w::Declaration::Fact { name, statement, obligation: None });
    }

    /// The functions as ghost code, so that Why3 checks their contracts and their termination.
    fn checked_functions(&mut self, recursion: &Recursion, recursive: bool) {
        let members: Vec<_> =
            recursion.group.iter().map(|function| Member::global(function)).collect();
        let measures = if recursive { self.measures(&members, true) } else { Vec::new() };
        let mut functions = Vec::new();
        for (index, function) in recursion.group.iter().enumerate() {
            let mut definition = with_result_for_own_call(function).into_owned();
            self.enter(&definition);
            self.item.at_entry = true;
            let mut body =
                definition.logical_body().map(|body| self.recursive_term(body, recursion));
            let (kind, name, parameters, result) = match recursion.shadowed_by {
                None => {
                    let name = self.name(&function.symbol, Initial::Lower);
                    (
                        FunctionKind::Logic,
                        name,
                        self.binders(&definition.parameters),
                        self.binder(&definition.result),
                    )
                }
                Some(purpose) => {
                    let (kind, ensures) = match purpose {
                        TERMINATES => (FunctionKind::Ghost, Vec::new()),
                        _ => (FunctionKind::Lemma, ensures_of_call(function)),
                    };
                    definition.contract.ensures = ensures;
                    body = body.map(|body| body.dropped_before(w::Expr::UNIT));
                    let name = Name::derived(&function.symbol.name, Initial::Lower, purpose);
                    (kind, name, self.parameters(&definition.parameters), unnamed(w::Type::UNIT))
                }
            };
            let mut contract =
                self.contract(&definition, &function.symbol.path, &Exits::default(), Use::Both);
            contract.variant = self.variant(measures.get(index));
            let mut obligation = self.obligation(function, ProofKind::Fact);
            // A definition is taken on nobody's word, even in an interface that is assumed.
            obligation.inherited =
                matches!(function.provenance, Provenance::Inherited | Provenance::Library);
            let (name, obligation) = (FunctionName::Global(name), Some(obligation));
            functions.push(w::Function {
                name,
                kind,
                parameters,
                result,
                contract,
                body,
                obligation,
            });
        }
        self.declare(w::Declaration::Functions { recursive, functions });
    }

    /// Ghost code with the value of a term, in which the recursive calls are calls.
    pub fn recursive_term(&mut self, term: &Term, recursion: &Recursion) -> w::Expr {
        if let Some(local) = term.as_local() {
            return self.variable(local);
        }
        if !calls(recursion.group, term) {
            return self.term(term).pure();
        }
        let mut part = |part: &Term| self.recursive_term(part, recursion);
        match &*term.kind {
            TermKind::If(condition, yes, no) => part(condition).choose(part(yes), part(no)),
            TermKind::Connective(connective, left, right) => {
                connect_code(*connective, part(left), part(right))
            }
            TermKind::Let(bindings, body) => {
                let values =
                    bindings.iter().map(|(local, value)| (local.clone(), part(value))).collect();
                part(body).after_all(values)
            }
            TermKind::Match(value, cases) => self.matching(value, cases, term, recursion),
            TermKind::Quantifier { binders, body, .. } | TermKind::Lambda(binders, body) => {
                let checked = part(body);
                let any = |binder: &Local| (binder.clone(), w::Expr::Any(self.ty(&binder.ty)));
                let arbitrary = binders.iter().map(any).collect();
                checked.after_all(arbitrary).dropped_before(self.term(term).pure())
            }
            TermKind::Call(symbol, arguments) if is_call_of(recursion.group, term) => {
                let values: Vec<_> = arguments.iter().map(part).collect();
                let site = SiteKind::Call(symbol.path.clone());
                match recursion.shadowed_by {
                    None => self.call(symbol, values, term).at(term.span, site),
                    Some(purpose) => {
                        // The procedure of a constant takes `()`.
                        let values = if values.is_empty() { vec![w::Expr::UNIT] } else { values };
                        let shadow = w::Expr::call(
                            Name::derived(&symbol.name, Initial::Lower, purpose),
                            values,
                        );
                        shadow.at(term.span, site).then(self.term(term).pure())
                    }
                }
            }
            _ => {
                let (mut outline, mut bindings) = (term.clone(), Vec::new());
                outline.children_mut(&mut |child| {
                    if calls(recursion.group, child) {
                        let local = Local::fresh("part", child.ty.clone());
                        let value = part(child);
                        *child = Term::local(&local, child.span);
                        bindings.push((local, value));
                    }
                });
                self.term(&outline).pure().after_all(bindings)
            }
        }
    }
}

const TERMINATES: &str = "terminates";

fn own_call(function: &Function) -> Term {
    let Definition { parameters, result, span, .. } = &function.definition;
    let arguments = parameters.iter().map(|parameter| Term::local(parameter, *span)).collect();
    Term::new(TermKind::Call(function.symbol.clone(), arguments), result.ty.clone(), *span)
}

/// The postconditions, with a call in place of the result.
fn ensures_of_call(function: &Function) -> Vec<Term> {
    let mut ensures = function.definition.contract.ensures.clone();
    let call = own_call(function);
    ensures.iter_mut().for_each(|term| term.substitute(&[(&function.definition.result, &call)]));
    ensures
}
