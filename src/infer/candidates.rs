//! Gathers the guesses for each repetition of a function, and passes them between neighbours.

use super::execution::Execution;
use super::progress::solved;
use super::repetition::{Goal, Repetition};
use super::terms::*;
use super::visit::{free_variables, occurs, replaced};
use super::{Clause, Formulas, binary_search, body, bounds, contracts, goals};
use crate::core::*;

/// How many claims of its neighbours a repetition takes as goals.
const MOST_GOALS: usize = 24;
/// A constant above this is a limit of the machine, such as that on the length of an array.
const MACHINE_SIZE: i128 = 1 << 50;

/// The guesses for one repetition, still in the symbols of the run.
#[derive(Default)]
struct Guessed {
    invariants: Formulas,
    ensures: Formulas,
    raises: Vec<(Symbol, Formulas)>,
    /// What must hold after it.
    goals: Vec<Term>,
}

pub struct Candidates {
    /// In the variables that the repetition sees, each with whether it is likely.
    pub clauses: Vec<(Clause, Term, bool)>,
    pub is_needed: bool,
}

/// One for each repetition.
pub fn of(run: &Execution) -> Vec<Candidates> {
    let all = &run.repetitions;
    let mut guessed: Vec<Guessed> = all.iter().map(|_| Guessed::default()).collect();
    // Goals flow backwards and inwards, and facts forwards.
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|&own| std::cmp::Reverse(all[own].end));
    for own in order {
        guessed[own] = from_goals(run, own, &guessed);
    }
    for (own, repetition) in all.iter().enumerate().filter(|(_, it)| it.lacks_invariant) {
        let facts = facts(all, own, &guessed);
        let Guessed { invariants, goals, .. } = &mut guessed[own];
        let from_goals = std::mem::take(invariants);
        bounds::guess(repetition, invariants);
        binary_search::guess(repetition, invariants);
        invariants.0.extend(from_goals.0);
        let is_told = |now: &Term| goals.iter().any(|goal| defines(goal, now));
        let mut of_body = Formulas::default();
        body::guess(repetition, &|now| !is_told(now), &mut of_body);
        // A call that is described by the work ahead needs no account of the work behind.
        let looks_back = repetition.outcome.is_none() || !contracts::looks_ahead(repetition);
        of_body.0.into_iter().for_each(|(it, likely)| invariants.add(it, likely && looks_back));
        facts.0.iter().for_each(|(fact, is_likely)| invariants.add(fact.clone(), *is_likely));
    }
    let candidates = |own: usize| Candidates {
        clauses: clauses(all, own, &guessed),
        is_needed: guessed[own].goals.iter().any(|goal| is_about(&all[own], goal)),
    };
    (0..all.len()).map(candidates).collect()
}

/// Whether the goal says more of a variable than a bound does.
fn defines(goal: &Term, now: &Term) -> bool {
    occurs(now, goal) && super::simplify::order(goal).is_none()
}

fn from_goals(run: &Execution, own: usize, guessed: &[Guessed]) -> Guessed {
    let repetition = &run.repetitions[own];
    let mut found = Guessed::default();
    if !repetition.lacks_invariant {
        found.invariants.0.extend(repetition.written.iter().map(|term| (term.clone(), true)));
        return found;
    }
    let mut wanted = Formulas::default();
    for goal in &run.goals {
        let Some(claim) = claim_after(run, own, goal) else { continue };
        // A written contract keeps in what it does not list, even if it has only a `variant`.
        let escapes = |it: &&Symbol| {
            let own = repetition.function.filter(|(_, own)| !own.contract.written);
            own.is_some_and(|(_, own)| own.effects.raises.contains(it))
        };
        match (goal.raises.as_ref().filter(escapes), &repetition.outcome) {
            _ if goal.time < repetition.end => found.invariants.add(claim, false),
            (Some(exception), Some(outcome)) => {
                let mut conditions = Formulas::default();
                contracts::guess(repetition, outcome, &claim, &mut conditions);
                found.raises.push((exception.clone(), conditions));
                let is_likely = !contracts::looks_ahead(repetition);
                goals::generalise(repetition, &claim, is_likely, &mut found.invariants);
            }
            _ => wanted.add(claim, true),
        }
    }
    // The tests on the way here have known outcomes.
    let tests = repetition.facts.iter().filter(|fact| fact.is_test).map(|fact| &fact.term);
    let outcomes: Vec<_> =
        tests.flat_map(|test| [(test.clone(), truth(true)), (not(test), truth(false))]).collect();
    let mut passed = Formulas::default();
    for (other, theirs) in run.repetitions.iter().zip(guessed) {
        let is_parent =
            repetition.around.last().is_some_and(|&at| run.repetitions[at].start == other.start);
        let is_later = other.start > repetition.end && other.around == repetition.around;
        for (claim, is_likely) in theirs.invariants.0.iter().filter(|_| is_parent || is_later) {
            let claim = if is_parent { other.at_next(claim) } else { other.at_first(claim) };
            let claim = replaced(&claim, &outcomes);
            for part in claim.conjuncts().into_iter().filter(|it| is_about(repetition, it)) {
                passed.add(part.clone(), *is_likely);
            }
        }
    }
    passed.0.sort_by_key(|(_, is_likely)| !is_likely);
    wanted.0.extend(passed.0.into_iter().take(MOST_GOALS));
    let is_nested = run.repetitions.iter().any(|other| other.around.last() == Some(&own))
        || repetition.around.last().is_some_and(|&at| run.repetitions[at].traversal.is_some());
    for (goal, is_likely) in wanted.0 {
        let mut goals = vec![goal.clone()];
        let mut is_likely = is_likely;
        if let Some(outcome) = &repetition.outcome {
            if !outcome.is_mentioned(&goal) {
                continue;
            }
            contracts::guess(repetition, outcome, &goal, &mut found.ensures);
            goals = if outcome.is_tail_recursive { outcome.at_returns(&goal) } else { Vec::new() };
            is_likely &= !contracts::looks_ahead(repetition);
            found.goals.extend(goals.iter().cloned());
        }
        for goal in goals.iter().flat_map(Term::conjuncts) {
            goals::generalise(repetition, goal, is_likely, &mut found.invariants);
            goals::between_bounds(repetition, goal, is_likely && is_nested, &mut found.invariants);
        }
        found.goals.push(goal);
    }
    repetition.outcome.iter().for_each(|it| contracts::frames(repetition, it, &mut found.ensures));
    found
}

