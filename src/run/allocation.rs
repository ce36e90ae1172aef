//! Builds values and lists their elements, at a cost to the budget.

use super::machine::Machine;
use super::outcome::{Resource, Result, Stop};
use super::value::{Elements, Shape, Value};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// What a block takes beyond its fields, in values.
const BLOCK_OVERHEAD: usize = 4;

impl Machine<'_> {
    pub(super) fn block(&mut self, shape: Shape, fields: Vec<Value>) -> Result<Value> {
        if !fields.is_empty() {
            self.allocate(fields.len() + BLOCK_OVERHEAD)?;
        }
        Ok(Value::new_block(shape, fields))
    }

    pub(super) fn list(&mut self, elements: Vec<Value>) -> Result<Value> {
        self.prepend(elements, Value::new_block(Shape::List, Vec::new()))
    }

    pub(super) fn prepend(&mut self, front: Vec<Value>, tail: Value) -> Result<Value> {
        front.into_iter().try_rfold(tail, |tail, head| self.block(Shape::List, vec![head, tail]))
    }

    pub(super) fn store(&mut self, elements: Vec<Value>) -> Result<Elements> {
        self.allocate(elements.len() + BLOCK_OVERHEAD)?;
        Ok(Rc::new(elements.into()))
    }

    /// Pays for `added` more elements, and for a copy of them all if a term still shares them.
    pub(super) fn writable<'e>(
        &mut self,
        elements: &'e mut Elements,
        added: usize,
    ) -> Result<&'e mut VecDeque<Value>> {
        let copied = if Rc::strong_count(elements) > 1 { elements.len() } else { 0 };
        self.allocate(copied + added)?;
        Ok(Rc::make_mut(elements))
    }

    pub(super) fn sequence(&mut self, elements: Vec<Value>) -> Result<Value> {
        self.store(elements).map(Value::Sequence)
    }

    pub(super) fn array(&mut self, elements: Vec<Value>) -> Result<Value> {
        Ok(Value::Array(Rc::new(RefCell::new(self.store(elements)?))))
    }

    pub(super) fn string(&mut self, bytes: &[u8]) -> Result<Value> {
        self.allocate(bytes.len())?;
        Ok(Value::String(bytes.into()))
    }

    pub(super) fn string_of(&mut self, characters: &[Value]) -> Result<Value> {
        self.string(&characters.iter().map(Value::character).collect::<Result<Vec<_>>>()?)
    }

    /// `count` copies of `element`, if the budget has room for them.
    pub(super) fn repeated(&mut self, count: &Value, element: &Value) -> Result<Vec<Value>> {
        let count = count.natural()?;
        if count > self.memory_left() {
            return Err(Stop::Exhausted(Resource::Memory));
        }
        Ok(vec![element.clone(); count])
    }

    /// The elements of a list, an option, a string, an array, a queue or a logical collection.
    pub(super) fn elements(&mut self, collection: &Value) -> Result<Vec<Value>> {
        let elements = match collection {
            Value::Block(block) if matches!(block.shape, Shape::List) => {
                let (mut elements, mut rest) = (Vec::new(), collection.clone());
                while let Some(head) = rest.content()? {
                    elements.push(head);
                    rest = rest.field(1)?;
                }
                elements
            }
            Value::String(bytes) => bytes.iter().copied().map(Value::Char).collect(),
            Value::Block(_) | Value::Array(_) | Value::Queue(_) => collection.parts(),
            other => other.members()?.iter().cloned().collect(),
        };
        self.work(elements.len())?;
        Ok(elements)
    }

    /// The elements of each of `collections`, one after the other.
    pub(super) fn joined(&mut self, collections: &[Value]) -> Result<Vec<Value>> {
        let mut all = Vec::new();
        for collection in collections {
            all.extend(self.elements(collection)?);
        }
        Ok(all)
    }

    pub(super) fn reversed(&mut self, collection: &Value) -> Result<Vec<Value>> {
        Ok(self.elements(collection)?.into_iter().rev().collect())
    }
}
