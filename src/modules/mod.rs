//! Reads a unit's structures, signatures and functors into flat declarations and goals.
//!
//! A later item's types depend on what an earlier one does, so each item goes through `typing`,
//! `elaborate` and `check` before the next is read.

mod assumptions;
mod believed;
mod checker;
mod closing;
mod comparisons;
mod constraints;
mod crossings;
mod ephemeral;
mod existence;
mod exports;
mod expressions;
mod findings;
mod fingerprint;
mod functors;
mod guarded_terms;
mod guards;
mod hidden_state;
mod initialisers;
mod items;
mod library;
mod meet_logic;
mod meet_types;
mod meet_unspecified;
mod meet_values;
mod nested_writes;
mod producers;
mod recording;
mod restriction;
mod seal;
mod shown_types;
mod signatures;
mod standard_names;
mod startup;
mod substitution;
mod templates;
mod unchecked;
mod uniform;
mod unreached;
mod unspecified_values;
mod visible;
mod writes;

pub use believed::Belief;
pub use exports::standard_definitions;
pub use library::standard_library;
pub use startup::Unproved;

use crate::diagnostic::{Diagnostic, ECHO};
use crate::resolutions::Resolutions;
use crate::source::Span;
use crate::syntax::File;
use crate::syntax::ast::{self, Item};
use crate::tree::*;
use crate::typing::environment::Frame;
use crate::typing::scope::Module;
use crate::typing::store::{self, Interface, Store};
use crate::typing::world::World;
use checker::Checker;
use std::sync::Arc;

pub struct UnitSource<'a> {
    /// The path from the project's root with `/` and no extension, such as `lib/foo`.
    pub name: Arc<str>,
    pub implementation: Option<&'a File>,
    pub interface: Option<&'a File>,
    /// Modules that the build system opens, as with `-open`. A name with a `/` is a namespace of
    /// the world that no earlier module can hide.
    pub opens: &'a [String],
    pub belief: Belief,
}

pub struct Typed {
    pub unit: Unit,
    pub startup: Startup<Unproved>,
    pub interface: Arc<Interface>,
    pub errors: Vec<Diagnostic>,
    /// The functions that no contract reaches.
    pub unverified: Vec<(String, Span)>,
    /// The functions that are proved only with `int` for a type variable.
    pub proved_for_integers: Vec<(String, Span)>,
    pub owes_proof: bool,
    pub resolutions: Resolutions,
}

pub fn unit(source: &UnitSource, world: &dyn World) -> Typed {
    let files = || source.interface.into_iter().chain(source.implementation);
    let first_items: Vec<&Item> = files().filter_map(|file| file.items.first()).collect();
    let store = Store::new(source.name.clone(), world, Some(&library::LIBRARY));
    let module_name = source.name.rsplit('/').next().unwrap_or_default();
    let mut checker =
        Checker::new(store, module_name, first_items.iter().map(|item| item.span.source).collect());
    checker.errors.extend(files().flat_map(|file| file.errors.iter().cloned()));
    for name in source.opens {
        if name.contains('/') {
            checker.frames.push(Frame::Opened(Module::Namespace(vec![name.clone()])));
            continue;
        }
        let mut modules: Vec<String> = name.split('.').map(String::from).collect();
        let path =
            ast::Path { name: modules.pop().unwrap_or_default(), modules, span: Span::default() };
        let frame = Frame::open(checker.environment(false).module(&path), name);
        checker.frames.push(frame);
    }
    checker.open_installed_types(&source.belief);
    checker.unread = unchecked::UnreadNames::of(files(), checker.frames.len());
    let site = first_items.first().map_or_else(Span::default, |item| item.span);
    let signature = source.interface.map(|file| checker.signature(&file.items));
    let module = match (signature, source.implementation) {
        (Some(signature), Some(file)) => {
            checker.sealed(signature, site, |checker| Ok(checker.structure(&file.items))).0
        }
        (Some(signature), None) => checker.believe(&signature, &source.belief, site),
        (None, file) => checker.structure(file.map_or(&[], |file| &file.items)),
    };
    checker.end_section();
    checker.drop_unreached_applications(0);
    checker.record_exported_names(&module);

    let must_run = checker.initialisers_to_run(site);
    let specified_names = checker.specified_names();
    let unreached = |symbol: &Option<Symbol>| {
        symbol.as_ref().is_none_or(|symbol| !checker.reached.contains(symbol))
    };
    let unverified = checker.unspecified.iter().filter(|(.., symbol)| unreached(symbol));
    let unverified = unverified.map(|(path, span, _)| (path.clone(), *span)).collect();
    let resolutions = checker.resolutions(&module);
    let Checker { store, sections, errors, owes_proof, startup, proved_for_integers, .. } = checker;
    let hides_function_type = store.may_hide_function_type();
    let table = store::for_clients(store.own);
    let interface = Arc::new(fingerprint::interface(
        module,
        table,
        store.refused,
        must_run,
        specified_names,
        hides_function_type,
    ));
    Typed {
        unit: Unit { sections },
        startup,
        interface,
        errors: distinct(errors),
        unverified,
        proved_for_integers,
        owes_proof,
        resolutions,
    }
}

/// The declarations that a typed unit can mention.
pub fn catalog<'w>(
    world: &'w dyn World,
    name: &Arc<str>,
    own: &Arc<Interface>,
) -> impl Catalog + use<'w> {
    Store::around(name, own, world, &library::LIBRARY)
}

/// Each error once and in the order of the text, without those that only follow from others.
fn distinct(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if errors.iter().any(|error| error.message != ECHO) {
        errors.retain(|error| error.message != ECHO);
    }
    errors.sort_by(|left, right| (left.span, &left.message).cmp(&(right.span, &right.message)));
    errors.dedup_by(|next, kept| next.span == kept.span && next.message == kept.message);
    errors
}
