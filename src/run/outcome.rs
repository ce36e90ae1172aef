//! How a run ends.

use super::environment::Frame;
use super::linker::Reference;
use super::value::Value;
use crate::core::{Home, Local, Symbol};
use crate::source::Span;
use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

pub enum Outcome {
    Returns(Value),
    Raises(Rc<Raised>),
    /// The arguments break the function's own precondition, or the invariant of their type.
    Rejects(Box<Failure>),
    Fails(Box<Failure>),
    /// Why, as a clause with no capital or full stop.
    CannotRun(Cow<'static, str>),
    OutOfBudget(Resource),
}

/// Why an evaluation gave no value.
#[derive(Clone)]
pub enum Stop {
    Raised(Rc<Raised>),
    Failed(Box<Failure>),
    /// A library function was given arguments that it does not take. Its caller knows the place.
    OutOfDomain,
    /// Code cannot run, or a term is undecided.
    Unknown(Cow<'static, str>),
    Exhausted(Resource),
}

pub type Result<T> = std::result::Result<T, Stop>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Steps,
    Memory,
    Depth,
}

pub struct Raised {
    pub exception: ExceptionIdentity,
    pub payload: Option<Value>,
}

#[derive(Clone, PartialEq)]
pub struct ExceptionIdentity {
    pub reference: Reference,
    /// Tells apart the evaluations of one `let exception`. It is 0 for a global exception.
    pub generation: u64,
}

/// A goal that is false in this run.
#[derive(Clone)]
pub struct Failure {
    pub goal: Goal,
    /// The call, the loop or the operation at which it is due.
    pub place: Span,
    /// The global function that has to prove it. `None` if that is whoever made the first call.
    pub item: Option<Reference>,
    pub clause: Option<Span>,
    /// It is an invariant, and false before the first step.
    pub is_at_start: bool,
    /// The user did not write the clause.
    pub is_derived: bool,
    /// The consumer after which an invariant is false.
    pub consumer: Option<Span>,
    /// The exception that escapes.
    pub escaped: Option<Symbol>,
    /// The innermost conjunct of the clause that is to blame, or the clause.
    pub conjunct: Option<Span>,
    /// The smallest part of that.
    pub atom: Option<Span>,
    /// The values of its two sides, if it compares them.
    pub sides: Vec<Value>,
    /// The quantified variables around that part, with the values that make it false.
    pub witnesses: Vec<(Local, Value)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub kind: GoalKind,
    /// The global function, iterator or type whose clause it is.
    pub owner: Option<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GoalKind {
    Assertion,
    Match,
    Division,
    Overflow,
    Precondition,
    Checks,
    Postcondition,
    Raises,
    UnlistedException,
    TypeInvariant,
    LoopInvariant,
    IterationInvariant,
    Permitted,
    Complete,
    Collection,
    Accumulator,
    Index,
    /// An iterator's implementation lets the exceptions of its consumer through.
    PassThrough,
    Variant,
    Lemma,
}

impl GoalKind {
    pub fn of(self, owner: &Symbol) -> Goal {
        Goal { kind: self, owner: Some(owner.clone()) }
    }
}

impl From<GoalKind> for Goal {
    fn from(kind: GoalKind) -> Goal {
        Goal { kind, owner: None }
    }
}

impl Stop {
    pub fn unknown(reason: impl Into<Cow<'static, str>>) -> Stop {
        Stop::Unknown(reason.into())
    }

    /// For a value that the logic leaves open, where a definite one is needed.
    pub fn unspecified() -> Stop {
        Stop::unknown("it depends on a value that nothing is known about")
    }

    pub fn failed(goal: impl Into<Goal>, place: Span) -> Stop {
        Stop::Failed(Box::new(Failure {
            goal: goal.into(),
            place,
            item: None,
            clause: None,
            is_at_start: false,
            is_derived: false,
            consumer: None,
            escaped: None,
            conjunct: None,
            atom: None,
            sides: Vec::new(),
            witnesses: Vec::new(),
        }))
    }

    /// Says more of a failure that is not yet any function's.
    pub fn detailed(mut self, change: impl FnOnce(&mut Failure)) -> Stop {
        if let Stop::Failed(failure) = &mut self
            && failure.item.is_none()
        {
            change(failure);
        }
        self
    }

    /// Gives a failure that is not yet any function's to that of `frame`.
    pub fn within(self, frame: &Frame) -> Stop {
        self.detailed(|failure| {
            let instance = frame.instance.clone();
            failure.item = frame.item.clone().map(|symbol| Reference { symbol, instance });
        })
    }

    /// Turns a library function's refusal of its arguments into its failed precondition.
    pub fn at(self, callee: &Reference, place: Span) -> Stop {
        match self {
            Stop::OutOfDomain => Stop::failed(GoalKind::Precondition.of(&callee.symbol), place),
            other => other,
        }
    }

    /// Raises an exception of the library, which the WhyML module `theory` declares.
    pub fn raise(theory: &str, path: &str, payload: Option<Value>) -> Stop {
        let name = path.rsplit('.').next().unwrap_or(path);
        let symbol = Symbol::new(Home::Theory(theory.into()), name.into(), path.into());
        let exception = ExceptionIdentity { reference: Reference::global(&symbol), generation: 0 };
        Stop::Raised(Rc::new(Raised { exception, payload }))
    }

    pub fn not_found() -> Stop {
        Stop::raise("Builtin", "Not_found", None)
    }
}

/// `None` if a term is undecided. Whatever goes wrong in a term only leaves it so.
pub fn decided<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(stop @ Stop::Exhausted(_)) => Err(stop),
        Err(_) => Ok(None),
    }
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Outcome {
        match stop {
            Stop::Raised(raised) => Outcome::Raises(raised),
            Stop::Failed(failure) => Outcome::Fails(failure),
            Stop::OutOfDomain => Outcome::CannotRun("a logical function has no value here".into()),
            Stop::Unknown(reason) => Outcome::CannotRun(reason),
            Stop::Exhausted(resource) => Outcome::OutOfBudget(resource),
        }
    }
}

impl fmt::Display for Resource {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Resource::Steps => "steps",
            Resource::Memory => "memory",
            Resource::Depth => "depth",
        })
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self.kind {
            GoalKind::Assertion => "assertion",
            GoalKind::Match => "match",
            GoalKind::Division => "division",
            GoalKind::Overflow => "overflow",
            GoalKind::Precondition => "precondition",
            GoalKind::Checks => "checks clause",
            GoalKind::Postcondition => "postcondition",
            GoalKind::Raises => "raises clause",
            GoalKind::UnlistedException => "unlisted exception",
            GoalKind::TypeInvariant => "type invariant",
            GoalKind::LoopInvariant => "loop invariant",
            GoalKind::IterationInvariant => "iteration invariant",
            GoalKind::Permitted => "permitted",
            GoalKind::Complete => "complete",
            GoalKind::Collection => "collection",
            GoalKind::Accumulator => "accumulator",
            GoalKind::Index => "index",
            GoalKind::PassThrough => "consumer's exception",
            GoalKind::Variant => "variant",
            GoalKind::Lemma => "lemma",
        })?;
        self.owner.iter().try_for_each(|owner| write!(formatter, " of {}", owner.path))
    }
}
