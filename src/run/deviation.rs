//! Lets one call, or one step of a loop, end otherwise than it really does, in a way that its
//! clauses allow. A proof knows only those clauses. So if a goal then fails, they are too weak.

use super::environment::Environment;
use super::machine::Machine;
use super::outcome::{Result, decided};
use super::value::{Shape, Value};
use crate::core::{Symbol, Term};
use crate::source::Span;
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How many other endings are tried at one place.
const TRIES: usize = 6;

/// Asks for a deviation in the text of `item`.
pub struct Deviation {
    pub item: Symbol,
    pub random: Rng,
}

/// The deviation that a run has made.
#[derive(Clone)]
pub struct Deviated {
    /// `None` for a loop or an iteration.
    pub callee: Option<String>,
    /// The call, or the first invariant.
    pub place: Span,
    pub real: Value,
    pub allowed: Value,
}

/// Each mutable value in reach, with what it held.
pub struct Before(Vec<(Value, Vec<Value>)>);

/// What is changed: the result, a part of a mutable value, or a whole queue.
enum Slot {
    Result,
    Part(Value, usize),
    Queue(Value),
}

impl Machine<'_> {
    /// `None` unless what follows, which can reach `values`, is chosen to deviate.
    pub(super) fn may_deviate<'v>(
        &mut self,
        within: &Environment,
        values: impl IntoIterator<Item = &'v Value>,
    ) -> Result<Option<Before>> {
        let is_open = self.checks_contracts() && self.observations.deviated.is_none();
        let Some(Deviation { item, random }) = self.deviation.as_mut().filter(|_| is_open) else {
            return Ok(None);
        };
        if within.frame.item.as_ref() != Some(item) || random.bool() {
            return Ok(None);
        }
        let mut pending: Vec<Value> = values.into_iter().cloned().collect();
        let (mut seen, mut held) = (FxHashSet::default(), Vec::new());
        while let Some(value) = pending.pop() {
            self.work(1)?;
            if value.holds_state() && value.address().is_some_and(|it| seen.insert(it)) {
                let parts = value.parts();
                pending.extend(parts.iter().cloned());
                held.push((value, parts));
            }
        }
        Ok(Some(Before(held)))
    }

    /// Gives the result to go on with. `allows` says whether the clauses are true of one.
    pub(super) fn deviate(
        &mut self,
        before: Option<Before>,
        (callee, place): (Option<&str>, Span),
        result: Value,
        allows: &mut dyn FnMut(&mut Self, &Value) -> Result<bool>,
    ) -> Result<Value> {
        let before = before.filter(|_| self.observations.deviated.is_none());
        let (Some(before), Some(deviation)) = (before, &mut self.deviation) else {
            return Ok(result);
        };
        let mut random = deviation.random.fork();
        let slots = self.written_slots(before)?;
        for _ in 0..TRIES {
            let slot = &slots[random.usize(..slots.len())];
            let real = slot.read(&result)?;
            let Some(allowed) = self.another(&real, &mut random)? else { continue };
            if decided(self.equal(&real, &allowed))? != Some(false) {
                continue;
            }
            let other = slot.write(&allowed)?.unwrap_or_else(|| result.clone());
            if allows(self, &other)? {
                let callee = callee.map(String::from);
                self.observations.deviated = Some(Deviated { callee, place, real, allowed });
                return Ok(other);
            }
            slot.write(&real)?;
        }
        Ok(result)
    }

    /// After a step of a loop whose `invariants` are read in `within`.
    pub(super) fn deviate_in_loop(
        &mut self,
        before: Option<Before>,
        invariants: &[Term],
        within: &Environment,
    ) -> Result<()> {
        let Some(first) = invariants.first() else { return Ok(()) };
        let allows = &mut |machine: &mut Self, _: &Value| machine.are_true(invariants, within);
        self.deviate(before, (None, first.span), Value::unit(), allows).map(drop)
    }

    pub(super) fn are_true(&mut self, clauses: &[Term], within: &Environment) -> Result<bool> {
        for clause in clauses {
            if self.truth(clause, within)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What has changed is surely something that a proof takes to be written.
    fn written_slots(&mut self, Before(held): Before) -> Result<Vec<Slot>> {
        let mut slots = vec![Slot::Result];
        for (holder, earlier) in held {
            let parts = holder.parts();
            let mut changed = Vec::new();
            for (position, (old, new)) in earlier.iter().zip(&parts).enumerate() {
                changed.extend((decided(self.equal(old, new))? == Some(false)).then_some(position));
            }
            let part = |position| Slot::Part(holder.clone(), position);
            match &holder {
                _ if changed.is_empty() && earlier.len() == parts.len() => {}
                Value::Queue(_) => slots.push(Slot::Queue(holder.clone())),
                Value::Array(_) => slots.extend((0..parts.len()).map(part)),
                Value::Block(block) if is_plain_record(&block.shape) => {
                    slots.extend(changed.into_iter().map(part));
                }
                _ => {}
            }
        }
        Ok(slots)
    }

    /// A value of the same type, a little unlike `value`.
    fn another(&mut self, value: &Value, random: &mut Rng) -> Result<Option<Value>> {
        let shape = match value {
            Value::Int(integer) => {
                let Some(small) = integer.machine() else { return Ok(None) };
                let others = [small + 1, small - 1, small + 2, 0, -1];
                return Ok(random.choice(others).map(Value::int));
            }
            Value::Bool(truth) => return Ok(Some(Value::Bool(!truth))),
            Value::Char(byte) => return Ok(Some(Value::Char(byte.wrapping_add(1)))),
            Value::String(bytes) => return self.string(&[bytes, &b"a"[..]].concat()).map(Some),
            Value::Block(block) if matches!(&block.shape, Shape::Record(_)) => {
                let Some(shape) = Some(&block.shape).filter(|it| is_plain_record(it)) else {
                    return Ok(None);
                };
                Some(shape.clone())
            }
            Value::Block(block) => Some(block.shape.clone()),
            Value::Sequence(_) | Value::Array(_) => None,
            _ => return Ok(None),
        };
        let is_list = matches!(shape, Some(Shape::List));
        let mut parts = if is_list { self.elements(value)? } else { value.parts() };
        if parts.is_empty() || parts.iter().any(Value::can_change) {
            return Ok(None);
        }
        let position = random.usize(..parts.len());
        match (is_list || shape.is_none(), random.u8(..4)) {
            (true, 0) => drop(parts.remove(position)),
            (true, 1) => parts.push(parts[position].clone()),
            (true, 2) => parts.reverse(),
            (false, 0) if matches!(shape, Some(Shape::Option)) => parts.clear(),
            _ => match self.nested(|machine| machine.another(&parts[position], random))? {
                Some(other) => parts[position] = other,
                None => return Ok(None),
            },
        }
        Ok(Some(match (shape, value) {
            (Some(Shape::List), _) => self.list(parts)?,
            (Some(shape), _) => self.block(shape, parts)?,
            (None, Value::Array(_)) => self.array(parts)?,
            (None, _) => self.sequence(parts)?,
        }))
    }
}

/// A proof knows the invariant of a record at every moment that matters here.
fn is_plain_record(shape: &Shape) -> bool {
    matches!(shape, Shape::Record(record) if record.invariants.is_empty())
}

impl Slot {
    fn read(&self, result: &Value) -> Result<Value> {
        Ok(match self {
            Slot::Result => result.clone(),
            Slot::Part(holder, position) => holder.parts().swap_remove(*position),
            Slot::Queue(queue) => Value::Sequence(queue.cells()?.borrow().clone()),
        })
    }

    /// Gives the new result, if this is it.
    fn write(&self, value: &Value) -> Result<Option<Value>> {
        match self {
            Slot::Result => return Ok(Some(value.clone())),
            Slot::Part(Value::Block(block), at) => block.fields.borrow_mut()[*at] = value.clone(),
            Slot::Part(array, at) => {
                Rc::make_mut(&mut *array.cells()?.borrow_mut())[*at] = value.clone();
            }
            Slot::Queue(queue) => drop(queue.cells()?.replace(value.members()?.clone())),
        }
        Ok(None)
    }
}
