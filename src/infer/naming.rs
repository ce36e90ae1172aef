//! Turns a term in the symbols of a run into one in the variables that a clause can mention.

use super::repetition::Repetition;
use super::terms::*;
use super::visit::{free_variables, occurs, rewritten};
use crate::core::*;

impl Repetition<'_> {
    /// The same term in the variables that are in scope, if there is one. `is_at_exit` is for the
    /// postcondition of a local function.
    pub fn named(&self, term: &Term, all: &[Repetition], is_at_exit: bool) -> Option<Term> {
        let around: Vec<&Repetition> = self.around.iter().map(|&index| &all[index]).collect();
        let naming = Naming { repetition: self, around, is_at_exit };
        Some(naming.term(term)).filter(|term| !naming.is_foreign(term))
    }
}

/// Whether it has a name that earlier stages give to a value which the source leaves unnamed.
pub fn is_temporary(local: &Local) -> bool {
    ["collection", "element", "index", "initial", "matched", "operand"].contains(&&*local.name)
}

struct Naming<'a> {
    repetition: &'a Repetition<'a>,
    around: Vec<&'a Repetition<'a>>,
    is_at_exit: bool,
}

impl Naming<'_> {
    fn is_foreign(&self, term: &Term) -> bool {
        let Repetition { names, function, .. } = self.repetition;
        let result = function.filter(|_| self.is_at_exit).map(|(_, definition)| &definition.result);
        let is_known = |local| names.iter().any(|(name, _)| name == local) || Some(local) == result;
        !free_variables(term).into_iter().all(is_known)
    }

    fn term(&self, term: &Term) -> Term {
        rewritten(term, &mut |part| self.part(part))
    }

    /// A place, whose owner may be a symbol.
    fn place(&self, place: &Term) -> Term {
        match &*place.kind {
            TermKind::Field(owner, field) => {
                self.term(owner).field(field.clone(), place.ty.clone())
            }
            _ => place.clone(),
        }
    }

    fn part(&self, part: &Term) -> Option<Term> {
        let Repetition { locations, constants, names, store, function, outcome, .. } =
            self.repetition;
        if let Some(location) = locations.iter().find(|location| location.value.now == *part) {
            let is_past = self.is_at_exit && location.name.as_local().is_none();
            let name = self.place(&location.name);
            return Some(if is_past { old(&name) } else { name });
        }
        if let (true, Some(outcome), Some((_, definition))) = (self.is_at_exit, outcome, function) {
            if outcome.result == *part {
                return Some(variable(&definition.result));
            } else if let Some((place, _)) = outcome.places.iter().find(|it| it.1 == *part) {
                return Some(self.place(place));
            }
        }
        if let Some((name, _)) = constants.iter().find(|it| it.1 == *part && !is_constant(part)) {
            return Some(name.clone());
        } else if let TermKind::Old(inner) = &*part.kind {
            return Some(self.past(inner));
        } else if let Some(earlier) = self.earlier_visit(part) {
            return Some(earlier);
        } else if !self.is_foreign(part) {
            return None;
        }
        let aliases = names.iter().filter(|(_, value)| value == part);
        if let Some((name, _)) = aliases.min_by_key(|(name, _)| is_temporary(name)) {
            return Some(variable(name));
        } else if let Some((place, _)) = store.0.iter().find(|(_, value)| value == part) {
            return Some(self.place(place)).filter(|place| !self.is_foreign(place));
        }
        let enclosing =
            self.around.iter().rfind(|it| it.function.is_some() && function.is_none())?;
        let location = enclosing.locations.iter().find(|location| location.value.now == *part)?;
        Some(old(&self.place(&location.name)))
    }

    /// What a place or a mutable value was when the global function was entered.
    fn past(&self, inner: &Term) -> Term {
        let is_written = self.repetition.store.0.iter().any(|(place, _)| occurs(inner, place));
        let mut repetitions = self.around.iter().chain([&self.repetition]);
        let name = if inner.as_local().is_some() { self.term(inner) } else { self.place(inner) };
        if !is_written {
            name
        } else if self.is_foreign(inner) || repetitions.any(|it| it.function.is_some()) {
            unknown(&inner.ty)
        } else {
            old(&name)
        }
    }

    /// Inside a consumer, the visited sequence already ends in the current element.
    fn earlier_visit(&self, part: &Term) -> Option<Term> {
        self.around.iter().find_map(|outer| {
            let (traversal, CodeKind::Iterate(iteration)) =
                (outer.traversal.as_ref()?, &*outer.code.kind)
            else {
                return None;
            };
            let visited = variable(&iteration.visited);
            match membership(part) {
                Some((element, within)) if *within == traversal.visited => {
                    let element = self.term(element);
                    let is_current = equal(&element, &self.term(&traversal.element));
                    Some(and(&member(&element, &visited), &not(&is_current)))
                }
                _ => (*part == traversal.visited).then(|| {
                    slice(&visited, &Range { low: int(0), high: shifted(&length(&visited), -1) })
                }),
            }
        })
    }
}
