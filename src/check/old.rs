//! Refuses an `old` that cannot be read at the entry.
//!
//! A variable that is bound after the entry may name state that was there before. `old` follows it
//! back if it was reached by a path that is the same in every state, and otherwise cannot.

use crate::core::*;
use crate::diagnostic::{Diagnostic, Result};
use rustc_hash::FxHashMap;

/// What a value's state was at the entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Age {
    /// It has none, or did not exist yet.
    New,
    /// A fixed path leads to it.
    Reachable,
    Untraceable,
}

struct Entry<'a> {
    program: &'a dyn Program,
    /// The variables that are bound after the entry.
    ages: FxHashMap<LocalId, Age>,
    /// Those that may hold a `fun` which reads the state of the moment when it was built.
    readers: Vec<LocalId>,
    /// Whether the state can differ from that of the entry.
    writes: bool,
}

pub fn unit(unit: &Unit, program: &dyn Program) -> Result<()> {
    let declarations = unit.sections.iter().flat_map(|section| &section.declarations);
    let mut functions = declarations.flat_map(Declaration::functions);
    functions.try_for_each(|function| definition(&function.definition, program))
}

fn definition(definition: &Definition, program: &dyn Program) -> Result<()> {
    let Definition { result, contract, body, effects, .. } = definition;
    let age = if effects.result_shares.is_empty() { Age::New } else { Age::Untraceable };
    let ages = [(result.id, age)].into_iter().collect();
    let mut entry =
        Entry { program, ages, readers: Vec::new(), writes: !effects.writes.is_empty() };
    let mut parts: Vec<_> = body.iter().map(Code::part).collect();
    contract.terms(&mut |term| parts.push(term.part()));
    let mut is_old =
        |part: Part| matches!(part, Part::Term(it) if matches!(*it.kind, TermKind::Old(_)));
    if !parts.iter().any(|part| part.any(&mut is_old)) {
        return Ok(());
    }
    parts.into_iter().try_for_each(|part| entry.check(part))
}

