//! Ties a generated WhyML file to the OCaml that it came from.

use crate::source::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SourceMap {
    /// Every top-level WhyML declaration that can give Why3 a goal, in the file's order.
    pub proofs: Vec<Proof>,
    /// Marked pieces of text. They nest; the innermost around a position explains it.
    pub sites: Vec<Site>,
}

/// A position in generated text: lines count from 1 and columns from 0, as in Why3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TextPosition {
    pub line: u32,
    pub column: u32,
}

/// One WhyML declaration. Each function of a recursive group has its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub module: String,
    /// Why3's name for its goal, with its scope: `total'vc`, `S_fold.next'vc`, `some_lemma`.
    pub goal: String,
    pub first_line: u32,
    pub last_line: u32,
    /// The OCaml item that it belongs to, such as `Make.total`.
    pub item: String,
    pub span: Span,
    pub kind: ProofKind,
    /// Its goal is proved elsewhere, in a functor or behind a signature, and is not run again.
    pub inherited: bool,
    /// It calls an iterator that has no invariant, written or inferred, at these places.
    pub bare_iterations: Vec<(Span, String)>,
    /// The line where its body starts, and a digest that stands for the body to callers.
    pub private_body: Option<(u32, [u8; 32])>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ProofKind {
    Function,
    /// Later goals may use it as a fact: a lemma, or a function that terms can call.
    Fact,
    /// A type's invariant has an inhabitant.
    Inhabitant,
    /// Some value meets the postcondition of a global whose initialiser may not return.
    Initialiser,
    Start,
    Progress,
    Consistency,
    /// In a probe file: the item's preconditions imply `false`. A proof of it is a failure.
    VacuousPrecondition,
    /// In a probe file: the axioms imply `false`. A proof of it is a failure.
    VacuousAxioms,
}

impl ProofKind {
    /// Whether it is about the user's own code or statement, and not a goal that we add.
    pub fn is_written(self) -> bool {
        matches!(self, ProofKind::Function | ProofKind::Fact)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    pub start: TextPosition,
    pub end: TextPosition,
    pub origin: Origin,
}

/// What a piece of generated text stands for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub span: Span,
    pub kind: SiteKind,
    /// The consumer, for an iteration's invariants.
    pub related: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SiteKind {
    /// Code with no obligation of its own. It locates Why3's errors and type invariants.
    Code,
    /// A call of the named function, where its preconditions and variant are proved.
    Call(String),
    Postcondition,
    /// A clause of `raises` for the named exception.
    Raises(String),
    /// The named exception, which the contract does not list.
    Escapes(String),
    Checks,
    LoopInvariant,
    LoopVariant,
    /// The keyword of the pattern, such as `folds`.
    IterationInvariant(String),
    InferredInvariant,
    /// What the cursor loop keeps true by construction.
    CursorInvariant,
    Convergence,
    CollectionArgument,
    CollectionUnchanged,
    /// The building of a record whose type has an invariant.
    TypeInvariant,
    Assertion,
    Unreachable,
    PartialMatch,
    Division,
    Overflow,
    Lemma,
    /// In an iterator's implementation: a call of the consumer.
    Consume,
    /// In an iterator's implementation: `visited` is complete at the exit.
    Complete,
    /// In an iterator's implementation: the result is what was accumulated.
    Accumulated,
    /// In an iterator's implementation: a handler that can catch the consumer's exception.
    Swallows,
}