fn is_about(repetition: &Repetition, term: &Term) -> bool {
    repetition.varies(term) || repetition.outcome.as_ref().is_some_and(|it| it.is_mentioned(term))
}

/// What `goal` asks of the state that a repetition ends in, or of one that a step starts in.
fn claim_after(run: &Execution, own: usize, goal: &Goal) -> Option<Term> {
    let repetition = &run.repetitions[own];
    let Repetition { start, end, facts, .. } = repetition;
    let is_own = is_about(repetition, &goal.claim);
    if goal.time < *end {
        return (goal.time > *start && is_own).then(|| goal.claim.clone());
    }
    let mut premises = Vec::new();
    for test in &goal.tests {
        let is_refuted = facts.iter().any(|fact| fact.term == not(&test.term));
        if is_refuted || (*start..*end).contains(&test.time) {
            return None;
        }
        let is_named = repetition.named(&test.term, &run.repetitions, true).is_some();
        // A test that has no name says that an exception was caught.
        if !is_named
            && !is_own
            && operands(&test.term, Primitive::Not).is_some_and(|it| it[0].as_local().is_some())
        {
            return None;
        } else if test.time > *end && is_named && facts.iter().all(|fact| fact.term != test.term) {
            premises.push(&test.term);
        }
    }
    let claim = implies(&all(premises), &goal.claim);
    (goal.is_final || is_about(repetition, &claim)).then_some(claim)
}

/// The earlier repetitions whose guesses hold when this one starts, with those guesses.
fn neighbours(all: &[Repetition], own: usize, guessed: &[Guessed]) -> Vec<(usize, Term, bool)> {
    let mut found = Vec::new();
    for (position, other) in all.iter().enumerate().take(own) {
        let is_around = all[own].around.contains(&position);
        if !is_around && !all[own].around.starts_with(&other.around) {
            continue;
        }
        let mut pairs = Vec::new();
        if !is_around {
            let end = other.indices().into_iter().next().filter(|_| other.last.is_some());
            pairs.extend(end.and_then(|index| Some((index.now, index.end?))));
            if let Some(traversal) = &other.traversal {
                pairs.extend(
                    traversal.count.clone().map(|count| (length(&traversal.visited), count)),
                );
                let source =
                    traversal.source.clone().filter(|source| source.ty == traversal.visited.ty);
                pairs.extend(source.map(|source| (traversal.visited.clone(), source)));
            }
        }
        let claims = guessed[position].invariants.0.iter();
        found.extend(
            claims.map(|(claim, is_likely)| (position, replaced(claim, &pairs), *is_likely)),
        );
    }
    found
}

