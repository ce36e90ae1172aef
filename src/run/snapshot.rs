//! Copies of the state, in which `old` reads.

use super::environment::{Environment, Frame};
use super::linker::Reference;
use super::machine::Machine;
use super::outcome::{Result, Stop};
use super::value::{Block, Elements, Value};
use crate::core::{Code, CodeKind, Definition, Part, Term, TermKind};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// By address, each value and its copy. Holding the value keeps its address from being reused.
pub type Copies = FxHashMap<*const (), (Value, Value)>;

pub struct Snapshot {
    copies: Copies,
    pub globals: FxHashMap<Reference, Value>,
}

impl Machine<'_> {
    /// The environment of a function's body, which holds the present state if it will be read.
    pub(super) fn remember_entry(
        &mut self,
        definition: &Definition,
        environment: &Environment,
    ) -> Result<Environment> {
        let with_clauses = self.options.contracts;
        let known = self.says_old.entry(definition.result.id);
        if !*known.or_insert_with(|| says_old(definition, with_clauses)) {
            return Ok(environment.clone());
        }
        let (mut copies, mut globals) = (Copies::default(), FxHashMap::default());
        for value in environment.values() {
            self.copy(value, &mut copies)?;
        }
        for (reference, global) in self.globals.clone() {
            if let Ok(value) = &global.value {
                globals.insert(reference, self.copy(value, &mut copies)?);
            }
        }
        let entry = Some(Rc::new(Snapshot { copies, globals }));
        Ok(environment.in_frame(Frame { entry, ..(*environment.frame).clone() }))
    }

    pub(super) fn old(&mut self, term: &Term, environment: &Environment) -> Result<Value> {
        let entry = environment.frame.entry.clone().ok_or_else(Stop::unspecified)?;
        let (mut mentioned, mut inner) = (Vec::new(), environment.clone());
        term.part().walk(&mut |part| mentioned.extend(part.as_local()));
        // A value that is newer than the entry is read as it is now, so its copy is not kept.
        let mut copies = None;
        for local in mentioned {
            let Some(value) = environment.bound(local).filter(|it| it.holds_state()) else {
                continue;
            };
            let past = match value.address().and_then(|address| entry.copies.get(&address)) {
                Some((_, copy)) => copy.clone(),
                None => self.copy(value, copies.get_or_insert_with(|| entry.copies.clone()))?,
            };
            inner = inner.with(local, past);
        }
        let outer = self.past.replace(entry);
        let value = self.term(term, &inner);
        self.past = outer;
        value
    }

    /// A value that later writes do not affect. What `copies` has already is taken from there.
    pub(super) fn copy(&mut self, value: &Value, copies: &mut Copies) -> Result<Value> {
        if !value.holds_state() {
            return Ok(value.clone());
        }
        if let Some((_, copy)) = value.address().and_then(|address| copies.get(&address)) {
            return Ok(copy.clone());
        }
        self.nested(|machine| machine.new_copy(value, copies))
    }

    /// A copy is noted before it is filled, since a mutable value can hold itself.
    fn new_copy(&mut self, value: &Value, copies: &mut Copies) -> Result<Value> {
        let copy = match value {
            Value::Block(block) => Value::Block(Rc::new(Block {
                shape: block.shape.clone(),
                fields: RefCell::default(),
                holds_state: true,
                holds_invariant: true,
            })),
            Value::Array(_) => Value::Array(Rc::default()),
            Value::Queue(_) => Value::Queue(Rc::default()),
            Value::Table(table) => Value::Table(Rc::new(table.borrow().clone().into())),
            Value::Sequence(members) => return self.copy_all(members, copies).map(Value::Sequence),
            Value::Sorted(members) => return self.copy_all(members, copies).map(Value::Sorted),
            Value::Tree(tree) => {
                let copy = tree.map_values(&mut |it| self.allocate(1).and(self.copy(it, copies)));
                return copy.map(Value::Tree);
            }
            _ => return Ok(value.clone()),
        };
        copies.extend(value.address().map(|address| (address, (value.clone(), copy.clone()))));
        match &copy {
            Value::Block(block) => {
                let fields = self.copy_all(&Rc::new(value.parts().into()), copies)?;
                block.fields.replace(Rc::unwrap_or_clone(fields).into());
            }
            Value::Table(table) => {
                let mut table = table.borrow_mut();
                self.allocate(table.footprint())?;
                for held in table.values_mut() {
                    *held = self.copy(held, copies)?;
                }
            }
            _ => {
                let elements = value.cells()?.borrow().clone();
                copy.cells()?.replace(self.copy_all(&elements, copies)?);
            }
        }
        Ok(copy)
    }

    fn copy_all(&mut self, elements: &Elements, copies: &mut Copies) -> Result<Elements> {
        self.allocate(elements.len())?;
        elements.iter().map(|it| self.copy(it, copies)).collect::<Result<_>>().map(Rc::new)
    }
}

/// Without `with_clauses`, only ghost code counts.
fn says_old(definition: &Definition, with_clauses: bool) -> bool {
    fn in_term(term: &Term) -> bool {
        term.contains(&|part| matches!(*part.kind, TermKind::Old(_)))
    }
    fn in_code(code: &Code, with_clauses: bool) -> bool {
        let counts = with_clauses || matches!(*code.kind, CodeKind::Logical(_));
        let mut found = false;
        code.parts(&mut |part| {
            found |= match part {
                Part::Code(code) => in_code(code, with_clauses),
                Part::Term(term) => counts && in_term(term),
            }
        });
        found
    }
    let mut found = definition.body.iter().any(|body| in_code(body, with_clauses));
    definition.contract.terms(&mut |term| found |= with_clauses && in_term(term));
    found
}
