//! What a symbolic run learns of one loop, iteration or local recursion.

use super::state::{PathFact, Store};
use super::visit::replaced;
use crate::core::*;

/// Something that must hold at some point of the run.
pub struct Goal {
    pub claim: Term,
    /// The tests on the way to it.
    pub tests: Vec<PathFact>,
    pub time: usize,
    /// It is a postcondition or an assertion, and not the precondition of a call.
    pub is_final: bool,
    pub raises: Option<Symbol>,
}

/// A value that differs from step to step.
#[derive(Clone)]
pub struct Variable {
    /// At the start of any step.
    pub now: Term,
    pub first: Term,
    /// At the start of the step after.
    pub next: Term,
}

/// An accumulator, a parameter or a place, with the symbol for its value.
#[derive(Clone)]
pub struct Location {
    pub name: Term,
    pub value: Variable,
}

/// The elements that an iteration goes through.
pub struct Traversal {
    /// Before the step.
    pub visited: Term,
    pub element: Term,
    /// What `visited` is at the end: a sequence, or the set of its elements.
    pub source: Option<Term>,
    /// How many elements there are.
    pub count: Option<Term>,
}

/// The first call of a local function from outside it.
pub struct Outcome {
    pub result: Term,
    /// Each place that it writes, and the symbol for what is there afterwards.
    pub places: Vec<(Term, Term)>,
    /// The results and states with which the body returns without calling itself.
    pub returns: Vec<(Term, Store)>,
    pub is_tail_recursive: bool,
}

pub struct SelfCall {
    pub tests: Vec<Term>,
    /// For each location.
    pub values: Vec<Term>,
    /// The symbols for its result and for what it writes.
    pub outputs: Vec<Term>,
}

pub struct Repetition<'c> {
    /// A loop, or the group of `function`.
    pub code: &'c Code,
    pub function: Option<(&'c Local, &'c Definition)>,
    /// It has no invariant, or no contract.
    pub lacks_invariant: bool,
    pub start: usize,
    pub end: usize,
    /// The repetitions around it, the innermost last.
    pub around: Vec<usize>,
    pub locations: Vec<Location>,
    /// The locations' values, with tuples and records taken apart.
    pub variables: Vec<Variable>,
    /// The parameters that each recursive call passes on, and their values.
    pub constants: Vec<(Term, Term)>,
    /// They hold in each step that another one follows.
    pub guards: Vec<Term>,
    /// The last value of a `for` loop's index.
    pub last: Option<Term>,
    pub traversal: Option<Traversal>,
    /// What is known just before it.
    pub facts: Vec<PathFact>,
    /// The invariants or preconditions that it has already.
    pub written: Vec<Term>,
    /// At the start of a step.
    pub store: Store,
    /// The variables in scope, with their values.
    pub names: Vec<(Local, Term)>,
    pub calls: Vec<SelfCall>,
    pub outcome: Option<Outcome>,
}

impl Repetition<'_> {
    /// Whether `term` may differ from step to step.
    pub fn varies(&self, term: &Term) -> bool {
        term.contains(&|part| {
            let is_given = |owner: &Term| match &*part.kind {
                TermKind::Call(_, arguments) => arguments.contains(owner),
                _ => false,
            };
            self.locations.iter().any(|location| match &*location.name.kind {
                _ if location.value.now == *part => true,
                TermKind::Field(owner, _) => is_given(owner),
                _ => false,
            }) || self.traversal.as_ref().is_some_and(|traversal| traversal.element == *part)
        })
    }

    pub fn at_first(&self, term: &Term) -> Term {
        self.moved(term, &|variable| &variable.first)
    }

    pub fn at_next(&self, term: &Term) -> Term {
        self.moved(term, &|variable| &variable.next)
    }

    fn moved(&self, term: &Term, to: &dyn Fn(&Variable) -> &Term) -> Term {
        let all =
            self.variables.iter().chain(self.locations.iter().map(|location| &location.value));
        replaced(term, &all.map(|it| (it.now.clone(), to(it).clone())).collect::<Vec<_>>())
    }
}
