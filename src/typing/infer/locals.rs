//! The names bound inside an item, as a list that deferred specifications can keep.

use crate::tree::{Expr, Local, Symbol, Type};
use crate::typing::environment::Frame;
use crate::typing::scope::Value;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Locals {
    names: List<(Rc<str>, Meaning)>,
    frames: List<Frame>,
}

#[derive(Clone)]
pub enum Meaning {
    Variable(Local),
    /// A local function with a contract or with recursion, which terms cannot call.
    Function(Local),
    /// A local definition that is typed again at each use, by its number.
    Scheme(usize),
    /// A variable, with the unknowns of its type that are new at each use.
    General(Local, Rc<[Type]>),
    /// A name that only terms see, for this term.
    Term(Expr),
    /// A function of the group being defined, and whether terms see it.
    Recursive(Value, bool),
    Exception(Symbol),
    /// A name that may not be used, and why.
    Forbidden(&'static str),
}

type List<T> = Option<Rc<Node<T>>>;

struct Node<T> {
    item: T,
    rest: List<T>,
}

fn items<T>(list: &List<T>) -> impl Iterator<Item = &T> {
    std::iter::successors(list.as_deref(), |node| node.rest.as_deref()).map(|node| &node.item)
}

impl Locals {
    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        self.names = Some(Rc::new(Node { item: (name.into(), meaning), rest: self.names.take() }));
    }

    pub fn bind_variable(&mut self, local: &Local) {
        self.bind(&local.name, Meaning::Variable(local.clone()));
    }

    /// Opens a module, whose names hide the variables for which `hides` answers.
    pub fn open(&mut self, frame: Frame, hides: impl Fn(&str) -> bool) {
        let kept: Vec<_> = items(&self.names).filter(|(name, _)| !hides(name)).cloned().collect();
        self.names = kept.into_iter().rfold(None, |rest, item| Some(Rc::new(Node { item, rest })));
        self.frames = Some(Rc::new(Node { item: frame, rest: self.frames.take() }));
    }

    /// The types of the variables and functions.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        items(&self.names).filter_map(|(_, meaning)| match meaning {
            Meaning::Variable(local) | Meaning::Function(local) | Meaning::General(local, _) => {
                Some(&local.ty)
            }
            Meaning::Recursive(value, _) => Some(&value.ty),
            _ => None,
        })
    }

    /// The latest first.
    pub fn all(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        items(&self.names).map(|(name, meaning)| (&**name, meaning))
    }

    /// The names that terms saw in `earlier`, and that were bound again since.
    pub fn rebound_since(&self, earlier: &Locals) -> Vec<String> {
        let added = self.all().take(self.all().count() - earlier.all().count());
        let rebound = added.filter(|(name, _)| earlier.find(name, true).is_some());
        rebound.map(|(name, _)| name.into()).collect()
    }

    pub fn opened(&self) -> Vec<Frame> {
        items(&self.frames).cloned().collect()
    }

    pub fn find(&self, name: &str, in_term: bool) -> Option<&Meaning> {
        let visible = |meaning: &Meaning| match meaning {
            Meaning::Term(_) => in_term,
            Meaning::Recursive(_, logical) => *logical || !in_term,
            _ => true,
        };
        items(&self.names)
            .find(|(bound, meaning)| **bound == *name && visible(meaning))
            .map(|(_, meaning)| meaning)
    }
}
