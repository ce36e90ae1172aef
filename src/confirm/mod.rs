//! Has OCaml's compiler confirm what we took each name in verified code to mean.
//!
//! `facts`, `program`, `reach` and `compare` are pure. The rest gets the compiler's typed trees.

mod compare;
mod compiled_cache;
mod compiler;
mod dune;
mod facts;
mod inputs;
mod private;
mod program;
mod reach;
#[cfg(test)]
mod tests;

pub use compiled_cache::CompiledCache;
pub use compiler::Obstacle;

use crate::build::{Build, Readiness, Resolved};
use crate::compile;
use crate::diagnostic::Diagnostic;
use crate::project::{Trust, Unconfirmed};
use crate::prove::Goal;
use crate::prove::cache::{Cache, Key};
use crate::source::Span;
use compare::Comparison;
use compiler::{Compiler, Scratch};
use facts::Facts;
use inputs::Inputs;
use program::{File, Program, Unit};
use reach::Reach;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub struct Request<'a> {
    pub build: &'a Build,
    pub units: &'a [Resolved],
    /// With none, nothing is remembered.
    pub cache: Option<&'a Path>,
    /// Once it is set, the compiler is stopped.
    pub cancel: &'a AtomicBool,
    /// From the earlier runs of this process.
    pub kept: Option<&'a CompiledCache>,
}

#[derive(Default)]
pub struct Confirmation {
    /// By name, for each unit that has code which a contract reaches. One with a disagreement is
    /// left out.
    pub units: BTreeMap<Arc<str>, Result<Confirmed, Obstacle>>,
    pub disagreements: Vec<Diagnostic>,
    /// The units whose proofs see code with a disagreement.
    withheld_units: BTreeSet<Arc<str>>,
    /// The other items with a disagreement: unit, names and place.
    withheld_items: Vec<(Arc<str>, Vec<String>, Span)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Confirmed {
    pub is_from_dune: bool,
    /// Dune gave the compiler the sources as they are, with no flag that changes their meaning.
    is_plain: bool,
}

/// What the reader printed of a unit's typed tree.
#[derive(Serialize, Deserialize)]
struct Answer {
    text: String,
    is_from_dune: bool,
    is_plain: bool,
}

impl Confirmation {
    /// Whether `goal` may be about another program than OCaml's, and so must get no verdict.
    pub fn withholds(&self, goal: &Goal) -> bool {
        let holds = |(unit, names, span): &(Arc<str>, Vec<String>, Span)| {
            let is_inside = goal.span.source == span.source
                && (span.start..span.end).contains(&goal.span.start);
            **unit == goal.unit && (is_inside || names.contains(&goal.item))
        };
        self.withheld_units.contains(goal.unit.as_str()) || self.withheld_items.iter().any(holds)
    }

