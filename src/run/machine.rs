//! The state of one run, and its budget.

use super::calls::Global;
use super::deviation::Deviation;
use super::linker::{Linker, Reference};
use super::observations::Observations;
use super::outcome::{Goal, Resource, Result, Stop};
use super::snapshot::Snapshot;
use super::value::Value;
use super::variants::Active;
use crate::core::{Integers, LocalId, Provenance};
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The stack that a run may take, whatever its budget. The threads of a build have more.
const STACK_BYTES: usize = 192 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub integers: Integers,
    pub order: Order,
    /// Whether calls, loops and iterations check their clauses.
    pub contracts: bool,
    pub budget: Budget,
    pub fidelity: Fidelity,
}

/// How closely a run must match what OCaml would do with the same call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fidelity {
    /// Top-level code that cannot be run is taken to do nothing.
    Loose,
    /// State that such code may have changed cannot be read. What the library promises is not
    /// checked, and neither are the goals in the body of a trusted function.
    Exact,
    /// Also, a false goal does what it does in OCaml: it raises, or wraps around.
    Unchecked,
}

/// In which order operands, and the values of one `let`, run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    LeftToRight,
    RightToLeft,
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub steps: usize,
    /// How many values may be allocated in all.
    pub memory: usize,
    /// How deep evaluations may nest. A call takes a few levels, and a tail call does too.
    pub depth: usize,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { steps: 10_000_000, memory: 20_000_000, depth: 20_000 }
    }
}

/// How often the clauses of one goal were checked and not found false.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub found_true: u64,
    pub undecided: u64,
}

pub struct Machine<'l> {
    pub(super) linker: &'l Linker<'l>,
    pub(super) options: Options,
    left: Budget,
    stack_start: usize,
    pub(super) globals: FxHashMap<Reference, Global>,
    /// A term is being evaluated, so integers are unbounded and no contract is checked.
    pub(super) in_term: bool,
    /// Under `old`, the state in which globals are read.
    pub(super) past: Option<Rc<Snapshot>>,
    /// Whether a function says `old`, by the variable of its result.
    pub(super) says_old: FxHashMap<LocalId, bool>,
    pub(super) exceptions_made: u64,
    pub tallies: FxHashMap<Goal, Tally>,
    /// For each guess that a run has decided, whether it always held. Restarts keep them.
    pub guesses: FxHashMap<usize, bool>,
    /// Clauses that may be false without ending the run.
    pub excused: Vec<(Goal, Span)>,
    /// Whether a trusted function may break its contract without ending the run.
    pub excuses_trusted: bool,
    pub deviation: Option<Deviation>,
    pub observations: Observations,
    /// The calls under way that may have a variant, the innermost last.
    pub(super) active: Vec<Active>,
    /// The uses of inductive predicates that are being decided.
    pub(super) deciding: Vec<(Reference, Value)>,
    /// Whether top-level code that was not run may have changed the globals.
    pub(super) globals_are_uncertain: bool,
    /// The globals whose whole state the input has set.
    pub(super) assigned: FxHashSet<Reference>,
    /// Whether a global may have changed since the program started.
    pub(super) is_stale: bool,
    steps_before: usize,
}

impl<'l> Machine<'l> {
    /// Starts the program: its globals are fresh, and their initialisers have run.
    pub fn new(linker: &'l Linker<'l>, options: Options) -> Machine<'l> {
        let mut machine = Machine {
            linker,
            options,
            left: options.budget,
            stack_start: stack_position(),
            globals: FxHashMap::default(),
            in_term: false,
            past: None,
            says_old: FxHashMap::default(),
            exceptions_made: 0,
            tallies: FxHashMap::default(),
            guesses: FxHashMap::default(),
            excused: Vec::new(),
            excuses_trusted: false,
            deviation: None,
            observations: Observations::default(),
            active: Vec::new(),
            deciding: Vec::new(),
            globals_are_uncertain: false,
            assigned: FxHashSet::default(),
            is_stale: false,
            steps_before: 0,
        };
        machine.initialise_globals();
        machine
    }

    /// Makes it as it was when the program had started, with a full budget.
    pub fn restart(&mut self) {
        if self.is_stale {
            self.refill();
            self.globals.clear();
            self.assigned.clear();
            self.initialise_globals();
        }
        self.refill();
        self.tallies.clear();
        self.observations = Observations::default();
    }

    fn refill(&mut self) {
        (self.steps_before, self.left) = (self.steps_taken(), self.options.budget);
    }

    /// In all its runs.
    pub fn steps_taken(&self) -> usize {
        self.steps_before + self.options.budget.steps - self.left.steps
    }

    /// Sets the steps of each later run.
    pub fn allow_steps(&mut self, steps: usize) {
        self.steps_before = self.steps_taken();
        self.options.budget.steps = steps;
        self.left = self.options.budget;
    }

    pub(super) fn checks_contracts(&self) -> bool {
        self.options.contracts && !self.in_term
    }

    /// Whether the promises of a function or an iterator of this provenance are checked.
    pub(super) fn checks_promises(&self, provenance: Provenance) -> bool {
        self.checks_contracts()
            && match provenance {
                Provenance::Library => self.options.fidelity == Fidelity::Loose,
                Provenance::Trusted => !self.excuses_trusted,
                _ => true,
            }
    }

    pub(super) fn work(&mut self, steps: usize) -> Result<()> {
        spend(&mut self.left.steps, steps, Resource::Steps)
    }

    pub(super) fn memory_left(&self) -> usize {
        self.left.memory
    }

    /// Pays for `values` new values, and for writing them.
    pub(super) fn allocate(&mut self, values: usize) -> Result<()> {
        spend(&mut self.left.memory, values, Resource::Memory)?;
        self.work(values / 8)
    }

    /// Takes one step, one level down. Every recursion of the interpreter goes through here.
    pub(super) fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.work(1)?;
        if self.left.depth == 0 || self.stack_start.abs_diff(stack_position()) > STACK_BYTES {
            return Err(Stop::Exhausted(Resource::Depth));
        }
        self.left.depth -= 1;
        let result = run(self);
        self.left.depth += 1;
        result
    }

    /// Runs `run` with the meaning of terms.
    pub(super) fn logically<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.in_term, true);
        let result = run(self);
        self.in_term = outer;
        result
    }
}

fn spend(left: &mut usize, amount: usize, resource: Resource) -> Result<()> {
    let Some(rest) = left.checked_sub(amount) else { return Err(Stop::Exhausted(resource)) };
    *left = rest;
    Ok(())
}

fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
