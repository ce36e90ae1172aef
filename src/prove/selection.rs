//! Decides which items `--only` and `--shard` leave to prove.

use super::{Failure, Request, Shard, Unit};
use crate::project::module_name;
use rustc_hash::FxHashSet;

/// Divides one run, whose items with inferred clauses are proved apart. It holds units and items.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    All,
    /// The probes of these items are still tried.
    Except(&'a FxHashSet<(&'a str, &'a str)>),
    Only(&'a FxHashSet<(&'a str, &'a str)>),
}

impl Part<'_> {
    pub fn holds(self, unit: &str, item: &str, is_probe: bool) -> bool {
        match self {
            Part::All => true,
            Part::Except(items) => is_probe || !items.contains(&(unit, item)),
            Part::Only(items) => !is_probe && items.contains(&(unit, item)),
        }
    }
}

pub fn is_selected(request: &Request, unit: &str, item: &str) -> bool {
    is_asked_for(request, unit, item) && request.shard.is_none_or(|shard| holds(shard, unit, item))
}

/// Fails on the first `--only` that names nothing.
pub fn check(request: &Request) -> Result<(), Failure> {
    let items = || request.units.iter().filter(|unit| unit.selected).flat_map(items_of);
    for pattern in request.only {
        if items().any(|(unit, item)| matches(pattern, unit, item)) {
            continue;
        }
        let help = suggestion(pattern, items().map(|(_, item)| item));
        let message = format!("There is no item called `{pattern}` to prove.");
        return Err(Failure::Error { message, help: Some(help) });
    }
    Ok(())
}

/// The help for a `pattern` that names none of `items`.
pub fn suggestion<'a>(pattern: &str, items: impl Iterator<Item = &'a str>) -> String {
    let likeness = |item: &str| {
        let last = item.rsplit('.').next().unwrap_or(item);
        strsim::jaro(pattern, item).max(strsim::jaro(pattern, last))
    };
    match items.map(|item| (likeness(item), item)).max_by(|one, other| one.0.total_cmp(&other.0)) {
        Some((score, item)) if score > 0.7 => format!("Did you mean `{item}`?"),
        _ => "Name a function that has a contract, as in `total` or `Make.total`, or a module."
            .to_string(),
    }
}

pub fn is_asked_for(request: &Request, unit: &str, item: &str) -> bool {
    is_named(request.only, unit, item)
}

pub fn is_named(only: &[String], unit: &str, item: &str) -> bool {
    only.is_empty() || only.iter().any(|pattern| matches(pattern, unit, item))
}

fn items_of<'a>(unit: &Unit<'a>) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
    let (name, output) = (unit.name, unit.output);
    let files = std::iter::once(&output.whyml).chain(&output.probes);
    let proofs = files.flat_map(|file| &file.map.proofs).filter(|proof| !proof.inherited);
    proofs.map(move |proof| (name, proof.item.as_str()))
}

/// Whether `pattern` is a run of whole components of the item's path, its file's module first.
fn matches(pattern: &str, unit: &str, item: &str) -> bool {
    let module = module_name(unit.rsplit('/').next().unwrap_or(unit));
    format!(".{module}.{item}.").contains(&format!(".{pattern}."))
}

/// By name alone, so that an item stays in its shard, with its cache, as others come and go.
fn holds(shard: Shard, unit: &str, item: &str) -> bool {
    let hash = blake3::hash(format!("{unit}\n{item}").as_bytes());
    let [a, b, c, d, ..] = *hash.as_bytes();
    u32::from_le_bytes([a, b, c, d]) % shard.count.max(1) + 1 == shard.index
}