/// What holds of the first values, as claims about the present ones.
fn facts(all: &[Repetition], own: usize, guessed: &[Guessed]) -> Formulas {
    let repetition = &all[own];
    let mut pairs: Vec<(Term, Term)> = Vec::new();
    for location in &repetition.locations {
        let Some(name) = location.name.as_local() else {
            let others = all.iter().take(own).flat_map(|other| &other.locations);
            let same =
                others.filter(|other| other.name == location.name).map(|it| it.value.now.clone());
            pairs.extend(same.map(|earlier| (earlier, location.value.now.clone())));
            continue;
        };
        // An inner fold goes on with the accumulator of the outer one.
        let outer =
            repetition.around.last().map(|&at| &all[at]).filter(|it| it.traversal.is_some());
        let outer =
            outer.and_then(|outer| outer.locations.get(1)).filter(|it| it.name.ty == name.ty);
        let is_visited =
            repetition.traversal.as_ref().is_some_and(|it| it.visited == location.value.now);
        pairs.extend(
            outer
                .filter(|_| !is_visited)
                .map(|it| (it.value.now.clone(), location.value.now.clone())),
        );
    }
    let mut found = Formulas::default();
    let inherited = neighbours(all, own, guessed);
    let wholes = repetition.locations.iter().map(|location| &location.value);
    let firsts = repetition.variables.iter().chain(wholes).filter(|it| it.now != it.first);
    let firsts: Vec<_> = firsts.filter_map(|it| solved(&it.first, &it.now)).collect();
    let is_passed = |fact: &Term| {
        repetition.constants.iter().any(|it| !is_constant(&it.1) && occurs(&it.1, fact))
    };
    for fact in &repetition.facts {
        for pair in &firsts {
            let moved = replaced(&fact.term, std::slice::from_ref(pair));
            let is_machine_limit = |it: &Term| as_int(it).is_some_and(|it| it > MACHINE_SIZE);
            if moved != fact.term && !moved.contains(&is_machine_limit) {
                let is_counter =
                    repetition.last.is_some() && occurs(&repetition.variables[0].now, &moved);
                found.add(
                    moved,
                    !is_counter
                        && (pair.0.ty != Type::Int
                            || fact.term.contains(&|it| *it == pair.0)
                                && pair.1.as_local().is_some()),
                );
            }
        }
        if repetition.varies(&fact.term) || is_passed(&fact.term) {
            found.add(fact.term.clone(), true);
        }
    }
    for (_, claim, is_likely) in inherited {
        let moved = replaced(&claim, &pairs);
        if repetition.varies(&moved) {
            found.add(moved, is_likely);
        }
    }
    found
}

fn clauses(all: &[Repetition], own: usize, guessed: &[Guessed]) -> Vec<(Clause, Term, bool)> {
    let repetition = &all[own];
    let mut clauses = Vec::new();
    // A first value that has no name here may have been given one by a neighbour.
    let inherited = neighbours(all, own, guessed);
    let is_symbol = |at: usize, term: &Term| all[at].variables.iter().any(|it| it.now == *term);
    let definitions = inherited.iter().filter(|it| it.2).filter_map(|(at, claim, _)| {
        let (left, right) =
            claim.sides().filter(|it| is_symbol(*at, it.0) && !occurs(it.0, it.1))?;
        repetition.named(left, all, false).is_none().then(|| (left.clone(), right.clone()))
    });
    let definitions: Vec<_> = definitions.collect();
    let mut add = |clause: Clause, term: &Term, is_likely: bool| {
        let is_at_exit = matches!(clause, Clause::Ensures | Clause::Raises(_));
        let named = repetition.named(&replaced(term, &definitions), all, is_at_exit);
        let named = named.filter(|term| as_bool(term).is_none());
        clauses.extend(named.map(|term| (clause, term, is_likely)));
    };
    if repetition.lacks_invariant {
        let Guessed { invariants, ensures, raises, .. } = &guessed[own];
        let is_passed = |term: &Term| repetition.constants.iter().any(|it| occurs(&it.1, term));
        let clause =
            if repetition.function.is_some() { Clause::Requires } else { Clause::Invariant };
        for (term, is_likely) in
            invariants.0.iter().filter(|it| repetition.varies(&it.0) || is_passed(&it.0))
        {
            add(clause.clone(), term, *is_likely);
        }
        ensures.0.iter().for_each(|(term, is_likely)| add(Clause::Ensures, term, *is_likely));
        for (exception, conditions) in raises {
            let clause = Clause::Raises(exception.clone());
            conditions.0.iter().for_each(|(term, is_likely)| add(clause.clone(), term, *is_likely));
        }
    }
    if super::sites::lacks_variant(repetition.code, repetition.function.map(|it| it.1)) {
        bounds::variants(repetition).iter().for_each(|term| add(Clause::Variant, term, true));
    }
    // The body may read the caller's value beside the parameter that holds it.
    for (name, value) in repetition.constants.iter().filter(|_| repetition.lacks_invariant) {
        let is_plain =
            matches!(name.ty, Type::Int | Type::Bool | Type::Parameter(_)) || name.ty.is(&LIST);
        let is_seen = free_variables(value)
            .iter()
            .all(|it| repetition.names.iter().any(|name| name.0 == **it));
        if is_plain && is_seen && !value.contains(&|it| matches!(*it.kind, TermKind::Old(_))) {
            clauses.push((Clause::Requires, equal(name, value), is_constant(value)));
        }
    }
    clauses
}
