//! Calls of iterators: the library's are native, and a user's runs its implementation.

use super::contracts::Call;
use super::deviation::Before;
use super::environment::{Environment, Frame};
use super::linker::{Reference, no_body};
use super::machine::Machine;
use super::outcome::{Goal, GoalKind, Result, Stop, decided};
use super::snapshot::Copies;
use super::value::{Shape, Value};
use crate::core::{
    ArgumentRole, Iteration, IteratorDeclaration, Local, Provenance, Role, Step, Term,
};
use crate::source::Span;
use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;
use std::slice::from_ref;
use std::sync::Arc;

/// The consumer of an iteration whose implementation is running.
pub type Consumer = Traversal<'static>;

/// One iteration under way.
pub struct Traversal<'i> {
    iteration: Cow<'i, Iteration>,
    iterator: Arc<IteratorDeclaration>,
    /// That of the call.
    outer: Environment,
    /// That of the iterator's clauses, with the collection as it was at the start.
    declared: Environment,
    /// Ghost cells, which an implementation's clauses read too.
    visited: Value,
    accumulated: Value,
    has_stopped: Cell<bool>,
    has_raised: Cell<bool>,
    place: Span,
}

impl Traversal<'_> {
    pub fn has_stopped(&self) -> bool {
        self.has_stopped.get()
    }

    pub fn accumulated(&self) -> Result<Value> {
        self.accumulated.field(0)
    }

    /// The result, unless the iterator builds a collection.
    pub fn plain_result(&self) -> Result<Option<Value>> {
        Ok(match self.iterator.step {
            Step::Replace | Step::Ignore => Some(self.accumulated()?),
            Step::StopAt(answer) => Some(Value::Bool(answer == self.has_stopped())),
            Step::Append | Step::Keep | Step::KeepSome => None,
        })
    }

    /// It holds values and not the cells, since a closure of the consumer may outlive its step.
    fn of_call(&self, passed: Option<Value>) -> Result<Environment> {
        let Iteration { visited, accumulated, .. } = &*self.iteration;
        let values = [self.visited.field(0)?, passed.map_or_else(|| self.accumulated(), Ok)?];
        Ok(self.outer.with_all([visited, accumulated], values))
    }
}

