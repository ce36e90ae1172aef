//! Guesses from the tests that let a repetition go on: bounds on its integers, and variants.

use super::Formulas;
use super::linear::Linear;
use super::progress::{difference, increments};
use super::repetition::{Repetition, Variable};
use super::simplify::order;
use super::terms::*;
use super::visit::{branches, map_branches, occurs, rewritten};
use crate::core::*;

pub fn guess(repetition: &Repetition, found: &mut Formulas) {
    let indices = repetition.indices();
    let counter = repetition.last.as_ref().and(repetition.variables.first());
    for Variable { now, first, next } in &repetition.variables {
        if now.ty != Type::Int || counter.is_some_and(|counter| counter.now == *now) {
            continue;
        }
        match indices.iter().find(|index| index.now == *now) {
            Some(index) if index.rises => found.add(at_most(first, now), true),
            Some(_) => found.add(at_most(now, first), true),
            None => {
                found.add(at_most(first, now), false);
                found.add(at_most(now, first), false);
            }
        }
        let is_tested = repetition.guards.iter().any(|guard| occurs(now, guard));
        found.add(at_most(&int(0), now), is_tested && increments(now, next).is_none());
    }
    let is_unmoved = {
        let tested = repetition.variables.iter().filter(|it| it.now.ty == Type::Int);
        let tested =
            tested.filter(|it| repetition.guards.iter().any(|guard| occurs(&it.now, guard)));
        all(&tested.map(|it| equal(&it.now, &it.first)).collect::<Vec<_>>())
    };
    for (room, least) in rooms(repetition, &repetition.guards) {
        // The last step may use up more room than there was.
        let amounts = changes(repetition, &room).unwrap_or_else(|| vec![-1]);
        let largest = amounts.iter().copied().min().unwrap_or(0);
        if largest < 0 {
            let bound = natural(&shifted(&room, -least - largest));
            found.add(or(&bound, &is_unmoved), false);
            found.add(bound, true);
        }
    }
}

/// `0 <= term`, with what is taken away on the left.
fn natural(term: &Term) -> Term {
    let mut taken = Linear::default().plus(&Linear::of(term), -1);
    taken.parts.retain(|(_, factor)| *factor > 0);
    taken.constant = if taken.parts.is_empty() { taken.constant } else { 0 };
    let taken = taken.term();
    at_most(&taken, &plus(term, &taken))
}

/// The amounts by which a step may change `term`, if all are constants.
fn changes(repetition: &Repetition, term: &Term) -> Option<Vec<i128>> {
    let mut amounts = vec![0];
    for (part, factor) in Linear::of(term).parts {
        let own = increments(&part, &repetition.at_next(&part))?;
        let sums = amounts.iter().flat_map(|sum: &i128| {
            own.iter().map(move |it| sum.wrapping_add(it.wrapping_mul(factor)))
        });
        amounts = sums.take(64).collect();
    }
    Some(amounts)
}

/// Integers that vary, each with the least value that it has when its test holds.
fn rooms<'t>(
    repetition: &Repetition,
    tests: impl IntoIterator<Item = &'t Term>,
) -> Vec<(Term, i128)> {
    let mut found = Vec::new();
    for test in tests {
        if let Some((low, gap, high)) = order(test) {
            found.push((minus(high, low), gap));
        } else if let Some((left, right)) = difference(test) {
            let both = [minus(right, left), minus(left, right)].into_iter();
            let falls = |room: &Term| {
                changes(repetition, room).is_none_or(|all| all.iter().any(|it| *it < 0))
            };
            let mut both: Vec<Term> = both.filter(falls).collect();
            both.sort_by_key(|room| Linear::of(room).parts.iter().all(|(_, factor)| *factor < 0));
            found.extend(both.into_iter().map(|room| (room, 1)));
        } else if let Some((left, right)) = joined(test, Connective::Or) {
            found.extend(rooms(repetition, left.conjuncts().into_iter().chain(right.conjuncts())));
        }
    }
    let reads = |room: &Term| room.contains(&|it| called(it, "Seq", "get").is_some());
    found.retain(|(room, _)| repetition.varies(room) && !reads(room));
    found
}

/// Integers that may decrease, the likeliest first.
pub fn variants(repetition: &Repetition) -> Vec<Term> {
    let Repetition { guards, variables, calls, .. } = repetition;
    let mut found: Vec<Term> = Vec::new();
    let nexts = variables.iter().flat_map(|it| branches(&it.next));
    let inner: Vec<Term> =
        nexts.map(|(test, _)| test).chain(calls.iter().map(|it| all(&it.tests))).collect();
    for (room, _) in rooms(repetition, guards.iter().chain(inner.iter().flat_map(Term::conjuncts)))
    {
        // In `r * r <= n`, it is `r` that comes closer to `n`.
        let plain = rewritten(&room, &mut |part| match operands(part, Primitive::Multiply) {
            Some([left, right]) if left == right => Some(left.clone()),
            _ => None,
        });
        let rises = changes(repetition, &plain).is_some_and(|all| all.iter().all(|it| *it >= 0));
        found.extend([plain, room].into_iter().filter(|_| !rises));
    }
    let shrinks = |it: &&Variable| {
        let lengths = map_branches(&it.next, &|value| Some(length(value)));
        let amounts = lengths.and_then(|lengths| increments(&length(&it.now), &lengths));
        amounts.is_none_or(|all| all.iter().any(|amount| *amount < 0))
    };
    let sequences = variables.iter().filter(|it| is_sequential(&it.now)).filter(shrinks);
    found.extend(sequences.map(|it| length(&it.now)));
    let mut measures: Vec<Term> = Vec::new();
    found.into_iter().for_each(|it| measures.extend(Some(it).filter(|it| !measures.contains(it))));
    let may_stay = |it: &Term| changes(repetition, it).is_some_and(|all| all.contains(&0));
    let flags = guards.iter().filter(|guard| {
        variables
            .iter()
            .any(|it| it.now.ty != Type::Int && occurs(&it.now, guard) && !is_sequential(&it.now))
    });
    let flags: Vec<Term> = flags.map(|guard| choice(guard, &int(1), &int(0))).collect();
    let mut variants = Vec::new();
    let is_flagged = |it: &&Term| may_stay(it) && !flags.is_empty();
    variants.extend(measures.iter().filter(|it| !may_stay(it) || flags.is_empty()).cloned());
    if measures.len() > 1 {
        let total = measures.iter().fold(int(0), |sum, it| plus(&sum, it));
        let at = if measures.iter().all(may_stay) { 0 } else { variants.len() };
        variants.insert(at, total);
    }
    let flagged =
        measures.iter().filter(is_flagged).chain(measures.iter().filter(|it| !may_stay(it)));
    variants.extend(
        flagged
            .filter(|_| !flags.is_empty())
            .map(|it| flags.iter().fold(it.clone(), |sum, flag| plus(&sum, flag))),
    );
    let integers = variables
        .iter()
        .filter(|it| it.now.ty == Type::Int && increments(&it.now, &it.next).is_none());
    let tested: Vec<&Term> = integers
        .map(|it| &it.now)
        .filter(|it| guards.iter().any(|guard| occurs(it, guard)))
        .collect();
    variants
        .extend((tested.len() > 1).then(|| tested.iter().fold(int(0), |sum, it| plus(&sum, it))));
    variants.extend(tested.into_iter().map(|it| call("Arith", "abs", &[it], Type::Int)));
    variants.extend(
        variables
            .iter()
            .filter(|it| it.now.ty.is(&SET))
            .map(|it| call("Fset", "cardinal", &[&it.now], Type::Int)),
    );
    variants
}
