//! Runs one item on input after input, until a goal is false or the budget is spent.

use super::generate::{Generator, MAX_INT};
use super::literals::Literals;
use super::refutation::Site;
use super::subjects::{Access, Subject};
use super::types::ground;
use super::{Effort, Finding, Settings, Suggested};
use crate::core::{Integers, Literal, Provenance, Role, Type, TypeBody};
use crate::run::{
    Budget, Collection, Deviation, Failure, Fidelity, Form, Goal, GoalKind, Input, Linker, Machine,
    Options, Order, Outcome,
};
use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering};

/// Of one run.
pub const BUDGET: Budget = Budget { steps: 100_000, memory: 1_000_000, depth: 10_000 };

/// How many false goals of one item are reported.
const MOST_FAILURES: usize = 4;

/// How many more runs look for other false goals, once one is found.
const RUNS_AFTER_FAILURE: usize = 30;

/// After so many inputs in a row that were tried before, there are few others.
const MOST_REPEATS: usize = 100;

const COSTLY_STEPS: usize = 20_000;

const KEPT_INPUTS: usize = 32;

/// What making one value of an input costs, in steps.
const STEPS_PER_VALUE: usize = 4;

pub struct Search<'l> {
    pub(super) generator: Generator<'l>,
    pub(super) settings: Settings,
    cancel: &'l AtomicBool,
}

/// What one input shows.
pub enum Trial {
    Held {
        is_decided: bool,
    },
    Broke(Box<Failure>),
    Invalid,
    /// Why, as a clause.
    Inconclusive(String),
}

#[derive(Default)]
pub struct Tally {
    pub held: usize,
    pub undecided: usize,
    pub invalid: usize,
    pub obstacle: Option<String>,
    pub failures: Vec<(Input, Box<Failure>)>,
    /// The first valid inputs, which are small, and the latest.
    pub valid: Vec<Input>,
}

pub struct Limits {
    pub runs: usize,
    pub steps: usize,
}

pub fn options(fidelity: Fidelity) -> Options {
    let contracts = fidelity != Fidelity::Unchecked;
    // Even where proofs ignore overflow, a run that overflows is not what OCaml would do.
    Options {
        integers: Integers::Int63,
        order: Order::RightToLeft,
        contracts,
        budget: BUDGET,
        fidelity,
    }
}

/// Small inputs come first, and a few late ones are long.
fn size(attempt: usize) -> usize {
    match attempt {
        0..16 => attempt.div_ceil(4),
        _ if attempt > 200 && attempt.is_multiple_of(16) => 10 + attempt / 16 % 32,
        _ => 1 + attempt % (4 + attempt / 16).min(8),
    }
}

