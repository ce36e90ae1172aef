//! Guesses for the postcondition of a local recursive function, from what its caller needs.

use super::Formulas;
use super::goals::{combinations, narrowed};
use super::progress::solved;
use super::repetition::{Outcome, Repetition, Variable};
use super::terms::*;
use super::visit::{branches, occurs, replaced, rewritten, with};
use crate::core::*;

impl Outcome {
    fn outputs(&self) -> impl Iterator<Item = &Term> {
        [&self.result].into_iter().chain(self.places.iter().map(|(_, value)| value))
    }

    pub fn is_mentioned(&self, term: &Term) -> bool {
        let is_given = |place: &Term| {
            term.contains(&|part| match (&*part.kind, &*place.kind) {
                (TermKind::Call(_, arguments), TermKind::Field(owner, _)) => {
                    arguments.contains(owner)
                }
                _ => false,
            })
        };
        self.outputs().any(|it| occurs(it, term)) || self.places.iter().any(|it| is_given(&it.0))
    }

    /// What `goal` asks of the parameters and the state, in each call that returns at once.
    pub fn at_returns(&self, goal: &Term) -> Vec<Term> {
        let at = |(value, store): &(Term, super::state::Store)| {
            let places =
                self.places.iter().map(|(place, after)| (after.clone(), store.read(place)));
            replaced(
                goal,
                &places.chain([(self.result.clone(), value.clone())]).collect::<Vec<_>>(),
            )
        };
        self.returns.iter().map(at).collect()
    }
}

/// Whether each call is best described by the work that is left, and not by the whole.
pub fn looks_ahead(repetition: &Repetition) -> bool {
    let is_structural = |it: &Definition| matches!(it.termination, Termination::Structural(_));
    let counts = || {
        let indices = repetition.indices();
        let is_position = |it: &&super::progress::Index| it.cursor.is_none() && it.is_exact;
        let returned = repetition.outcome.iter().flat_map(|outcome| &outcome.returns);
        let mut wrapped = returned.map(|it| &it.0).filter(|it| it.ty != Type::Int);
        wrapped.any(|value| indices.iter().filter(is_position).any(|it| occurs(&it.now, value)))
    };
    !repetition.outcome.as_ref().is_some_and(|outcome| outcome.is_tail_recursive)
        || (repetition.function.is_some_and(|(_, it)| is_structural(it)) && !counts())
}

/// `goal` speaks of the first call. These say the same of any call.
pub fn guess(repetition: &Repetition, outcome: &Outcome, goal: &Term, found: &mut Formulas) {
    let is_likely = looks_ahead(repetition);
    let moving = repetition.variables.iter();
    let pairs: Vec<_> = moving.filter_map(|it| solved(&it.first, &it.now)).collect();
    let mut forms = vec![replaced(goal, &pairs)];
    for index in repetition.indices().iter().filter(|it| it.end.is_some() && it.cursor.is_none()) {
        let others: Vec<_> =
            pairs.iter().filter(|it| !occurs(&index.now, &it.1)).cloned().collect();
        let cut = narrowed(repetition, goal, index, true).into_iter().next();
        forms.extend(cut.map(|form| replaced(&form, &others)));
    }
    forms.retain(|form| form != goal);
    found.add(goal.clone(), !is_likely || forms.is_empty());
    for form in forms {
        let joined = with_accumulators(repetition, outcome, &form);
        found.add(form, is_likely && joined.is_empty());
        joined.into_iter().for_each(|(form, likely)| found.add(form, is_likely && likely));
    }
}

/// The claim about an output, when an accumulator does not start from nothing.
fn with_accumulators(
    repetition: &Repetition,
    outcome: &Outcome,
    claim: &Term,
) -> Vec<(Term, bool)> {
    let mut found = Vec::new();
    for (output, start) in accumulators(repetition, outcome) {
        if !occurs(&output, claim) {
            continue;
        }
        let sides = claim.sides().map(|(left, right)| match occurs(&output, left) {
            true => (left, right),
            false => (right, left),
        });
        let Some((total, rest)) = sides.filter(|(_, rest)| !occurs(&output, rest)) else {
            found.extend(membership_kept(claim, &output, &start.now).map(|form| (form, true)));
            let is_selected =
                branches(&start.next).iter().any(|(test, _)| occurs(&start.now, test));
            if output.ty == Type::Int && is_selected {
                let bounds = [at_most(&start.now, &output), at_most(&output, &start.now)];
                found.extend([claim.clone()].into_iter().chain(bounds).map(|form| (form, true)));
            } else if output.ty == Type::Int {
                found.push((with(claim, &output, &minus(&output, &start.now)), true));
            }
            let forms = positions_kept(outcome, claim, &output, &start.now);
            found.extend(forms.into_iter().map(|form| (form, true)));
            continue;
        };
        let mut starts = vec![start.now.clone()];
        let is_turned = |(value, _): &(Term, _)| *value == reverse(&start.now);
        if is_sequential(&output) && outcome.returns.iter().any(is_turned) {
            starts[0] = reverse(&start.now);
        }
        for from in starts {
            let before = with(total, &output, &from);
            let joined = combinations(&before, &repetition.at_next(&before), rest);
            let joined = match called(total, "List", "length") {
                Some(_) => vec![(plus(&before, rest), true)],
                None => joined,
            };
            found.extend(
                joined.into_iter().map(|(both, is_likely)| (equal(total, &both), is_likely)),
            );
        }
    }
    found
}