impl Machine<'_> {
    pub(super) fn iterate(
        &mut self,
        iteration: &Iteration,
        outer: &Environment,
        place: Span,
    ) -> Result<Value> {
        let reference = self.linker.resolve(&iteration.iterator, &outer.frame.instance);
        let iterator = self.linker.iterator(&reference.symbol)?;
        let collection = self.code(&iteration.collection, outer)?;
        let initial = match (&iteration.initial, iterator.step) {
            (Some(initial), _) => self.code(initial, outer)?,
            (None, Step::Ignore | Step::StopAt(_)) => Value::unit(),
            (None, _) => Value::Sequence(Rc::default()),
        };
        let at_start = match self.checks_contracts() {
            true => self.copy(&collection, &mut Copies::default())?,
            false => collection.clone(),
        };
        let [visited, accumulated] = [Value::Sequence(Rc::default()), initial.clone()]
            .map(|value| Value::new_block(Shape::GhostCell, vec![value]));
        let declared = Environment::new(&reference.instance).with_all(
            [&iterator.collection, &iterator.visited, &iterator.accumulated],
            [at_start, visited.clone(), accumulated.clone()],
        );
        let traversal = Traversal {
            iteration: Cow::Borrowed(iteration),
            iterator: iterator.clone(),
            outer: outer.clone(),
            declared,
            visited,
            accumulated,
            has_stopped: Cell::new(false),
            has_raised: Cell::new(false),
            place,
        };
        self.check_start(&traversal, &collection)?;
        if iterator.provenance == Provenance::Library {
            let result = self.native_iteration(&reference, &collection, &traversal);
            let result = result.map_err(|stop| stop.at(&reference, place))?;
            return self.check_end(&traversal, &result).map(|()| result);
        }
        let consumer = Rc::new(Traversal { iteration: Cow::Owned(iteration.clone()), ..traversal });
        self.implementation(&reference, &consumer, collection, initial)
    }

    fn implementation(
        &mut self,
        reference: &Reference,
        consumer: &Rc<Consumer>,
        collection: Value,
        initial: Value,
    ) -> Result<Value> {
        let function = self.linker.implementation(&reference.symbol)?;
        let (Role::Implements(implementation), Some(body)) =
            (&function.role, &function.definition.body)
        else {
            return Err(no_body(&reference.symbol));
        };
        let roles = &consumer.iterator.arguments;
        let is_whole = roles.iter().filter(|role| **role == ArgumentRole::Collection).count() == 1;
        let mut parts = if is_whole { vec![collection] } else { collection.parts() }.into_iter();
        let arguments = roles.iter().filter_map(|role| match role {
            ArgumentRole::Consumer => None,
            ArgumentRole::Initial => Some(initial.clone()),
            ArgumentRole::Collection => parts.next(),
        });
        let arguments: Vec<_> = arguments.collect();
        let instance = reference.instance.clone();
        let item = Some(function.symbol.clone());
        let frame = Frame { instance, item, entry: None, consumer: Some(consumer.clone()) };
        let outer = Environment::default()
            .in_frame(frame)
            .with(&implementation.visited, consumer.visited.clone())
            .with(&implementation.accumulated, consumer.accumulated.clone());
        let place = consumer.place;
        let call = Call::new(&function.definition, Some(function), &arguments, &outer, place);
        let result = self.invoke(&call, |machine, inner| machine.code(body, inner))?;
        let end = self
            .check_pass_through(consumer, function.definition.span)
            .and_then(|()| self.check_end(consumer, &result));
        end.map(|()| result).map_err(|stop| stop.within(&outer.frame))
    }

    /// Nothing may follow an exception of the consumer.
    fn check_pass_through(&self, traversal: &Traversal, place: Span) -> Result<()> {
        match traversal.has_raised.get() && self.checks_contracts() {
            true => Err(Stop::failed(GoalKind::PassThrough.of(&traversal.iterator.symbol), place)),
            false => Ok(()),
        }
    }

    /// An implementation calls its consumer, which gets what is passed even if that is wrong.
    pub(super) fn consume(
        &mut self,
        accumulator: Option<Value>,
        index: Option<Value>,
        element: Value,
        within: &Environment,
        place: Span,
    ) -> Result<Value> {
        let traversal = within.frame.consumer.as_ref().ok_or_else(Stop::unspecified)?;
        self.check_pass_through(traversal, place)?;
        if let Some(passed) = &accumulator {
            self.check_equal(
                GoalKind::Accumulator,
                traversal,
                passed,
                &traversal.accumulated()?,
                place,
            )?;
        }
        if let Some(passed) = &index {
            let count = Value::count(traversal.visited.field(0)?.members()?.len());
            self.check_equal(GoalKind::Index, traversal, passed, &count, place)?;
        }
        self.visit_with(traversal, accumulator, index, element, place)
    }

    /// Hands `element` to the consumer, and gives its answer.
    pub(super) fn visit(&mut self, traversal: &Traversal, element: Value) -> Result<Value> {
        self.visit_with(traversal, None, None, element, traversal.place)
    }

    fn visit_with(
        &mut self,
        traversal: &Traversal,
        accumulator: Option<Value>,
        index: Option<Value>,
        element: Value,
        place: Span,
    ) -> Result<Value> {
        let (iteration, iterator) = (&*traversal.iteration, &*traversal.iterator);
        let is_checked = self.checks_promises(iterator.provenance);
        if is_checked {
            let is_over = self.truth(&iterator.complete, &traversal.declared)?;
            let may_go_on =
                if traversal.has_stopped() { Some(false) } else { is_over.map(|it| !it) };
            let goal = GoalKind::Complete.of(&iterator.symbol);
            self.record_answer(&goal, may_go_on, place, Some(iterator.complete.span))?;
        }
        let position = self.push(&traversal.visited, element.clone())?;
        if is_checked {
            let permitted = GoalKind::Permitted.of(&iterator.symbol);
            self.check_visited(permitted, &iterator.permitted, traversal, place)?;
        }
        let state = self.may_deviate(&traversal.outer, traversal.outer.values())?;
        let index = index.unwrap_or(Value::count(position));
        let answer = {
            let inner = traversal.of_call(accumulator)?.with(&iteration.element, element.clone());
            let answer = self.code(&iteration.body, &inner.with_all(&iteration.index, [index]));
            traversal.has_raised.set(matches!(answer, Err(Stop::Raised(_))));
            answer?
        };
        let kept = match iterator.step {
            Step::Ignore => None,
            Step::Replace => {
                traversal.accumulated.block()?.fields.replace(vec![answer.clone()]);
                None
            }
            Step::StopAt(last) => {
                traversal.has_stopped.set(answer.boolean()? == last);
                None
            }
            Step::Append => Some(answer.clone()),
            Step::Keep => answer.boolean()?.then_some(element),
            Step::KeepSome => answer.content()?,
        };
        kept.map(|kept| self.push(&traversal.accumulated, kept)).transpose()?;
        if self.checks_contracts() {
            self.check_step(traversal).map_err(|stop| stop.within(&traversal.outer.frame))?;
        }
        self.deviate_in_iteration(state, traversal, answer)
    }

    fn deviate_in_iteration(
        &mut self,
        state: Option<Before>,
        traversal: &Traversal,
        answer: Value,
    ) -> Result<Value> {
        let Iteration { invariants, written, .. } = &*traversal.iteration;
        let Some(first) = invariants.first().filter(|_| *written && state.is_some()) else {
            return Ok(answer);
        };
        if traversal.iterator.step != Step::Replace {
            return self
                .deviate_in_loop(state, invariants, &traversal.of_call(None)?)
                .map(|()| answer);
        }
        let answer = self.deviate(state, (None, first.span), answer, &mut |machine, value| {
            machine.are_true(invariants, &traversal.of_call(Some(value.clone()))?)
        })?;
        traversal.accumulated.block()?.fields.replace(vec![answer.clone()]);
        Ok(answer)
    }

    /// What the caller of the iterator owes after each step.
    fn check_step(&mut self, traversal: &Traversal) -> Result<()> {
        let now = self.code(&traversal.iteration.collection, &traversal.outer)?;
        // The library's iterators return as soon as they are stopped.
        let is_left =
            traversal.has_stopped() && traversal.iterator.provenance == Provenance::Library;
        if now.holds_state() && !is_left {
            let then = traversal.declared.value(&traversal.iterator.collection)?;
            self.check_equal(GoalKind::Collection, traversal, &now, &then, traversal.place)?;
        }
        if traversal.has_stopped() {
            Ok(())
        } else {
            self.check_iteration_invariants(traversal, false)
        }
    }

    /// Extends the sequence in a ghost cell, and gives its former length.
    fn push(&mut self, cell: &Value, element: Value) -> Result<usize> {
        let mut fields = cell.block()?.fields.borrow_mut();
        let [Value::Sequence(members)] = fields.as_mut_slice() else {
            return Err(Stop::unspecified());
        };
        self.writable(members, 1)?.push_back(element);
        Ok(members.len() - 1)
    }

    fn check_start(&mut self, traversal: &Traversal, collection: &Value) -> Result<()> {
        if !self.checks_contracts() {
            return Ok(());
        }
        let IteratorDeclaration { symbol, requires, permitted, .. } = &*traversal.iterator;
        if let Some(claim) = &traversal.iteration.claimed_collection {
            let claimed =
                self.logically(|machine| machine.term_or_unknown(claim, &traversal.outer))?;
            self.check_equal(GoalKind::Collection, traversal, &claimed, collection, claim.span)?;
        }
        self.check(
            GoalKind::Precondition.of(symbol),
            requires,
            &traversal.declared,
            traversal.place,
        )?;
        let goal = GoalKind::Permitted.of(symbol);
        let result = self.check(goal, from_ref(permitted), &traversal.declared, traversal.place);
        result.map_err(|stop| stop.detailed(|failure| failure.is_at_start = true))?;
        self.check_iteration_invariants(traversal, true)
    }

    fn check_iteration_invariants(
        &mut self,
        traversal: &Traversal,
        is_at_start: bool,
    ) -> Result<()> {
        let Iteration { invariants, written, consumer_span, .. } = &*traversal.iteration;
        let goal = GoalKind::IterationInvariant.into();
        let result = self.check(goal, invariants, &traversal.of_call(None)?, traversal.place);
        result.map_err(|stop| {
            stop.detailed(|failure| {
                (failure.is_at_start, failure.is_derived) = (is_at_start, !written);
                failure.consumer = (!is_at_start).then_some(*consumer_span);
            })
        })
    }

    fn check_end(&mut self, traversal: &Traversal, result: &Value) -> Result<()> {
        let IteratorDeclaration { symbol, complete, ensures, provenance, .. } =
            &*traversal.iterator;
        if !self.checks_promises(*provenance) {
            return Ok(());
        }
        let inner = traversal.declared.with(&traversal.iterator.result, result.clone());
        if !traversal.has_stopped() {
            self.check_visited(
                GoalKind::Complete.of(symbol),
                complete,
                traversal,
                traversal.place,
            )?;
        }
        if let Some(due) = traversal.plain_result()?.filter(|_| *provenance != Provenance::Library)
        {
            self.check_equal(GoalKind::Accumulator, traversal, result, &due, traversal.place)?;
        }
        self.check(GoalKind::Postcondition.of(symbol), ensures, &inner, traversal.place)
    }

    /// Checks `permitted` or `complete`. What was visited explains a failure best.
    fn check_visited(
        &mut self,
        goal: Goal,
        clause: &Term,
        traversal: &Traversal,
        place: Span,
    ) -> Result<()> {
        self.check(goal, from_ref(clause), &traversal.declared, place).map_err(|stop| {
            let name = Local { name: "visited".into(), ..traversal.iterator.visited.clone() };
            let visited = traversal.visited.field(0).map(|visited| (name, visited));
            stop.detailed(|failure| failure.witnesses = visited.into_iter().collect())
        })
    }

    fn check_equal(
        &mut self,
        kind: GoalKind,
        traversal: &Traversal,
        left: &Value,
        right: &Value,
        place: Span,
    ) -> Result<()> {
        if !self.checks_contracts() {
            return Ok(());
        }
        let truth = decided(self.logically(|machine| machine.equal(left, right)))?;
        self.record_answer(&kind.of(&traversal.iterator.symbol), truth, place, None)
    }
}
