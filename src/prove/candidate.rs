//! Asks a prover for values that may break a goal.

use super::attempts::{Bench, Target};

pub fn find(_bench: &Bench, _target: &Target) -> Vec<(String, String)> {
    Vec::new()
}
pub fn sentence(_values: &[(String, String)], _declaration: &str) -> Option<String> {
    None
}