impl<'l> Search<'l> {
    pub fn new(linker: &'l Linker<'l>, settings: Settings, cancel: &'l AtomicBool) -> Search<'l> {
        let machine = Machine::new(linker, options(Fidelity::Exact));
        Search { generator: Generator::new(linker, machine, settings.integers), settings, cancel }
    }

    pub fn test(&mut self, subject: &Subject, effort: Effort) -> Finding {
        let obstacle = match subject.access {
            Access::Hidden => Some("it has no name that a call could use"),
            Access::Unapplied => Some("no application of its functor gives it a name"),
            _ => None,
        };
        if let Some(reason) = obstacle {
            return Finding::CannotRun(reason.into());
        }
        let (runs, steps) = match effort {
            Effort::Glance | Effort::Model(_) => (30, 20_000),
            Effort::Brief => (200, 200_000),
            Effort::Full | Effort::Diagnosis => {
                (usize::MAX, self.settings.runs.saturating_mul(3_000))
            }
        };
        let limits = Limits { runs: runs.min(self.settings.runs), steps: steps.max(20_000) };
        let model = if let Effort::Model(model) = effort { &model[..] } else { &[] };
        let tally = self.explore(subject, &limits, model);
        match tally {
            _ if !tally.failures.is_empty() => {
                Finding::Refuted(self.refutations(subject, tally.failures))
            }
            Tally { held: runs @ 1.., valid, .. } => {
                let explains = matches!(effort, Effort::Diagnosis);
                let weaknesses =
                    if explains { self.weaknesses(subject, &valid) } else { Vec::new() };
                Finding::Held { runs, weaknesses }
            }
            Tally { undecided: runs @ 1.., .. } => Finding::Undecided { runs },
            Tally { obstacle: Some(reason), .. } => Finding::CannotRun(reason),
            Tally { invalid: 1.., .. } => Finding::NoValidInput,
            _ => Finding::CannotRun(match &self.generator.lacking {
                Some(Type::Named(ty, _)) => format!("no value of type `{}` can be built", ty.path),
                _ => "no input can be built".into(),
            }),
        }
    }

    /// In all searches so far.
    pub(super) fn steps(&self) -> usize {
        self.generator.machine.steps_taken() + STEPS_PER_VALUE * self.generator.work
    }

    pub(super) fn explore(
        &mut self,
        subject: &Subject,
        limits: &Limits,
        model: &[(String, Suggested)],
    ) -> Tally {
        self.prepare(subject);
        let (mut tally, mut seen) = (Tally::default(), FxHashSet::default());
        let (mut repeats, mut next, mut largest) = (0, None, usize::MAX);
        let (mut attempts, end) =
            (0..limits.runs.saturating_mul(10), self.steps().saturating_add(limits.steps));
        while let Some(attempt) = attempts.next()
            && tally.held + tally.undecided < limits.runs
            && tally.failures.len() < MOST_FAILURES
            && repeats < MOST_REPEATS
            && self.steps() < end
            && !self.cancel.load(Ordering::Relaxed)
        {
            self.generator.machine.allow_steps(BUDGET.steps.min(end - self.steps()));
            let (size, start) = (size(attempt).min(largest), self.steps());
            let input = next.take().or_else(|| self.input(subject, attempt, size, &tally.valid));
            let input = input.and_then(|input| self.with_model(input, subject, model));
            let Some(input) = input.filter(|it| seen.insert(FxBuildHasher.hash_one(it))) else {
                repeats += 1;
                continue;
            };
            repeats = 0;
            let trial = self.trial(subject, &input);
            // Many small runs find more than a few costly ones.
            largest = match self.steps() - start > COSTLY_STEPS {
                true => size.saturating_sub(1).max(3),
                false => largest.saturating_add(usize::from(attempt.is_multiple_of(8))),
            };
            next = self.nudged(&input, &trial).filter(|_| attempt >= 8);
            match trial {
                Trial::Held { is_decided } => {
                    *if is_decided { &mut tally.held } else { &mut tally.undecided } += 1;
                    tally.valid.push(input);
                    if tally.valid.len() > 2 * KEPT_INPUTS {
                        tally.valid.remove(KEPT_INPUTS);
                    }
                }
                Trial::Broke(failure) => {
                    attempts.end = attempts.end.min(attempt + RUNS_AFTER_FAILURE);
                    if tally.failures.iter().all(|(_, it)| Site::of(it) != Site::of(&failure)) {
                        tally.failures.push((input, failure));
                    }
                }
                Trial::Invalid => tally.invalid += 1,
                Trial::Inconclusive(reason) => drop(tally.obstacle.get_or_insert(reason)),
            }
        }
        self.generator.machine.allow_steps(BUDGET.steps);
        tally
    }

    /// A search does not depend on those before it.
    fn prepare(&mut self, subject: &Subject) {
        let generator = &mut self.generator;
        (generator.random, generator.lacking) = (Rng::with_seed(self.settings.seed), None);
        generator.literals = subject.function.as_deref().map(Literals::of).unwrap_or_default();
        if let Access::Claim(claim) = &subject.access {
            let terms = claim.premises.iter().chain(&claim.conclusions);
            terms.for_each(|term| generator.literals.add_all(term.part()));
        }
        generator.machine.excuses_trusted = subject.provenance != Provenance::Trusted;
    }

    fn input(
        &mut self,
        subject: &Subject,
        attempt: usize,
        size: usize,
        valid: &[Input],
    ) -> Option<Input> {
        let generator = &mut self.generator;
        generator.start();
        if attempt >= 16 && !valid.is_empty() && generator.one_in(4) {
            // An input near a valid one is likely to be valid too.
            let input = generator.random.choice(valid)?;
            let nodes = input.nodes().into_iter().enumerate().skip(1);
            let leaves = nodes.filter(|(_, node)| matches!(node.form, Form::Literal(_)));
            if let Some((position, node)) = generator.random.choice(leaves.collect::<Vec<_>>()) {
                let near =
                    node.as_int().filter(|it| it.abs() > 2 * size as i64 && it.abs() < MAX_INT / 2);
                let other = match near {
                    Some(large) => Input::int(large + generator.random.i64(-8..=8)),
                    None => generator.value(&node.ty, size)?,
                };
                return Some(input.with(position, other));
            }
        }
        match &subject.access {
            Access::Claim(claim) => {
                let types: Vec<_> = claim.binders.iter().map(|binder| ground(&binder.ty)).collect();
                let values = generator.values(&types, size)?;
                Some(Input::new(Form::Tuple, values, &Type::Tuple(types.into())))
            }
            Access::Direct(entries) | Access::Indirect(entries) => {
                let entry = &entries[attempt % entries.len()];
                let target = generator.linker.resolve(&entry.symbol, &Default::default()).symbol;
                let function = generator.linker.function(&target).ok();
                let reads = function.as_ref().map_or(&[][..], |it| &it.definition.effects.reads);
                generator.run(entry, reads, size)
            }
            Access::Hidden | Access::Unapplied => None,
        }
    }

    /// Moves one integer of `input` by as much as a comparison of its run was off.
    fn nudged(&mut self, input: &Input, trial: &Trial) -> Option<Input> {
        let Generator { machine, random, .. } = &mut self.generator;
        let (left, right) = match trial {
            Trial::Invalid if random.u8(..3) > 0 => machine.observations.last_compared?,
            Trial::Held { .. } if random.u8(..5) == 0 => {
                *random.choice(&machine.observations.compared)?
            }
            Trial::Held { .. } if random.u8(..8) == 0 => machine.observations.last_compared?,
            _ => return None,
        };
        let integers = input.nodes().into_iter().enumerate();
        let integers = integers.filter_map(|(position, node)| Some((position, node.as_int()?)));
        let mut integers: Vec<_> = integers.collect();
        let is_operand = |(_, value): &(usize, i64)| [left, right].contains(value);
        if integers.iter().any(is_operand) && random.u8(..4) > 0 {
            integers.retain(is_operand);
        }
        let (position, old) = random.choice(integers)?;
        let slope = match old {
            _ if old == left && random.u8(..4) > 0 => 1,
            _ if old == right && random.u8(..4) > 0 => -1,
            _ => random.choice([1, -1, 1, -1, 2, -2, 3, -3])?,
        };
        let new = old.checked_add(right.checked_sub(left)?.checked_div(slope)?)?;
        let new = new.checked_add(random.choice([0, 0, 1, -1])?)?;
        (-MAX_INT..=MAX_INT).contains(&new).then(|| input.with(position, Input::int(new)))
    }

    /// `None` unless each value of `model` has a parameter to go to.
    fn with_model(
        &self,
        mut input: Input,
        subject: &Subject,
        model: &[(String, Suggested)],
    ) -> Option<Input> {
        let (parameters, arguments) = match (&subject.access, &subject.function) {
            _ if model.is_empty() => return Some(input),
            (Access::Claim(claim), _) => (&claim.binders, &mut input.parts),
            (Access::Direct(_), Some(it)) if !matches!(it.role, Role::Implements(_)) => {
                (&it.definition.parameters, &mut input.parts.last_mut()?.parts)
            }
            _ => return None,
        };
        for (name, value) in model {
            let position = parameters.iter().position(|parameter| *parameter.name == **name)?;
            let argument = arguments.get_mut(position)?;
            *argument = self.suggested(value, argument)?;
        }
        Some(input)
    }

    fn suggested(&self, value: &Suggested, old: &Input) -> Option<Input> {
        let integer = |wide: &i128| {
            i64::try_from(*wide)
                .ok()
                .filter(|it| (-MAX_INT - 1..=MAX_INT).contains(it))
                .map(Input::int)
        };
        let (elements, form) = match (value, &old.form) {
            (Suggested::Bool(truth), _) if old.ty == Type::Bool => {
                return Some(Input::literal(Literal::Bool(*truth), &old.ty));
            }
            (Suggested::Int(wide), _) if old.ty == Type::Int => return integer(wide),
            (Suggested::List(all), Form::Collection(Collection::List))
            | (Suggested::Array(all), Form::Collection(Collection::Array)) => {
                (&all[..], old.form.clone())
            }
            (Suggested::Option(content), Form::Construct(constructor)) => {
                let declaration = self.generator.linker.type_declaration(constructor).ok()?;
                let TypeBody::Variant(all) = &declaration.body else { return None };
                let constructor = &all.get(usize::from(content.is_some()))?.0;
                (content.as_slice(), Form::Construct(constructor.clone()))
            }
            _ => return None,
        };
        Some(Input::new(form, elements.iter().map(integer).collect::<Option<_>>()?, &old.ty))
    }

    /// A clause that the user did not write is for the provers to judge, so the run goes past it.
    pub(super) fn trial(&mut self, subject: &Subject, input: &Input) -> Trial {
        let excused = self.generator.machine.excused.len();
        let trial = loop {
            match self.judge(subject, input) {
                Trial::Broke(failure) if failure.is_derived => match failure.clause {
                    Some(clause) => self.generator.machine.excused.push((failure.goal, clause)),
                    None => break Trial::Held { is_decided: false },
                },
                trial => break trial,
            }
        };
        self.generator.machine.excused.truncate(excused);
        trial
    }

    pub(super) fn outcome(&mut self, subject: &Subject, input: &Input) -> Outcome {
        match &subject.access {
            Access::Claim(claim) => self.generator.machine.attempt_claim(claim, input),
            _ => self.generator.machine.attempt(input),
        }
    }

    fn judge(&mut self, subject: &Subject, input: &Input) -> Trial {
        let outcome = self.outcome(subject, input);
        let machine = &self.generator.machine;
        let failure = match outcome {
            Outcome::Returns(_) | Outcome::Raises(_) => {
                let is_missed = matches!(subject.access, Access::Indirect(_))
                    && !machine.observations.entered.contains(&subject.symbol);
                let is_decided = machine.tallies.iter().all(|(goal, tally)| {
                    let is_of_callee = goal.kind == GoalKind::Postcondition
                        && goal.owner.as_ref().is_some_and(|owner| *owner != subject.symbol);
                    tally.undecided == 0 || is_of_callee
                });
                return if is_missed { Trial::Invalid } else { Trial::Held { is_decided } };
            }
            Outcome::Rejects(_) => return Trial::Invalid,
            Outcome::CannotRun(reason) => return Trial::Inconclusive(reason.into()),
            Outcome::OutOfBudget(it) => return Trial::Inconclusive(format!("it runs out of {it}")),
            Outcome::Fails(failure) => failure,
        };
        let owes_no_overflow = self.settings.integers == Integers::Int63
            && subject.function.as_ref().is_some_and(|function| function.role != Role::Lemma);
        // Whether it meets the precondition of another function changes nothing in a real run.
        let is_assumed = |goal: &Goal| {
            goal.kind == GoalKind::TypeInvariant
                || goal.owner.iter().all(|it| *it == subject.symbol)
        };
        match &failure.item {
            _ if failure.goal.kind == GoalKind::Overflow && !owes_no_overflow => {
                Trial::Inconclusive("its integers overflow".into())
            }
            _ if machine.observations.open_premises.iter().any(is_assumed) => {
                Trial::Inconclusive("a precondition cannot be decided".into())
            }
            Some(item) if item.symbol == subject.symbol => Trial::Broke(failure),
            Some(item) => Trial::Inconclusive(format!("`{}` fails first", item.symbol.path)),
            None => Trial::Invalid,
        }
    }

    /// Runs `input` with one call or step ending otherwise than it really does.
    pub(super) fn deviating_trial(&mut self, subject: &Subject, input: &Input) -> Trial {
        let random = self.generator.random.fork();
        self.generator.machine.deviation = Some(Deviation { item: subject.symbol.clone(), random });
        let trial = self.judge(subject, input);
        self.generator.machine.deviation = None;
        trial
    }
}
