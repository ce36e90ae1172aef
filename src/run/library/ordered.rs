//! The instances of `Set.Make` and `Map.Make`, but for their iterators.

use super::tree::{Binding, Tree};
use super::{found, no_native};
use crate::run::environment::Environment;
use crate::run::integer::Integer;
use crate::run::linker::{Reference, no_body};
use crate::run::machine::Machine;
use crate::run::outcome::{Result, decided};
use crate::run::value::{Shape, Value};
use std::cmp::Ordering;
use std::slice::from_ref;

/// What a node takes, in values. Each comparison leads to about one new node.
const NODE_SIZE: usize = 4;

/// Up to this many elements, `of_list` adds one after the other.
const FEW_ELEMENTS: usize = 5;

/// The machine, with the order of one instance.
pub struct OrderedOperations<'m, 'l> {
    pub machine: &'m mut Machine<'l>,
    compare: Value,
    is_map: bool,
}

impl<'l> Machine<'l> {
    pub(super) fn ordered_operations(
        &mut self,
        function: &Reference,
    ) -> Result<OrderedOperations<'_, 'l>> {
        let ordered = self.linker.ordered(&function.symbol);
        let ordered = ordered.ok_or_else(|| no_body(&function.symbol))?;
        let compare = self.term(&ordered.compare, &Environment::new(&function.instance))?;
        Ok(OrderedOperations { machine: self, compare, is_map: ordered.is_map })
    }
}

fn member(element: &Value) -> Binding {
    (element.clone(), Value::Bool(true))
}

impl OrderedOperations<'_, '_> {
    pub fn set_function(&mut self, name: &str, given: &[Value]) -> Result<Value> {
        Ok(Value::Tree(match (name, given) {
            ("singleton", [element]) => Tree::leaf(&member(element)),
            ("add", [element, set]) => self.add(element, set.tree()?)?,
            ("union", [left, right]) => self.union(None, left.tree()?, right.tree()?)?,
            ("inter", [left, right]) => self.select(true, left.tree()?, right.tree()?)?,
            ("diff", [left, right]) => self.select(false, left.tree()?, right.tree()?)?,
            ("of_list", [list]) => self.of_list(list)?,
            ("disjoint" | "subset", [left, right]) => {
                let against = self.select(name == "disjoint", left.tree()?, right.tree()?)?;
                return Ok(Value::Bool(against.root().is_none()));
            }
            ("compare" | "equal", [left, right]) => {
                let answer = self.lexicographic(left.tree()?, right.tree()?)?;
                let is_equal = answer == Integer::ZERO;
                return Ok(if name == "equal" {
                    Value::Bool(is_equal)
                } else {
                    Value::Int(answer)
                });
            }
            ("split", [element, set]) => {
                let (below, present, above) = self.split(element, set.tree()?)?;
                let present = Value::Bool(present.is_some());
                let parts = vec![Value::Tree(below), present, Value::Tree(above)];
                return self.machine.block(Shape::Tuple, parts);
            }
            ("partition", [test, set]) => {
                let mut side = |wanted: bool| {
                    let kept = set.tree()?.filter_map(&mut |(element, value)| {
                        self.machine.allocate(NODE_SIZE)?;
                        let holds = self.machine.apply(test, from_ref(element))?.boolean()?;
                        Ok((holds == wanted).then(|| value.clone()))
                    });
                    kept.map(Value::Tree)
                };
                return Ok(Value::pair(side(true)?, side(false)?));
            }
            _ => return self.common_function(name, given),
        }))
    }

    pub fn map_function(&mut self, name: &str, given: &[Value]) -> Result<Value> {
        Ok(Value::Tree(match (name, given) {
            ("singleton", [key, value]) => Tree::leaf(&(key.clone(), value.clone())),
            ("add", [key, value, map]) => self.set(key, Some(value), map.tree()?)?,
            ("update", [key, function, map]) => {
                let before = self.find(key, map.tree()?)?.map(|(_, value)| value.clone());
                let after = self.machine.apply(function, &[Value::option(before)])?.content()?;
                self.set(key, after.as_ref(), map.tree()?)?
            }
            ("union", [merge, left, right]) => {
                self.union(Some(merge), left.tree()?, right.tree()?)?
            }
            ("equal", [same, left, right]) => {
                let (left, right) = (left.tree()?.bindings(), right.tree()?.bindings());
                self.machine.work(left.len() + right.len())?;
                let mut is_equal = left.len() == right.len();
                for ((left_key, x), (right_key, y)) in left.into_iter().zip(right) {
                    is_equal = is_equal
                        && self.order(&left_key, &right_key)?.is_eq()
                        && self.machine.apply(same, &[x, y])?.boolean()?;
                }
                return Ok(Value::Bool(is_equal));
            }
            _ => return self.common_function(name, given),
        }))
    }

