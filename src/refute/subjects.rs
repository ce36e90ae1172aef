//! What can be tested in a unit, and the names through which a call reaches it.

use super::types::signature;
use crate::core::{
    Code, CodeKind, Definition, Fact, Function, Home, NamedValue, Provenance, Role, Symbol,
};
use crate::run::{Claim, Linker};
use crate::source::Span;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A functor may have many instances, and a hidden function many callers.
const MOST_ENTRIES: usize = 4;

pub struct Subject {
    pub item: String,
    pub span: Span,
    pub symbol: Symbol,
    pub provenance: Provenance,
    pub function: Option<Arc<Function>>,
    pub access: Access,
}

pub enum Access {
    /// Names for it.
    Direct(Vec<Arc<NamedValue>>),
    /// Names for functions that call it, since it has none.
    Indirect(Vec<Arc<NamedValue>>),
    Claim(Claim),
    Hidden,
    /// It is in a functor, and no instance of it has a name.
    Unapplied,
}

impl Subject {
    pub fn of_fact(fact: &Fact) -> Subject {
        Subject {
            item: fact.item.clone(),
            span: fact.span,
            symbol: fact.symbol.clone(),
            provenance: fact.provenance,
            function: None,
            access: Access::Claim(Claim::of_formula(&fact.statement, &fact.symbol)),
        }
    }
}

/// By the symbol that they lead to.
type Names = FxHashMap<Symbol, Vec<Arc<NamedValue>>>;

pub fn of_unit(linker: &Linker, unit: &str, chosen: &dyn Fn(&str, Span) -> bool) -> Vec<Subject> {
    let is_own =
        |symbol: &Symbol| matches!(&symbol.home, Home::Section { unit: it, .. } if &**it == unit);
    let mut names = Names::default();
    for value in &linker.names.values {
        let target = linker.resolve(&value.symbol, &Default::default()).symbol;
        if is_own(&target) {
            names.entry(target).or_default().push(value.clone());
        }
    }
    let own: Vec<_> = linker.declared.iter().filter(|it| is_own(&it.symbol)).collect();
    let functions = own.iter().filter(|it| has_claims(it) && chosen(&it.item, it.definition.span));
    let functions = functions.map(|function| Subject {
        item: function.item.clone(),
        span: function.definition.span,
        symbol: function.symbol.clone(),
        provenance: function.provenance,
        function: Some(Arc::clone(function)),
        access: match names.get(called_as(function)) {
            _ if function.role == Role::Logic => Access::Claim(Claim::of_function(function)),
            Some(names) => Access::Direct(names.iter().take(MOST_ENTRIES).cloned().collect()),
            None if is_formula(function) => Access::Claim(Claim::of_function(function)),
            None if let Some(name) = forwarded_name(linker, function) => Access::Direct(vec![name]),
            None => match named_callers(linker, function, &own, &names) {
                callers if !callers.is_empty() => Access::Indirect(callers),
                _ if linker.is_in_functor(function) => Access::Unapplied,
                _ => Access::Hidden,
            },
        },
    });
    let facts = linker.facts.iter().filter(|fact| is_own(&fact.symbol) && is_stated(fact));
    let facts = facts.filter(|fact| chosen(&fact.item, fact.span)).map(|it| Subject::of_fact(it));
    let mut subjects: Vec<_> = functions.filter(|it| !is_link(it)).chain(facts).collect();
    subjects.sort_by_key(|subject| subject.span);
    subjects
}

/// What joins a functor's argument to a parameter that has no contract is not the user's item.
fn is_link(subject: &Subject) -> bool {
    let says_nothing = |function: &Arc<Function>| {
        function.boundary
            && function.definition.contract.ensures.is_empty()
            && !matches!(function.role, Role::Implements(_))
    };
    matches!(subject.access, Access::Hidden) && subject.function.iter().any(says_nothing)
}

/// Whether it is a lemma or an axiom, rather than a copy of one or a demand on an argument.
pub fn is_stated(fact: &Fact) -> bool {
    matches!(fact.provenance, Provenance::Proved | Provenance::Assumed)
}

fn has_claims(function: &Function) -> bool {
    let definition = &function.definition;
    match function.role {
        Role::Logic => {
            function.provenance == Provenance::Proved && !definition.contract.ensures.is_empty()
        }
        _ => matches!(function.provenance, Provenance::Proved | Provenance::Trusted),
    }
}

/// What a signature asks of a type or a logical function is a contract with no code.
fn is_formula(function: &Function) -> bool {
    let is_unit = |body: &Code| matches!(&*body.kind, CodeKind::Tuple(parts) if parts.is_empty());
    function.definition.body.as_ref().is_some_and(is_unit)
}

/// A function that only gives another one a signature's contract goes by that one's name.
fn forwarded_name(linker: &Linker, function: &Function) -> Option<Arc<NamedValue>> {
    let Definition { parameters, body, .. } = &function.definition;
    let CodeKind::Call(callee, operands) = &*body.as_ref()?.kind else { return None };
    let named = linker.names.values.iter().find(|value| value.symbol == *callee)?;
    let declared = signature(&named.ty, named.arity).0.into_iter().map(|(_, ty)| ty);
    let forwards = operands.iter().map(Code::as_local).eq(parameters.iter().map(Some))
        && declared.eq(parameters.iter().map(|parameter| &parameter.ty));
    let (path, symbol, ty) = (named.path.clone(), function.symbol.clone(), named.ty.clone());
    (forwards && function.boundary && !linker.is_in_functor(function))
        .then(|| Arc::new(NamedValue { path, symbol, ty, arity: named.arity }))
}

fn called_as(function: &Function) -> &Symbol {
    match &function.role {
        Role::Implements(implementation) => &implementation.iterator,
        _ => &function.symbol,
    }
}

/// The nearest callers of `hidden` that have names.
fn named_callers(
    linker: &Linker,
    hidden: &Function,
    functions: &[&Arc<Function>],
    names: &Names,
) -> Vec<Arc<NamedValue>> {
    let (mut reached, mut found) = (vec![called_as(hidden)], Vec::new());
    let mut next = 0;
    while let Some(&callee) = reached.get(next).filter(|_| found.len() < MOST_ENTRIES) {
        next += 1;
        let is_it = |symbol| linker.resolve(symbol, &Default::default()).symbol == *callee;
        for function in functions.iter().filter(|it| it.role != Role::Logic) {
            let calls = function.definition.body.iter().any(|body| {
                body.part().any(&mut |part| part.as_call().is_some_and(|(it, _)| is_it(it)))
            });
            if calls && !reached.contains(&called_as(function)) {
                reached.push(called_as(function));
                found.extend(names.get(called_as(function)).map(|names| names[0].clone()));
            }
        }
    }
    found.truncate(MOST_ENTRIES);
    found
}