impl Entry<'_> {
    fn check(&mut self, part: Part) -> Result<()> {
        let mut parts = part.direct_parts();
        if let Some((bindings, body)) = part.as_let() {
            for (local, value) in bindings {
                self.check(value)?;
                self.bind(&Pattern::variable(local), value, true);
            }
            parts = vec![body];
        } else if let Some((value, cases)) = part.as_match() {
            self.check(parts.remove(0))?;
            cases.iter().for_each(|(pattern, _)| self.bind(pattern, value, true));
        }
        match part {
            Part::Term(term) => match &*term.kind {
                TermKind::Old(inner) => return self.check_old(inner),
                // Their variables may stand for any state.
                TermKind::Quantifier { binders, .. } | TermKind::Lambda(binders, _) => {
                    let catalog = self.program.catalog();
                    let stateful = binders.iter().filter(|local| local.ty.is_mutable(catalog));
                    self.ages.extend(stateful.map(|local| (local.id, Age::Untraceable)))
                }
                _ => {}
            },
            Part::Code(code) => match &*code.kind {
                CodeKind::Functions { functions, body, .. } => {
                    functions.iter().try_for_each(|(_, own)| definition(own, self.program))?;
                    parts = vec![body.part()];
                }
                CodeKind::Try { body, cases: Some(cases), .. } => {
                    self.check(parts.remove(0))?;
                    cases.iter().for_each(|case| self.bind(&case.pattern, body.part(), false));
                }
                _ => {}
            },
        }
        parts.into_iter().try_for_each(|part| self.check(part))
    }

    fn bind(&mut self, pattern: &Pattern, value: Part, can_follow: bool) {
        let (age, catalog) = (self.age(value), self.program.catalog());
        let fixed = fixed_part(pattern, catalog);
        let is_followed = can_follow && value.is_fixed_path(catalog);
        let functions = pattern.locals().into_iter().filter(|it| it.ty.holds_function(catalog));
        let functions: Vec<LocalId> = functions.map(|local| local.id).collect();
        if !functions.is_empty() && matches!(value, Part::Term(it) if self.reads(it, None)) {
            self.readers.extend(functions);
        }
        for local in pattern.locals() {
            let age = match age {
                _ if !local.ty.is_mutable(catalog) => Age::New,
                Age::Reachable if !is_followed || !fixed.locals().contains(&local) => {
                    Age::Untraceable
                }
                _ => age,
            };
            self.ages.insert(local.id, age);
        }
    }

    /// Whether a `fun` in `term` reads, outside any `old`, state that is not among its parameters.
    /// `own` lists those of the `fun`s around `term`.
    fn reads(&self, term: &Term, own: Option<&[Local]>) -> bool {
        let is_state = own.is_some() && term.ty.is_mutable(self.program.catalog());
        match &*term.kind {
            TermKind::Old(_) => false,
            TermKind::Local(local) => {
                self.readers.contains(&local.id)
                    || (is_state && own.is_some_and(|own| !own.contains(local)))
            }
            TermKind::Call(_, arguments) if arguments.is_empty() => is_state,
            TermKind::Lambda(binders, body) => {
                self.reads(body, Some(&[own.unwrap_or_default(), binders].concat()))
            }
            _ => {
                let mut found = false;
                term.children(&mut |child| found = found || self.reads(child, own));
                found
            }
        }
    }

    /// The greatest age of the variables and globals whose state a value may share.
    fn age(&self, value: Part) -> Age {
        let catalog = self.program.catalog();
        if !value.ty().is_mutable(catalog) {
            return Age::New;
        }
        if let Some(local) = value.as_local() {
            return self.ages.get(&local.id).copied().unwrap_or(Age::Reachable);
        }
        // A logical function has no summary, so it may return any part of its arguments.
        if let Some((symbol, arguments)) = value.as_call()
            && let Some(callee) = self.program.function(symbol).filter(|it| it.role != Role::Logic)
        {
            return match callee.definition.effects.result_shares[..] {
                _ if arguments.is_empty() => Age::Reachable,
                [] => Age::New,
                _ => Age::Untraceable,
            };
        }
        // A function may hand out the state that it captures, wherever it was built.
        let runs_function = |term: &Term| {
            matches!(*term.kind, TermKind::Call(..) | TermKind::Apply(..))
                && value.direct_parts().iter().any(|it| it.ty().holds_function(catalog))
        };
        match (value, value.as_let()) {
            (Part::Term(term), _) if runs_function(term) => Age::Untraceable,
            (_, Some((_, body))) => self.age(body),
            (Part::Term(term), _) if matches!(*term.kind, TermKind::Old(_)) => Age::New,
            _ => value.direct_parts().into_iter().map(|it| self.age(it)).max().unwrap_or(Age::New),
        }
    }

    fn check_old(&self, inner: &Term) -> Result<()> {
        if let Some(local) = inner.as_local()
            && self.writes
            && self.ages.get(&local.id) == Some(&Age::Untraceable)
        {
            let name = &local.name;
            let message = format!(
                "`old` cannot read `{name}` at the function's entry, because which mutable value it names is decided later."
            );
            return Err(Diagnostic::new(inner.span, message).help(
                "Under `old`, reach the value from a parameter or a global, as in `old r.data`.",
            ));
        }
        if let Some(local) = inner.as_local()
            && self.writes
            && self.readers.contains(&local.id)
        {
            let name = &local.name;
            let message = format!(
                "`{name}` holds a function that reads mutable state and is defined outside this `old`, so it is not clear which state it reads."
            );
            return Err(Diagnostic::new(inner.span, message)
                .help("Pass it the mutable value as an argument, or write `old` inside it."));
        }
        let mut outcome = Ok(());
        inner.children(&mut |child| {
            if outcome.is_ok() {
                outcome = self.check_old(child);
            }
        });
        outcome
    }
}