    fn common_function(&mut self, name: &str, given: &[Value]) -> Result<Value> {
        match (name.trim_end_matches("_opt"), given) {
            ("empty", []) => Ok(Value::Tree(Tree::EMPTY)),
            ("is_empty", [whole]) => Ok(Value::Bool(whole.tree()?.root().is_none())),
            ("mem", [key, whole]) => Ok(Value::Bool(self.find(key, whole.tree()?)?.is_some())),
            ("remove", [key, whole]) => self.set(key, None, whole.tree()?).map(Value::Tree),
            ("find", [key, whole]) => {
                let binding = self.find(key, whole.tree()?)?.cloned();
                found(name, binding.map(|(key, value)| if self.is_map { value } else { key }))
            }
            ("cardinal" | "elements" | "bindings", [whole]) => {
                let all: Vec<_> = whole.tree()?.bindings().iter().map(|it| self.item(it)).collect();
                self.machine.work(all.len())?;
                if name == "cardinal" {
                    Ok(Value::count(all.len()))
                } else {
                    self.machine.list(all)
                }
            }
            ("min_elt" | "min_binding" | "choose", [whole]) => {
                found(name, whole.tree()?.least().map(|binding| self.item(binding)))
            }
            ("max_elt" | "max_binding", [whole]) => {
                found(name, whole.tree()?.greatest().map(|binding| self.item(binding)))
            }
            _ => Err(no_native(if self.is_map { "Map" } else { "Set" }, name)),
        }
    }

    /// An element of a set, or a binding of a map, as code sees it.
    fn item(&self, (key, value): &Binding) -> Value {
        if self.is_map { Value::pair(key.clone(), value.clone()) } else { key.clone() }
    }

    /// What the instance's `compare` answers.
    fn answer(&mut self, left: &Value, right: &Value) -> Result<Integer> {
        self.machine.allocate(NODE_SIZE)?;
        let items = [left, right].map(|key| self.item(&member(key)));
        self.machine.apply(&self.compare, &items)?.integer().cloned()
    }

    fn order(&mut self, left: &Value, right: &Value) -> Result<Ordering> {
        Ok(self.answer(left, right)?.cmp(&Integer::ZERO))
    }

    fn lexicographic(&mut self, left: &Tree, right: &Tree) -> Result<Integer> {
        let (left, right) = (left.keys(), right.keys());
        self.machine.work(left.len() + right.len())?;
        for (left, right) in left.iter().zip(&right) {
            let answer = self.answer(left, right)?;
            if answer != Integer::ZERO {
                return Ok(answer);
            }
        }
        Ok(Integer::Small(left.len().cmp(&right.len()) as i64))
    }

