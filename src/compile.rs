//! The pure pipeline, as `build` sees it: parsed files in, WhyML out.

#[cfg(test)]
pub mod one_file;

use crate::check::{lint, old};
use crate::core::{self, Program};
use crate::diagnostic::{Diagnostic, Result};
use crate::elaborate::lower;
use crate::resolutions::Resolutions;
use crate::source::Span;
use crate::tree::{Startup, Unit};
use crate::{infer, modules, templates, translate};
use std::sync::Arc;

pub use crate::core::Integers;
pub use crate::modules::{Belief, UnitSource, standard_definitions};
pub use crate::translate::{Assumption, AssumptionKind, Generated, Output};
pub use crate::typing::store::Interface;
pub use crate::typing::world::{InstalledModule, InstalledPath, ProjectModule, World};

/// A typed unit. Its interface serves dependants even when there are errors.
pub struct Checked {
    pub interface: Arc<Interface>,
    /// Includes the files' own errors.
    pub errors: Vec<Diagnostic>,
    /// One of its modules must meet a specification, which may stand in another unit.
    pub owes_proof: bool,
    pub name: Arc<str>,
    pub unit: Unit,
    pub startup: Startup<modules::Unproved>,
    pub resolutions: Resolutions,
    /// Those that typing finds. Translation adds the others.
    assumptions: Vec<Assumption>,
}

/// Types one unit. The units that it mentions must be in `world`.
pub fn check(source: &UnitSource, world: &dyn World) -> Checked {
    let typed = modules::unit(source, world);
    let modules::Typed { unit, startup, interface, errors, owes_proof, resolutions, .. } = typed;
    let listed = |kind, items: Vec<(String, Span)>| {
        items.into_iter().map(move |(item, span)| Assumption { kind, item, span })
    };
    let assumptions = listed(AssumptionKind::Unverified, typed.unverified)
        .chain(listed(AssumptionKind::IntegerInstance, typed.proved_for_integers))
        .collect();
    let name = source.name.clone();
    Checked { interface, errors, owes_proof, name, unit, startup, resolutions, assumptions }
}

/// Translates a unit that has no errors. Units can be translated in any order. An error is the
/// report of a bug, or an `old` that has no meaning.
pub fn translate(checked: &Checked, world: &dyn World, integers: Integers) -> Result<Output> {
    let catalog = modules::catalog(world, &checked.name, &checked.interface);
    let program = lower::LoweredProgram::new(&catalog);
    let core = lower::unit(&checked.unit, &catalog)?;
    let mut output = translate_core(&checked.name, &core, &program, integers)?;
    output.assumptions.extend_from_slice(&checked.assumptions);
    Ok(output)
}

/// Checks and translates the core of the unit called `name`, with or without inferred clauses.
pub fn translate_core(
    name: &str,
    core: &core::Unit,
    program: &dyn Program,
    integers: Integers,
) -> Result<Output> {
    lint(core, program)?;
    let open = infer::open_items(core, program);
    Ok(Output { open, ..translate::unit(name, core, program, integers) })
}

pub fn lint(core: &core::Unit, program: &dyn Program) -> Result<()> {
    lint::unit(core, program).and_then(|()| old::unit(core, program))
}

/// What the interpreter needs of a unit besides its sections. Code that cannot be lowered is left
/// out, and has no body to run.
pub fn startup(checked: &Checked, world: &dyn World) -> crate::core::Startup {
    let catalog = modules::catalog(world, &checked.name, &checked.interface);
    let Startup { steps, unproved, skips_code, own, exported } = &checked.startup;
    let lowered =
        |code: &modules::Unproved| lower::function(&code.finished(&catalog)?, &catalog).ok()?;
    let (steps, own, exported) = (steps.clone(), own.clone(), exported.clone());
    let mut startup =
        Startup { steps, unproved: Vec::new(), skips_code: *skips_code, own, exported };
    for code in unproved {
        match lowered(code) {
            Some(function) => startup.unproved.push(function),
            None => startup.skips_code |= code.function().definition.parameters.is_empty(),
        }
    }
    startup
}

/// The WhyML library: each file's path under the output folder, and its text.
pub fn library_files() -> Vec<(String, &'static str)> {
    templates::whyml().map(|(name, text)| (format!("_iterproof/{name}"), text)).collect()
}