/// Each output with a variable that starts from a constant, and that it may be built on.
fn accumulators<'r>(repetition: &'r Repetition, outcome: &Outcome) -> Vec<(Term, &'r Variable)> {
    let mut pairs = Vec::new();
    for start in repetition.variables.iter().filter(|it| is_constant(&it.first)) {
        let location = repetition.locations.iter().find(|it| it.value.now == start.now);
        let place = outcome.places.iter().find(|it| location.is_some_and(|own| own.name == it.0));
        pairs.extend(place.map(|(_, after)| (after.clone(), start)));
        let count = if let Type::Tuple(types) = &outcome.result.ty { types.len() } else { 0 };
        let parts = |whole: &Term| -> Vec<Term> {
            (0..count).map(|at| component(whole, at)).chain([whole.clone()]).collect()
        };
        for (position, output) in parts(&outcome.result).into_iter().enumerate() {
            let is_returned = |(value, _): &(Term, _)| occurs(&start.now, &parts(value)[position]);
            if output.ty == start.now.ty && outcome.returns.iter().any(is_returned) {
                pairs.push((output, start));
            }
        }
    }
    pairs
}

/// For `forall x. mem x output <-> p x`: the members of the accumulator are there too.
fn membership_kept(claim: &Term, output: &Term, start: &Term) -> Option<Term> {
    let TermKind::Quantifier { universal: true, binders, body } = &*claim.kind else { return None };
    let TermKind::Connective(connective, held, allowed) = &*body.kind else { return None };
    membership(held).filter(|(_, within)| occurs(output, within))?;
    let allowed = or(&with(held, output, start), allowed);
    Some(quantified(true, binders, connect(held, *connective, &allowed)))
}

/// For a claim about the elements of `output` by position: those of the accumulator come first if
/// it is reversed at the end, and otherwise last.
fn positions_kept(outcome: &Outcome, claim: &Term, output: &Term, start: &Term) -> Vec<Term> {
    let (elements, count) = (sequence(output), length(start));
    let position = |part: &Term| match called(part, "Seq", "get")? {
        [whole, position] if *whole == elements => Some(position.clone()),
        _ => None,
    };
    if !claim.contains(&|part| position(part).is_some()) {
        return Vec::new();
    }
    let binder = new_index();
    let at = variable(&binder);
    let (moved, own) = match outcome.returns.iter().any(|(value, _)| *value == reverse(start)) {
        true => {
            let mut later = |part: &Term| Some(get(output, &plus(&count, &position(part)?)));
            (rewritten(claim, &mut later), get(start, &minus(&count, &shifted(&at, 1))))
        }
        false => (claim.clone(), get(start, &minus(&plus(&at, &count), &length(output)))),
    };
    let range = match moved == *claim {
        true => Range { low: minus(&length(output), &count), high: length(output) },
        false => Range { low: int(0), high: count },
    };
    vec![moved, range.each(&binder, &equal(&get(output, &at), &own))]
}

/// What a call leaves as it was, and which way it moves its accumulators.
pub fn frames(repetition: &Repetition, outcome: &Outcome, found: &mut Formulas) {
    let indices = repetition.indices();
    for (place, after) in &outcome.places {
        let Some(location) = repetition.locations.iter().find(|it| it.name == *place) else {
            continue;
        };
        let [position] = super::arrays::writes(&location.value)[..] else { continue };
        let Some((position, _)) = super::arrays::moving(position, &indices) else { continue };
        let behind = match position.rises {
            true => Range { low: int(0), high: position.now },
            false => Range { low: shifted(&position.now, 1), high: length(after) },
        };
        let binder = new_index();
        let [now, before] = [after, &location.value.now].map(|it| get(it, &variable(&binder)));
        found.add(behind.each(&binder, &equal(&now, &before)), false);
    }
    let integers = repetition.variables.iter().filter(|it| it.now.ty == Type::Int);
    for start in integers.filter(|_| outcome.result.ty == Type::Int) {
        found.add(at_most(&start.now, &outcome.result), false);
        found.add(at_most(&outcome.result, &start.now), false);
    }
}
