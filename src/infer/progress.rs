//! How far a repetition has come: its indices, and the part of a sequence that is behind them.

use super::linear::{Linear, distance};
use super::repetition::{Repetition, Variable};
use super::simplify::order;
use super::terms::*;
use super::visit::{branches, replaced, subterms, with};
use crate::core::*;

/// An integer that moves one way.
#[derive(Clone)]
pub struct Index {
    pub now: Term,
    pub first: Term,
    pub rises: bool,
    /// Each step moves it by one.
    pub is_exact: bool,
    /// Its value when the repetition runs to its end.
    pub end: Option<Term>,
    /// If it counts what was taken from the front of a list or a queue, that one.
    pub cursor: Option<Variable>,
}

impl Index {
    /// The values that it had in the earlier steps.
    pub fn behind(&self) -> Range {
        match self.rises {
            true => Range { low: self.first.clone(), high: self.now.clone() },
            false => Range { low: shifted(&self.now, 1), high: shifted(&self.first, 1) },
        }
    }

    pub fn direction(&self) -> i128 {
        if self.rises { 1 } else { -1 }
    }

    /// How many steps were made.
    pub fn count(&self) -> Term {
        times(&int(self.direction()), &minus(&self.now, &self.first))
    }
}

/// By how much a step can change `term`, if each amount is a constant.
pub fn increments(term: &Term, next: &Term) -> Option<Vec<i128>> {
    branches(next).into_iter().map(|(_, value)| distance(value, term)).collect()
}

/// The pair that turns a term about `known` into the same about `wanted`: for `n + 1` and `i`,
/// it replaces `n` with `i - 1`.
pub fn solved(known: &Term, wanted: &Term) -> Option<(Term, Term)> {
    if known.ty != Type::Int {
        return (!is_constant(known)).then(|| (known.clone(), wanted.clone()));
    }
    let (part, _) = Linear::of(known).parts.into_iter().find(|(_, factor)| *factor == 1)?;
    Some((part.clone(), plus(wanted, &minus(&part, known))))
}

/// The sides of a test that two integers differ.
pub fn difference(test: &Term) -> Option<(&Term, &Term)> {
    operands(test, Primitive::Not)?.first()?.sides().filter(|(left, _)| left.ty == Type::Int)
}

