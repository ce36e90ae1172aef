//! Runs a function, an iterator or a claim on an input that may not be valid.

use super::claims::Claim;
use super::environment::Environment;
use super::input::{Form, Input};
use super::linker::Reference;
use super::machine::Machine;
use super::outcome::{Goal, GoalKind, Outcome, Result, Stop};
use super::value::{Shape, Value};
use crate::core::{
    ArgumentRole, Code, CodeKind, ConsumerRole, Iteration, IteratorDeclaration, Local, Pattern,
    PatternKind, Type,
};
use crate::source::Span;
use std::mem::take;

impl Machine<'_> {
    /// Whether `input` has a value, and keeps every contract on the way there.
    pub fn can_build(&mut self, input: &Input) -> bool {
        self.restart();
        self.valid(|machine| machine.input(input)).is_ok()
    }

    /// Restarts, and runs a [`Form::Sequence`]. It rejects arguments that cannot be built, and
    /// cannot run where it is undecided whether they are valid.
    pub fn attempt(&mut self, run: &Input) -> Outcome {
        self.restart();
        let Some((Input { form: Form::Call(callee), parts, .. }, setup)) = run.parts.split_last()
        else {
            return Stop::unspecified().into();
        };
        let arguments = self.valid(|machine| {
            setup.iter().try_for_each(|assignment| machine.input(assignment).map(drop))?;
            machine.inputs(parts)
        });
        let arguments = match arguments {
            Ok(arguments) => arguments,
            Err(outcome) => return outcome,
        };
        let result = match self.linker.iterator(&callee.symbol) {
            Ok(iterator) => self.call_iterator(&iterator, arguments),
            Err(_) if arguments.is_empty() => {
                self.input(&Input::new(Form::Call(callee.clone()), Vec::new(), &run.ty))
            }
            Err(_) => return self.call_if(&callee.symbol, arguments, Self::require_decided),
        };
        match result {
            Err(Stop::Failed(failure)) if failure.item.is_none() => Outcome::Rejects(failure),
            other => other.map_or_else(Outcome::from, Outcome::Returns),
        }
    }

    /// As [`Self::attempt`], for a claim and a tuple of values for its binders.
    pub fn attempt_claim(&mut self, claim: &Claim, values: &Input) -> Outcome {
        self.restart();
        let inner = self.valid(|machine| {
            let inner =
                Environment::default().with_all(&claim.binders, machine.inputs(&values.parts)?);
            machine.check(
                GoalKind::Precondition.into(),
                &claim.premises,
                &inner,
                Span::default(),
            )?;
            Ok(inner)
        });
        let inner = match inner {
            Ok(inner) => inner,
            Err(outcome) => return outcome,
        };
        let goal: Goal = claim.kind.of(&claim.owner);
        match self.check(goal, &claim.conclusions, &inner, Span::default()) {
            Ok(()) => Outcome::Returns(Value::unit()),
            Err(stop) => stop.detailed(|it| it.item = Some(Reference::global(&claim.owner))).into(),
        }
    }

    /// Runs what must come before the call, where no clause is excused.
    fn valid<T>(
        &mut self,
        prepare: impl FnOnce(&mut Self) -> Result<T>,
    ) -> std::result::Result<T, Outcome> {
        let outer =
            (take(&mut self.excused), take(&mut self.excuses_trusted), self.deviation.take());
        let result = prepare(self).and_then(|it| self.require_decided().map(|()| it));
        (self.excused, self.excuses_trusted, self.deviation) = outer;
        self.tallies.clear();
        self.observations.entered.clear();
        self.observations.compared.clear();
        result
            .map_err(|stop| match stop {
                Stop::Raised(_) | Stop::OutOfDomain => {
                    Stop::failed(GoalKind::Precondition, Span::default())
                }
                other => other,
            })
            .map_err(|stop| match stop {
                Stop::Failed(failure) => Outcome::Rejects(failure),
                other => other.into(),
            })
    }

    fn require_decided(&mut self) -> Result<()> {
        match self.observations.open_premises.is_empty() {
            true => Ok(()),
            false => Err(Stop::unknown("a precondition cannot be decided")),
        }
    }

    /// Calls an iterator, whose consumer is a function value.
    fn call_iterator(
        &mut self,
        iterator: &IteratorDeclaration,
        arguments: Vec<Value>,
    ) -> Result<Value> {
        let given = |role: ArgumentRole| -> Vec<Value> {
            let roles = iterator.arguments.iter().zip(&arguments);
            roles.filter(|(own, _)| **own == role).map(|(_, value)| value.clone()).collect()
        };
        let whole = match given(ArgumentRole::Collection) {
            mut parts if parts.len() == 1 => parts.remove(0),
            parts => Value::new_block(Shape::Tuple, parts),
        };
        let instance = self.linker.resolve(&iterator.symbol, &Default::default()).instance;
        let declared = Environment::new(&instance).with(&iterator.collection, whole.clone());
        self.check(GoalKind::Precondition.into(), &iterator.requires, &declared, Span::default())?;
        self.require_decided()?;
        let [consumer, collection, initial] = ["consumer", "collection", "initial"].map(variable);
        let outer = Environment::default()
            .with(&collection, whole)
            .with_all([&consumer], given(ArgumentRole::Consumer))
            .with_all([&initial], given(ArgumentRole::Initial));
        self.iterate(
            &iteration(iterator, [&consumer, &collection, &initial]),
            &outer,
            iterator.span,
        )
    }
}

/// A run never reads the type of a variable.
fn variable(name: &str) -> Local {
    Local::fresh(name, Type::unit())
}

/// The iteration that hands everything to the function in `consumer`.
fn iteration(of: &IteratorDeclaration, [consumer, collection, initial]: [&Local; 3]) -> Iteration {
    let code = |local: &Local| Code::local(local, of.span);
    let [accumulated, visited, element, index] =
        ["accumulated", "visited", "element", "index"].map(variable);
    let mut components = Vec::new();
    let operands = of.consumer_arguments.iter().map(|role| match role {
        ConsumerRole::Accumulator => code(&accumulated),
        ConsumerRole::Index => code(&index),
        ConsumerRole::Element => {
            let component = variable("component");
            components.push(Pattern::variable(&component));
            code(&component)
        }
    });
    let call =
        Code::new(CodeKind::Apply(code(consumer), operands.collect()), Type::unit(), of.span);
    let pattern = match components.len() {
        1 => components.remove(0),
        _ => Pattern::new(PatternKind::Tuple(components), Type::unit()),
    };
    Iteration {
        iterator: of.symbol.clone(),
        collection: code(collection),
        initial: of.arguments.contains(&ArgumentRole::Initial).then(|| code(initial)),
        body: call.under(pattern, code(&element)),
        accumulated,
        visited,
        element,
        index: Some(index),
        invariants: Vec::new(),
        written: false,
        variant: None,
        claimed_collection: None,
        hidden_writes: Default::default(),
        consumer_span: of.span,
    }
}
