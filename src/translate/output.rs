//! What the translation of one unit gives.

use crate::source::Span;
use crate::source_map::SourceMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Generated {
    pub text: String,
    pub map: SourceMap,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Output {
    pub whyml: Generated,
    /// Goals that should not be provable, for a file of their own.
    pub probes: Option<Generated>,
    /// The other units whose WhyML this one uses.
    pub uses: Vec<Arc<str>>,
    pub assumptions: Vec<Assumption>,
    /// The items for which `prove` may infer clauses.
    pub open: Vec<crate::infer::OpenItem>,
}

/// Something that the proofs trust or leave out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assumption {
    pub kind: AssumptionKind,
    pub item: String,
    /// For a contract of the standard library, its first use.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AssumptionKind {
    Axiom,
    AssumedValue,
    Trusted,
    Diverges,
    /// A function that is proved only with `int` for a type variable of its contract.
    IntegerInstance,
    StandardLibrary,
    /// A function with no contract that no contract reaches.
    Unverified,
}
