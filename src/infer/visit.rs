//! Searches and rewrites the terms of guesses.

use super::simplify::simplified;
use super::terms::{and, choice, not, truth};
use crate::core::*;
use crate::source::Span;

/// Rebuilds `term` from the top. `change` stops the descent where it answers.
pub fn rewritten(term: &Term, change: &mut dyn FnMut(&Term) -> Option<Term>) -> Term {
    fn visit(term: &mut Term, change: &mut dyn FnMut(&Term) -> Option<Term>) -> bool {
        if let Some(changed) = change(term) {
            *term = changed;
            return true;
        }
        let mut is_changed = false;
        term.children_mut(&mut |child| is_changed |= visit(child, change));
        if is_changed {
            *term = simplified(std::mem::replace(term, truth(true)));
        }
        is_changed
    }
    let mut term = term.clone();
    visit(&mut term, change);
    term
}

/// Puts the second term of each pair in the place of the first.
pub fn replaced(term: &Term, pairs: &[(Term, Term)]) -> Term {
    rewritten(term, &mut |part| {
        pairs.iter().find(|pair| pair.0 == *part).map(|pair| pair.1.clone())
    })
}

pub fn with(term: &Term, from: &Term, to: &Term) -> Term {
    rewritten(term, &mut |part| (part == from).then(|| to.clone()))
}

pub fn occurs(part: &Term, whole: &Term) -> bool {
    whole.contains(&|other| other == part)
}

/// Parents first.
pub fn subterms(term: &Term) -> Vec<&Term> {
    let mut found = vec![term];
    let mut next = 0;
    while let Some(&term) = found.get(next) {
        term.children(&mut |child| found.push(child));
        next += 1;
    }
    found
}

/// The variables that one node binds.
pub fn binders(term: &Term) -> Vec<&Local> {
    match &*term.kind {
        TermKind::Lambda(binders, _) | TermKind::Quantifier { binders, .. } => {
            binders.iter().collect()
        }
        TermKind::Let(bindings, _) => bindings.iter().map(|(local, _)| local).collect(),
        TermKind::Match(_, cases) => cases.iter().flat_map(|case| case.pattern.locals()).collect(),
        _ => Vec::new(),
    }
}

pub fn free_variables(term: &Term) -> Vec<&Local> {
    let parts = subterms(term);
    let bound: Vec<&Local> = parts.iter().flat_map(|part| binders(part)).collect();
    parts.iter().filter_map(|part| part.as_local()).filter(|it| !bound.contains(it)).collect()
}

/// The values that a tree of conditionals can have, each with the condition for it.
pub fn branches(term: &Term) -> Vec<(Term, &Term)> {
    let TermKind::If(test, yes, no) = &*term.kind else { return vec![(truth(true), term)] };
    let under = |test: Term, side| {
        branches(side).into_iter().map(move |(inner, value)| (and(&test, &inner), value))
    };
    under(test.clone(), yes).chain(under(not(test), no)).collect()
}

/// The same tree of conditionals, with other values.
pub fn map_branches(term: &Term, change: &dyn Fn(&Term) -> Option<Term>) -> Option<Term> {
    match &*term.kind {
        TermKind::If(test, yes, no) => {
            Some(choice(test, &map_branches(yes, change)?, &map_branches(no, change)?))
        }
        _ => change(term),
    }
}

/// A copy that stands at `span`, and in which no variable is bound twice.
pub fn placed(term: &Term, span: Span) -> Term {
    fn rename_pattern(pattern: &mut Pattern, rename: &dyn Fn(&mut Local)) {
        match &mut *pattern.kind {
            PatternKind::Bind(local, inner) => {
                rename(local);
                rename_pattern(inner, rename);
            }
            PatternKind::Tuple(parts) | PatternKind::Construct(_, parts) => {
                parts.iter_mut().for_each(|part| rename_pattern(part, rename))
            }
            PatternKind::Record(fields) => {
                fields.iter_mut().for_each(|(_, part)| rename_pattern(part, rename))
            }
            PatternKind::Or(left, right) => {
                [left, right].into_iter().for_each(|side| rename_pattern(side, rename))
            }
            PatternKind::Any | PatternKind::Literal(_) | PatternKind::CharRange(..) => {}
        }
    }
    fn visit(term: &mut Term, span: Span, renamed: &mut Vec<(LocalId, LocalId)>) {
        let depth = renamed.len();
        renamed.extend(binders(term).iter().map(|local| (local.id, LocalId::fresh())));
        let rename = |local: &mut Local| {
            let found = renamed.iter().rev().find(|(before, _)| *before == local.id);
            local.id = found.map_or(local.id, |(_, after)| *after);
        };
        match &mut *term.kind {
            TermKind::Local(local) => rename(local),
            TermKind::Lambda(binders, _) | TermKind::Quantifier { binders, .. } => {
                binders.iter_mut().for_each(rename)
            }
            TermKind::Match(_, cases) => {
                cases.iter_mut().for_each(|case| rename_pattern(&mut case.pattern, &rename))
            }
            _ => {}
        }
        term.span = span;
        term.children_mut(&mut |child| visit(child, span, renamed));
        renamed.truncate(depth);
    }
    let mut term = term.clone();
    visit(&mut term, span, &mut Vec::new());
    term
}
