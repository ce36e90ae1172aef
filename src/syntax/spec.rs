//! The syntax tree of Gospel's clauses and declarations.

use super::ast::{Attributes, Expr, Label, Name, Path, Pattern, TypeExpr};
use crate::source::Span;

/// The contract of a function. Consecutive specification comments make one contract.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub header: Option<Header>,
    pub requires: Vec<Expr>,
    pub checks: Vec<Expr>,
    pub ensures: Vec<Expr>,
    /// One entry for each `raises` keyword, with its `|` cases.
    pub raises: Vec<Vec<RaisesCase>>,
    pub modifies: Vec<Expr>,
    pub consumes: Vec<Expr>,
    /// Lexicographic.
    pub variant: Vec<Expr>,
    pub pure: bool,
    pub diverges: bool,
    pub trusted: bool,
    /// The place of an `equivalent "…"` clause.
    pub equivalent: Option<Span>,
    pub iterator: Option<IterationClause>,
    pub span: Span,
}

/// `results = name arguments`.
#[derive(Clone, Debug)]
pub struct Header {
    /// `a, b = f x` has two, `(a, b) = f x` has one, `f x` has none.
    pub results: Vec<HeaderSlot>,
    pub name: Name,
    pub arguments: Vec<HeaderSlot>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum HeaderSlot {
    Value(Label, Pattern),
    /// `[name : type]`
    Ghost(Name, TypeExpr),
}

#[derive(Clone, Debug)]
pub struct RaisesCase {
    pub exception: Path,
    pub payload: Option<Pattern>,
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug, Default)]
pub struct LoopSpec {
    pub invariants: Vec<Expr>,
    pub variant: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IterationPattern {
    Folds,
    Iters,
    Maps,
    Filters,
}

impl IterationPattern {
    pub fn keyword(self) -> &'static str {
        match self {
            IterationPattern::Folds => "folds",
            IterationPattern::Iters => "iters",
            IterationPattern::Maps => "maps",
            IterationPattern::Filters => "filters",
        }
    }
}

/// An iterator clause, on a declaration or on a call. Typing checks the labels.
#[derive(Clone, Debug)]
pub struct IterationClause {
    pub pattern: IterationPattern,
    /// The place of the keyword.
    pub span: Span,
    /// `~label:term`, in the order written.
    pub arguments: Vec<(Name, Expr)>,
    pub structure: Option<TypeExpr>,
    pub element: Option<TypeExpr>,
    pub accumulator: Option<Name>,
}

#[derive(Clone, Debug, Default)]
pub struct TypeSpec {
    pub ephemeral: bool,
    pub models: Vec<Model>,
    /// `with self`
    pub self_name: Option<Name>,
    pub invariants: Vec<Expr>,
}

/// `mutable model name : ty`, `model name = definition`, or with both.
#[derive(Clone, Debug)]
pub struct Model {
    pub name: Name,
    pub mutable: bool,
    pub ty: Option<TypeExpr>,
    pub definition: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct LogicFunction {
    pub name: Name,
    pub parameters: Vec<(Name, TypeExpr)>,
    /// `None` for a predicate, and a wildcard for a function that leaves it out.
    pub result: Option<TypeExpr>,
    pub body: Option<Expr>,
    /// The `requires`, `variant` and `ensures` that follow, in this comment or the next.
    pub contract: Contract,
    pub coercion: bool,
    /// Written after the name: `function length [@whyml "Seq.length"] (s : …)`.
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct Inductive {
    pub name: Name,
    pub parameters: Vec<TypeExpr>,
    pub cases: Vec<(Name, Expr)>,
}
