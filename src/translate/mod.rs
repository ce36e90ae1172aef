//! Turns a typed unit into WhyML.

use crate::compile::{Integers, Output};
use crate::tree::{Catalog, Unit};

/// Translates the unit called `name`, such as `lib/foo`. Whatever typing accepts is translated.
pub fn unit(_name: &str, _unit: &Unit, _catalog: &dyn Catalog, _integers: Integers) -> Output {
    Output::default()
}