    /// Whether dune's own build shows that `setting` leaves the meaning of `unit` alone.
    pub fn clears(&self, setting: &Unconfirmed, unit: &str) -> bool {
        setting.shows_in_typed_tree()
            && matches!(self.units.get(unit), Some(Ok(confirmed)) if confirmed.is_plain)
    }
}

pub fn confirm(request: &Request) -> Confirmation {
    if request.units.is_empty() {
        return Confirmation::default();
    }
    let (inputs, cache) = (Inputs::new(request.build, request.units), Cache::new(request.cache));
    let compiler = Compiler::find();
    let keys = compiler.as_ref().map_or_else(Vec::new, |compiler| inputs.keys(compiler));
    let all = 0..inputs.units.len();
    let is_ready = |&at: &usize| request.build.readiness[inputs.units[at].unit] == Readiness::Ready;
    let ready: Vec<usize> = all.clone().filter(is_ready).collect();
    // Confirming these may clear a dune setting, even if they have no code that matters.
    let doubted: FxHashSet<usize> = request.build.unconfirmed.iter().map(|it| it.1).collect();
    let is_doubted =
        |&at: &usize| doubted.contains(&inputs.units[at].unit) && inputs.trees[at][0].is_some();
    let doubted: Vec<usize> = all.filter(is_doubted).collect();

    let ours = inputs.units.iter().map(|unit| Key::of("resolutions", [&unit.resolutions]));
    let asked = Key::of("asked", [format!("{ready:?} {doubted:?}")]);
    let key = Key::of("confirmation", ours.chain(keys.iter().copied()).chain([asked]));
    if let Some(units) = compiler.as_ref().and_then(|_| cache.get(key)) {
        return Confirmation { units, ..Confirmation::default() };
    }

    let units = program_units(&inputs, compiler.is_some());
    let standard = if compiler.is_some() { compile::standard_definitions() } else { Vec::new() };
    let program = Program::new(&units, &standard);
    let reach = Reach::new(&program);
    let reached = reach.from(ready.iter().copied());
    let wanted = BTreeSet::from_iter(reached.iter().map(|(unit, _)| *unit).chain(doubted));
    let wanted = Vec::from_iter(wanted);
    let Some(compiler) = compiler else {
        let absent = Obstacle::transient("there is no `ocamlc` on the PATH".into());
        let units = wanted.iter().map(|&at| (inputs.source(at).name.clone(), Err(absent.clone())));
        return Confirmation { units: units.collect(), ..Confirmation::default() };
    };

    let mut confirmation = Confirmation::default();
    let mut seen_by_others = Vec::new();
    for (unit, answer) in answers(&inputs, &compiler, request, &cache, &keys, &wanted) {
        let name = &inputs.source(unit).name;
        let before = confirmation.disagreements.len();
        let outcome = answer.and_then(|Answer { text, is_from_dune, is_plain }| {
            inputs.texts(unit)?;
            let facts = Facts::parse(&text).map_err(|line| {
                Obstacle::transient(format!("the compiler's answer `{line}` is not understood"))
            })?;
            let comparison = Comparison::new(&program, unit, &facts);
            for &position in reached.range((unit, 0)..(unit + 1, 0)) {
                let item = reach.item(position);
                let errors = comparison.item(item);
                if !errors.is_empty() {
                    confirmation.withheld_items.push((name.clone(), item.names.clone(), item.span));
                    seen_by_others.extend(item.is_transparent.then_some(position));
                }
                confirmation.disagreements.extend(errors);
            }
            Ok(Confirmed { is_from_dune, is_plain })
        });
        if confirmation.disagreements.len() == before {
            confirmation.units.insert(name.clone(), outcome);
        }
    }
    for &unit in ready.iter().filter(|_| !seen_by_others.is_empty()) {
        let seen = reach.from([unit]);
        if seen_by_others.iter().any(|position| seen.contains(position)) {
            confirmation.withheld_units.insert(inputs.source(unit).name.clone());
        }
    }
    if confirmation.disagreements.is_empty() && confirmation.units.values().all(is_lasting) {
        cache.put(key, &confirmation.units);
    }
    confirmation
}

fn is_lasting<T>(outcome: &Result<T, Obstacle>) -> bool {
    outcome.as_ref().err().is_none_or(|obstacle| obstacle.is_lasting)
}

fn program_units(inputs: &Inputs, with_texts: bool) -> Vec<Unit> {
    let unit = |(at, resolved): (usize, &Resolved)| {
        let texts = with_texts.then(|| inputs.texts(at).ok()).flatten();
        let file = |side: usize| {
            Some(File::new(inputs.source(at).files()[side]?.name.clone(), texts?[side].as_ref()?))
        };
        Unit {
            module: match inputs.source(at).trust {
                Trust::Contracts => String::new(),
                _ => inputs.compiled(at).module.clone(),
            },
            files: std::array::from_fn(file),
            resolutions: resolved.decode(),
            dependencies: inputs.edges[at].clone(),
        }
    };
    inputs.units.iter().enumerate().map(unit).collect()
}

/// The compiler's answer for each of `wanted`: remembered, or from dune, or from a private run.
fn answers(
    inputs: &Inputs,
    compiler: &Compiler,
    request: &Request,
    cache: &Cache,
    keys: &[Key],
    wanted: &[usize],
) -> BTreeMap<usize, Result<Answer, Obstacle>> {
    let mut answers: BTreeMap<_, _> =
        wanted.iter().filter_map(|&unit| Some((unit, cache.get(keys[unit])?))).collect();
    let missing: Vec<_> = wanted.iter().copied().filter(|it| !answers.contains_key(it)).collect();
    if missing.is_empty() {
        return answers;
    }
    let scratch = Scratch::new(compiler, request.cancel, request.kept);
    let scratch = || scratch.as_ref().map_err(Clone::clone);
    let mut from_dune =
        scratch().and_then(|it| dune::ask(inputs, it, &missing)).unwrap_or_default();
    let rest: Vec<_> = missing.iter().copied().filter(|it| !from_dune.contains_key(it)).collect();
    let private = scratch().and_then(|scratch| private::ask(inputs, scratch, keys, &rest));
    let private = private.unwrap_or_else(|it| rest.iter().map(|_| Err(it.clone())).collect());
    let from_dune = from_dune.drain().map(|(unit, answer)| (unit, Ok(answer)));
    for (unit, answer) in rest.into_iter().zip(private).chain(from_dune) {
        if is_lasting(&answer) && inputs.texts(unit).is_ok() {
            cache.put(keys[unit], &answer);
        }
        answers.insert(unit, answer);
    }
    answers
}