impl Repetition<'_> {
    pub fn indices(&self) -> Vec<Index> {
        let mut found: Vec<Index> = self.variables.iter().filter_map(|it| self.index(it)).collect();
        // A counter that nothing bounds is only a result, if there is a real index.
        if found.iter().any(|index| index.end.is_some()) {
            found.sort_by_key(|index| index.end.is_none());
        }
        found
    }

    fn index(&self, variable: &Variable) -> Option<Index> {
        let Variable { now, first, next } = variable;
        let counted = |now, end, cursor, is_exact| {
            Some(Index { now, first: int(0), rises: true, is_exact, end, cursor })
        };
        if let Some(traversal) =
            self.traversal.as_ref().filter(|traversal| traversal.visited == *now)
        {
            return counted(length(now), traversal.count.clone(), None, true);
        } else if is_sequential(now) {
            let rest = match now.ty.is(&LIST) {
                true => call("List", "tl", &[now], now.ty.clone()),
                false => slice(now, &Range { low: int(1), high: length(now) }),
            };
            let values = branches(next);
            let taken = values.iter().filter(|(_, value)| **value == rest).count();
            (taken > 0 && values.iter().all(|(_, it)| **it == rest || *it == now)).then_some(())?;
            let count = minus(&length(first), &length(now));
            return counted(
                count,
                Some(length(first)),
                Some(variable.clone()),
                taken == values.len(),
            );
        }
        (now.ty == Type::Int).then_some(())?;
        let amounts =
            increments(now, next).filter(|amounts| amounts.iter().any(|amount| *amount != 0));
        let is_within = |low, high| amounts.iter().flatten().all(|it| (low..=high).contains(it));
        let rises = match amounts {
            Some(_) if is_within(0, i128::MAX) => true,
            Some(_) if is_within(i128::MIN, 0) => false,
            Some(_) => return None,
            None => self.side_in_guards(now)?,
        };
        let direction = if rises { 1 } else { -1 };
        let is_exact = amounts.is_some() && is_within(direction, direction);
        let is_counter = self.locations.first().is_some_and(|location| location.value.now == *now);
        let end = match self.last.as_ref().filter(|_| is_counter) {
            Some(last) => Some(shifted(last, direction)),
            None => self.guards.iter().find_map(|guard| self.limit(guard, now, direction)),
        };
        Some(Index { now: now.clone(), first: first.clone(), rises, is_exact, end, cursor: None })
    }

    /// Whether the guards keep `now` below something, rather than above.
    fn side_in_guards(&self, now: &Term) -> Option<bool> {
        self.guards.iter().filter_map(order).find_map(|(low, _, high)| {
            let factor = Linear::of(&minus(high, low)).factor_of(now);
            (factor != 0).then_some(factor < 0)
        })
    }

    /// The first value of `now` for which `guard` fails.
    fn limit(&self, guard: &Term, now: &Term, direction: i128) -> Option<Term> {
        let room = match (order(guard), difference(guard)) {
            (Some((low, gap, high)), _) => shifted(&minus(high, low), 1 - gap),
            (_, Some((left, right))) => {
                let room = minus(right, left);
                times(&int(-direction * Linear::of(&room).factor_of(now)), &room)
            }
            _ => return None,
        };
        Some(plus(now, &times(&int(direction), &room))).filter(|end| !self.varies(end))
    }

    /// What `term` was in the step where `index` was `at`, if that can be told.
    pub fn in_step(&self, term: &Term, index: &Index, at: &Term) -> Option<Term> {
        let count = times(&int(index.direction()), &minus(at, &index.first));
        let (mut pairs, held) =
            (Vec::new(), self.traversal.as_ref().map(|it| unknown(&it.visited.ty)));
        if let Some((traversal, held)) = self.traversal.as_ref().zip(held.as_ref()) {
            pairs.push((traversal.element.clone(), get(held, &count)));
            pairs.push((length(&traversal.visited), count.clone()));
        }
        for Variable { now, first, next } in &self.variables {
            if now.ty == Type::Int
                && let Some([amount]) = increments(now, next).as_deref()
            {
                pairs.push((now.clone(), plus(first, &times(&int(*amount), &count))));
            }
        }
        pairs.insert(0, (index.now.clone(), at.clone()));
        if let Some(Variable { now, first, .. }) = &index.cursor {
            let head = match now.ty.is(&LIST) {
                true => call("List", "hd", &[now], element_type(now)),
                false => get(now, &int(0)),
            };
            pairs.push((head, get(first, &count)));
        }
        let term = Some(replaced(term, &pairs)).filter(|term| !self.varies(term))?;
        Some(match self.traversal.as_ref().zip(held) {
            Some((traversal, held)) => with(&term, &held, &traversal.visited),
            None => term,
        })
    }

    /// The sequences that a step reads at `index`, each with the part that earlier steps read.
    pub fn sequences_read(&self, index: &Index) -> Vec<(Term, Range)> {
        if let Some(cursor) = &index.cursor {
            return vec![(sequence(&cursor.first), index.behind())];
        }
        let mut found: Vec<(Term, Range)> = Vec::new();
        let values = self.variables.iter().map(|variable| &variable.next).chain(&self.guards);
        for part in values.flat_map(subterms) {
            if let Some([whole, position]) = called(part, "Seq", "get")
                && let Some(offset) = distance(position, &index.now)
                && !self.varies(whole)
                && found.iter().all(|(known, _)| known != whole)
            {
                let now = shifted(&index.now, offset);
                let range = match index.rises {
                    true => Range { low: int(0), high: now },
                    false => Range { low: shifted(&now, 1), high: length(whole) },
                };
                found.push((whole.clone(), range));
            }
        }
        found
    }
}
