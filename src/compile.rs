//! The pure pipeline, as `build` sees it: parsed files in, WhyML out.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::source_map::SourceMap;
use crate::syntax::File;
use crate::tree::Unit;
use crate::{templates, translate, typing};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub use crate::typing::Interface;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Integers {
    #[default]
    Unbounded,
    Int63,
}

/// What a module name of the project stands for.
pub enum ProjectModule {
    /// The unit with this name.
    Unit(Arc<str>),
    /// A dune library's wrapper or a qualified folder, whose members are found by a longer path.
    Namespace,
    /// The module exists, so it hides any other of its name, but it cannot be read. The reason is
    /// a clause with no capital or full stop: "lib/lexer.mll is a lexer, whose OCaml is generated".
    Unreadable(Arc<str>),
}

/// The rest of the project, seen from one unit.
pub trait World {
    /// What `path` means at the top of this unit: `["Foo"]`, or `["Lib", "Foo"]` in a namespace.
    fn resolve(&self, path: &[String]) -> Option<ProjectModule>;
    /// Any unit that this one depends on, directly or not. The unit depends on each one asked for.
    fn interface(&self, unit: &str) -> Option<Arc<Interface>>;
}

pub struct UnitSource<'a> {
    /// The path from the project's root with `/` and no extension, such as `lib/foo`.
    pub name: Arc<str>,
    pub implementation: Option<&'a File>,
    pub interface: Option<&'a File>,
    /// Modules that the build system opens, as with `-open`.
    pub opens: &'a [String],
}

/// A typed unit. Its interface serves dependants even when there are errors.
pub struct Checked {
    pub interface: Arc<Interface>,
    /// Includes the files' own errors.
    pub errors: Vec<Diagnostic>,
    /// One of its modules must meet a specification, which may stand in another unit.
    pub owes_proof: bool,
    name: Arc<str>,
    unit: Unit,
    unverified: Vec<(String, Span)>,
}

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
    StandardLibrary,
    /// A function with no contract that no contract reaches.
    Unverified,
}

/// Types one unit. The units that it mentions must be in `world`.
pub fn check(source: &UnitSource, world: &dyn World) -> Checked {
    let typing::Typed { unit, interface, errors, unverified, owes_proof } =
        typing::unit(source, world);
    Checked { interface, errors, owes_proof, name: source.name.clone(), unit, unverified }
}

/// Translates a unit that has no errors. Units can be translated in any order.
pub fn translate(checked: &Checked, world: &dyn World, integers: Integers) -> Output {
    let catalog = typing::catalog(world, &checked.name, &checked.interface);
    let mut output = translate::unit(&checked.name, &checked.unit, &catalog, integers);
    let unverified = checked.unverified.iter().cloned();
    output.assumptions.extend(unverified.map(|(item, span)| Assumption {
        kind: AssumptionKind::Unverified,
        item,
        span,
    }));
    output
}

/// The WhyML library: each file's path under the output folder, and its text.
pub fn library_files() -> Vec<(String, &'static str)> {
    templates::whyml().map(|(name, text)| (format!("_iterproof/{name}"), text)).collect()
}
