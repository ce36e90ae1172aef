//! OCaml's standard library: every `val` of `templates/stdlib`, with OCaml's own behaviour.
//!
//! Arguments that a contract's `requires` rules out are refused with [`Stop::OutOfDomain`], whether
//! or not contracts are checked.

mod arrays;
mod hash;
mod iterators;
mod lists;
mod ordered;
mod scalars;
mod sorting;
mod tables;
mod tree;

pub use tables::Table;
pub use tree::Tree;

use super::linker::Reference;
use super::machine::Machine;
use super::outcome::{Result, Stop};
use super::value::{Otherwise, Value};
use crate::core::{Home, Symbol, TypeDeclaration};
use std::ops::Range;

impl Machine<'_> {
    pub(super) fn native(&mut self, function: &Reference, given: &[Value]) -> Result<Value> {
        match self.module_and_name(&function.symbol) {
            ("Set", name) => self.ordered_operations(function)?.set_function(name, given),
            ("Map", name) => self.ordered_operations(function)?.map_function(name, given),
            ("List", name) => self.list_function(name, given),
            ("Array", name) => self.array_function(name, given),
            ("String", name) => self.string_function(name, given),
            ("Char", name) => self.char_function(name, given),
            ("Hashtbl", name) => self.table_function(name, given),
            (module @ ("Queue" | "Stack"), name) => self.queue_function(module, name, given),
            (_, name) => self.operator(name, given),
        }
    }

    /// An application of a functor goes by the name of the library's module.
    fn module_and_name<'s>(&self, symbol: &'s Symbol) -> (&'s str, &'s str) {
        match self.linker.ordered(symbol) {
            Some(ordered) => (if ordered.is_map { "Map" } else { "Set" }, symbol.short_name()),
            None => symbol.path.rsplit_once('.').unwrap_or(("", &symbol.path)),
        }
    }

    /// A model of one of the library's abstract types.
    pub(super) fn model(
        &mut self,
        value: &Value,
        declaration: &TypeDeclaration,
        model: &Symbol,
    ) -> Result<Value> {
        let is_ordered = self.linker.ordered(&declaration.symbol).is_some();
        if !is_ordered && !matches!(declaration.symbol.home, Home::Theory(_)) {
            return Err(Stop::unknown(format!("the model `{}` cannot be computed", model.path)));
        }
        match (value, model.short_name()) {
            (Value::Table(table), name) => self.table_model(&table.borrow(), name),
            (Value::Tree(tree), "value") => {
                let bindings = tree.bindings();
                self.allocate(2 * bindings.len())?;
                Ok(Value::finite_function(bindings, Otherwise::Constant(Value::Unbound)))
            }
            (Value::Tree(tree), _) => self.sorted(tree.keys(), true),
            (_, "length") => Ok(Value::count(value.cells()?.borrow().len())),
            _ => Ok(Value::Sequence(value.cells()?.borrow().clone())),
        }
    }
}

fn no_native(module: &str, name: &str) -> Stop {
    Stop::unknown(format!("the interpreter lacks `{module}.{name}`"))
}

/// The `count` positions from `start`, which must lie below `length`.
fn slice(start: &Value, count: &Value, length: usize) -> Result<Range<usize>> {
    let start = start.natural()?;
    let end = start.checked_add(count.natural()?).filter(|end| *end <= length);
    Ok(start..end.ok_or(Stop::OutOfDomain)?)
}

/// What a search found, as an option if `name` ends in `_opt`, and else by raising `Not_found`.
fn found(name: &str, value: Option<Value>) -> Result<Value> {
    if name.ends_with("_opt") {
        Ok(Value::option(value))
    } else {
        value.ok_or_else(Stop::not_found)
    }
}
