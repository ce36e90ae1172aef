//! What a run meets on its way, which guides the search for inputs.

use super::deviation::Deviated;
use super::machine::Machine;
use super::outcome::Goal;
use super::value::Value;
use crate::core::Symbol;
use rustc_hash::FxHashSet;

/// How many comparisons of one run are kept.
const MOST_COMPARISONS: usize = 32;

#[derive(Default)]
pub struct Observations {
    /// The global functions that have started with their contracts checked.
    pub entered: FxHashSet<Symbol>,
    /// The preconditions and the invariants of types that were undecided.
    pub open_premises: FxHashSet<Goal>,
    /// The operands of the first comparisons of integers in code.
    pub compared: Vec<(i64, i64)>,
    /// Those of the latest one, in code or in a term.
    pub last_compared: Option<(i64, i64)>,
    pub deviated: Option<Deviated>,
}

impl Machine<'_> {
    pub(super) fn note_comparison(&mut self, left: &Value, right: &Value) {
        let small = |value: &Value| value.integer().ok()?.small();
        let (Value::Int(_), Value::Int(_)) = (left, right) else { return };
        self.observations.last_compared = small(left).zip(small(right));
        if !self.in_term && self.observations.compared.len() < MOST_COMPARISONS {
            self.observations.compared.extend(self.observations.last_compared);
        }
    }
}
