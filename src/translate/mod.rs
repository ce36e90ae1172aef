//! Turns the core into WhyML.
//!
//! Code is never ghost in Why3's sense: where it needs the value of a term, it reveals it.

mod bounds;
mod calls;
mod code;
mod consistency;
mod context;
mod contracts;
mod cursors;
mod exceptions;
mod footprints;
mod functions;
mod handlers;
mod implementations;
mod induction;
mod iterations;
mod kept_invariants;
mod limits;
mod local_functions;
mod logic;
mod machine;
mod old;
mod operands;
mod output;
mod pattern_tests;
mod patterns;
mod probes;
mod record_equalities;
mod records;
mod sizes;
mod state_use;
mod terms;
mod triggers;
mod types;
mod unfoldings;
mod variants;
mod witnesses;

pub use output::{Assumption, AssumptionKind, Generated, Output};

use crate::core::{Declaration, Fact, Integers, Program, Provenance, Section, Unit};
use crate::source_map::{ProofKind, SiteKind};

use crate::whyml::{self as w, Case};
use context::{OwnFunctions, Translator};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use terms::Use;

/// Translates the unit called `name`, such as `lib/foo`. It must have passed the lint.
pub fn unit(name: &str, unit: &Unit, program: &dyn Program, integers: Integers) -> Output {
    let name: Arc<str> = name.into();
    let (mut modules, mut probes, mut assumptions) = (Vec::new(), Vec::new(), Vec::new());
    // For each section, the module that holds its facts: its own, or one that it follows.
    let mut holders: FxHashMap<&Arc<str>, &Arc<str>> = FxHashMap::default();
    let declarations = unit.sections.iter().flat_map(|section| &section.declarations);
    let own: OwnFunctions = declarations
        .map(Declaration::functions)
        .flat_map(|group| group.iter().map(move |function| (&function.symbol, group)))
        .collect();
    for section in &unit.sections {
        let followed = section.follows.as_ref().and_then(|name| holders.get(name).copied());
        let mut translator = Translator::new(&name, Some(&section.name), &own, program, integers);
        followed.inspect(|followed| translator.imports.follow(None, followed));
        translator.section(section);
        assumptions.append(&mut translator.assumptions);
        let module = translator.into_module(&section.name);
        let holder = if module.is_some() { Some(&section.name) } else { followed };
        modules.extend(module);
        if let Some(holder) = holder {
            holders.insert(&section.name, holder);
            let mut translator = Translator::new(&name, None, &own, program, integers);
            translator.imports.follow(Some(&name), holder);
            translator.probes(section);
            probes.extend(translator.into_module(&section.name));
        }
    }
    let mut uses: Vec<_> =
        modules.iter().flat_map(|module| module.imports.units()).cloned().collect();
    uses.sort();
    uses.dedup();
    let mut seen = FxHashSet::default();
    assumptions.retain(|Assumption { kind, item, span }| {
        let place = (*kind != AssumptionKind::StandardLibrary).then_some(*span);
        seen.insert((*kind as u8, item.clone(), place))
    });
    let probes = (!probes.is_empty()).then(|| generate(probes));
    Output { whyml: generate(modules), probes, uses, assumptions, open: Vec::new() }
}

fn generate(modules: Vec<w::Module>) -> Generated {
    let (text, mut map) = w::print(modules);
    // The clauses of what is declared on demand have their places in the standard library.
    let own = map.proofs.iter().filter(|proof| !proof.inherited).map(|proof| proof.span.source);
    let own: FxHashSet<_> = own.collect();
    map.sites.retain(|site| own.contains(&site.origin.span.source));
    Generated { text, map }
}

impl Translator<'_> {
    fn section(&mut self, section: &Section) {
        for declaration in &section.declarations {
            self.item = Default::default();
            match declaration {
                Declaration::Types(types) => self.types(types),
                Declaration::Exception(exception) => self.exception_declaration(exception),
                Declaration::Functions { recursive, functions } => {
                    self.functions(*recursive, functions);
                }
                Declaration::Inductive(inductive) => self.inductive(inductive),
                Declaration::Fact(fact) => self.fact(fact),
                Declaration::Iterator(iterator) if iterator.provenance == Provenance::Library => {}
                Declaration::Iterator(iterator) => {
                    self.trust(iterator.provenance, &iterator.symbol.path, iterator.span);
                    self.cursor_scope(w::Name::cursor_scope(&iterator.symbol.name), iterator);
                }
            }
            self.check_called_lemmas();
        }
    }

    fn fact(&mut self, fact: &Fact) {
        let name = self.name(&fact.symbol, Case::Lower);
        let (statement, obligation) = match fact.provenance {
            Provenance::Proved | Provenance::Inherited => {
                let inherited = fact.provenance == Provenance::Inherited;
                let obligation =
                    w::Obligation::new(&fact.item, fact.span, ProofKind::Fact, inherited);
                let statement = self.lemma(&fact.statement);
                (statement.at(fact.statement.span, SiteKind::Lemma), Some(obligation))
            }
            _ => (self.formula(&fact.statement, Use::Assumed), None),
        };
        if matches!(fact.provenance, Provenance::Assumed | Provenance::Trusted) {
            self.assume(AssumptionKind::Axiom, &fact.item, fact.span);
        }
        self.declarations.push(w::Declaration::Fact { name, statement, obligation });
    }
}
