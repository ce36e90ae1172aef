//! The library's iterators: which elements each visits, in which order, and what it builds.

use super::no_native;
use super::tree::Tree;
use crate::run::iteration::Traversal;
use crate::run::linker::Reference;
use crate::run::machine::Machine;
use crate::run::outcome::{Result, Stop};
use crate::run::value::Value;

/// Every other name is refused, so that a new contract cannot run with the wrong order.
const KNOWN: &str = "init iter iteri fold fold_left fold_right map mapi rev_map concat_map filter \
    find_all filteri filter_map for_all exists iter2 map2 fold_left2 for_all2 exists2";

impl Machine<'_> {
    pub(in crate::run) fn native_iteration(
        &mut self,
        iterator: &Reference,
        collection: &Value,
        traversal: &Traversal,
    ) -> Result<Value> {
        let (module, name) = self.module_and_name(&iterator.symbol);
        if !KNOWN.split(' ').any(|known| known == name) {
            return Err(no_native(module, name));
        }
        let mut answers = Vec::new();
        let (count, element) = self.source(module, name, collection)?;
        for index in 0..count {
            let index = if name == "fold_right" { count - 1 - index } else { index };
            let answer = self.visit(traversal, element(index)?)?;
            answers.extend(matches!(module, "Set" | "Map").then_some(answer));
            if traversal.has_stopped() {
                break;
            }
        }
        if let Some(result) = traversal.plain_result()? {
            return Ok(result);
        }
        let results = self.elements(&traversal.accumulated()?)?;
        match (module, name) {
            ("List", "rev_map") => self.list(results.into_iter().rev().collect()),
            ("List", "concat_map") => self.joined(&results).and_then(|all| self.list(all)),
            ("List", _) => self.list(results),
            ("Array", _) => self.array(results),
            ("String", _) => self.string_of(&results),
            ("Option", _) => Ok(Value::option(results.into_iter().next())),
            _ => self.rebuild(iterator, collection.tree()?, answers).map(Value::Tree),
        }
    }

    /// How many elements there are, and how to get each.
    fn source(&mut self, module: &str, name: &str, collection: &Value) -> Result<(usize, Source)> {
        let pair = |(key, value)| Value::pair(key, value);
        let elements: Vec<Value> = match module {
            _ if name == "init" => {
                return Ok((collection.natural()?, Box::new(|index| Ok(Value::count(index)))));
            }
            "Array" if name.ends_with('2') => {
                let (count, left) = array_source(collection.field(0)?)?;
                let (other_count, right) = array_source(collection.field(1)?)?;
                let both = move |index| Ok(Value::pair(left(index)?, right(index)?));
                return if count == other_count {
                    Ok((count, Box::new(both)))
                } else {
                    Err(Stop::OutOfDomain)
                };
            }
            "Array" => return array_source(collection.clone()),
            "List" if name.ends_with('2') => {
                self.zipped(&collection.field(0)?, &collection.field(1)?)?
            }
            "Hashtbl" => {
                let table = collection.table()?.borrow();
                self.work(table.footprint())?;
                table.bindings().into_iter().map(pair).collect()
            }
            "Set" | "Map" => {
                let bindings = collection.tree()?.listed(matches!(name, "for_all" | "exists"));
                self.allocate(bindings.len())?;
                let element = |(key, value)| match (module, name) {
                    ("Set", _) => key,
                    (_, "map") => value,
                    _ => pair((key, value)),
                };
                bindings.into_iter().map(element).collect()
            }
            _ => self.elements(collection)?,
        };
        Ok((elements.len(), Box::new(move |index| Ok(elements[index].clone()))))
    }

    /// The result of a map or filter of a tree, from the consumer's answer for each binding.
    fn rebuild(&mut self, iterator: &Reference, tree: &Tree, answers: Vec<Value>) -> Result<Tree> {
        let mut answers = answers.into_iter();
        let mut next = || answers.next().ok_or_else(Stop::unspecified);
        match self.module_and_name(&iterator.symbol) {
            (_, "filter") => tree.filter(&mut || next()?.boolean()),
            ("Map", "filter_map") => tree.filter_map(&mut |_| next()?.content()),
            ("Map", _) => tree.map_values(&mut |_| next()),
            (_, name) => {
                let image = |it: Value| if name == "map" { Ok(Some(it)) } else { it.content() };
                let images = answers.map(image).collect::<Result<Vec<_>>>()?;
                self.ordered_operations(iterator)?.image(tree, &mut images.into_iter())
            }
        }
    }
}

type Source = Box<dyn Fn(usize) -> Result<Value>>;

/// OCaml reads each cell when its turn comes.
fn array_source(array: Value) -> Result<(usize, Source)> {
    let count = array.cells()?.borrow().len();
    Ok((count, Box::new(move |index| Ok(array.cells()?.borrow()[index].clone()))))
}