    fn find<'t>(&mut self, key: &Value, tree: &'t Tree) -> Result<Option<&'t Binding>> {
        let Some(node) = tree.root() else { return Ok(None) };
        match self.order(key, &node.binding.0)? {
            Ordering::Equal => Ok(Some(&node.binding)),
            Ordering::Less => self.find(key, &node.left),
            Ordering::Greater => self.find(key, &node.right),
        }
    }

    /// Binds `key` to `value`, or removes it. A set keeps the element that it has.
    fn set(&mut self, key: &Value, value: Option<&Value>, tree: &Tree) -> Result<Tree> {
        let binding = || value.map(|value| (key.clone(), value.clone()));
        let Some(node) = tree.root() else {
            return Ok(binding().as_ref().map_or(Tree::EMPTY, Tree::leaf));
        };
        let (left, own, right) = (&node.left, &node.binding, &node.right);
        Ok(match self.order(key, &own.0)? {
            Ordering::Less => Tree::balanced(&self.set(key, value, left)?, own, right),
            Ordering::Greater => Tree::balanced(left, own, &self.set(key, value, right)?),
            Ordering::Equal => match binding() {
                None => Tree::glue(left, right, Tree::balanced),
                Some(binding) if self.is_map => Tree::node(left, &binding, right),
                Some(_) => tree.clone(),
            },
        })
    }

    fn add(&mut self, element: &Value, set: &Tree) -> Result<Tree> {
        self.set(element, Some(&member(element).1), set)
    }

    /// What lies below `key`, its value, and what lies above it.
    fn split(&mut self, key: &Value, tree: &Tree) -> Result<(Tree, Option<Value>, Tree)> {
        let Some(node) = tree.root() else { return Ok((Tree::EMPTY, None, Tree::EMPTY)) };
        Ok(match self.order(key, &node.binding.0)? {
            Ordering::Equal => {
                (node.left.clone(), Some(node.binding.1.clone()), node.right.clone())
            }
            Ordering::Less => {
                let (below, value, above) = self.split(key, &node.left)?;
                (below, value, Tree::join(&above, &node.binding, &node.right))
            }
            Ordering::Greater => {
                let (below, value, above) = self.split(key, &node.right)?;
                (Tree::join(&node.left, &node.binding, &below), value, above)
            }
        })
    }

    /// The root of the higher tree splits the other. `merge` settles the keys that two maps share.
    fn union(&mut self, merge: Option<&Value>, left: &Tree, right: &Tree) -> Result<Tree> {
        let is_left_higher = left.height() >= right.height();
        let (high, low) = if is_left_higher { (left, right) } else { (right, left) };
        let (Some(root), Some(low_root)) = (high.root(), low.root()) else {
            return Ok(high.clone());
        };
        if !self.is_map && low.height() == 1 {
            return self.add(&low_root.binding.0, high);
        }
        let (key, own) = &root.binding;
        let (below, other, above) = self.split(key, low)?;
        let mut unite = |of_high: &Tree, of_low: &Tree| match is_left_higher {
            true => self.union(merge, of_high, of_low),
            false => self.union(merge, of_low, of_high),
        };
        let (below, above) = (unite(&root.left, &below)?, unite(&root.right, &above)?);
        let value = match merge.zip(other) {
            Some((merge, other)) => {
                let (x, y) =
                    if is_left_higher { (own.clone(), other) } else { (other, own.clone()) };
                self.machine.apply(merge, &[key.clone(), x, y])?.content()?
            }
            None => Some(own.clone()),
        };
        Ok(Tree::join_optional(&below, value.map(|value| (key.clone(), value)).as_ref(), &above))
    }

    /// The elements of `left` that are in `right`, or those that are not.
    fn select(&mut self, shared: bool, left: &Tree, right: &Tree) -> Result<Tree> {
        let (Some(root), Some(_)) = (left.root(), right.root()) else {
            return Ok(if shared { Tree::EMPTY } else { left.clone() });
        };
        let (below, present, above) = self.split(&root.binding.0, right)?;
        let below = self.select(shared, &root.left, &below)?;
        let above = self.select(shared, &root.right, &above)?;
        let kept = (present.is_some() == shared).then_some(&root.binding);
        Ok(Tree::join_optional(&below, kept, &above))
    }

    fn of_list(&mut self, list: &Value) -> Result<Tree> {
        let elements = self.machine.elements(list)?;
        if elements.len() <= FEW_ELEMENTS {
            return elements.iter().try_fold(Tree::EMPTY, |set, element| self.add(element, &set));
        }
        self.machine.allocate(NODE_SIZE * elements.len())?;
        let compare = &self.compare;
        let sorted =
            self.machine.merge_sort(elements, true, &mut |it, x, y| it.sign(compare, x, y))?;
        Ok(Tree::of_sorted(&sorted.iter().map(member).collect::<Vec<_>>()))
    }

    /// The set of `images`, which holds what became of each element of `set`, in order.
    pub fn image(
        &mut self,
        set: &Tree,
        images: &mut dyn Iterator<Item = Option<Value>>,
    ) -> Result<Tree> {
        let Some(node) = set.root() else { return Ok(Tree::EMPTY) };
        let left = self.image(&node.left, images)?;
        let own = images.next().flatten();
        let right = self.image(&node.right, images)?;
        if let Some(own) = own.as_ref().filter(|_| left.is(&node.left) && right.is(&node.right))
            && decided(self.machine.physically_equal(own, &node.binding.0))? == Some(true)
        {
            return Ok(set.clone());
        }
        match (own, left.root(), right.least()) {
            (Some(own), ..) => self.join_unordered(&left, &own, &right),
            (None, Some(_), Some((least, _))) => {
                self.join_unordered(&left, least, &right.without_least())
            }
            _ => Ok(Tree::glue(&left, &right, Tree::join)),
        }
    }

    fn join_unordered(&mut self, left: &Tree, element: &Value, right: &Tree) -> Result<Tree> {
        if left.greatest().map_or(Ok(Ordering::Less), |(it, _)| self.order(it, element))?.is_lt()
            && right.least().map_or(Ok(Ordering::Less), |(it, _)| self.order(element, it))?.is_lt()
        {
            return Ok(Tree::join(left, &member(element), right));
        }
        let right = self.add(element, right)?;
        self.union(None, left, &right)
    }
}
