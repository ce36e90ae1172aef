//! Sums up what clients see of a unit, so that they are rebuilt only when that changes.
//!
//! It hashes the very data that they read, with derived `Hash` and no choice of fields. Only spans
//! and the identifiers of locals, which differ between equal units, are left out.

use crate::tree::{Digest, Entry, Symbol, canonical, digest, spelling};
use crate::typing::scope::{Module, Unusable};
use crate::typing::store::{Interface, Table};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

pub fn interface(
    module: Module,
    table: Table,
    refused: FxHashMap<Symbol, Unusable>,
    must_run: Vec<Symbol>,
    specified_names: BTreeSet<(bool, String)>,
    hides_function_type: bool,
) -> Interface {
    // A type has one entry for each of its constructors or fields.
    let mut types = FxHashMap::default();
    let entries = table.iter().map(|(symbol, entry)| {
        let contents = match entry {
            Entry::Type(declaration) => {
                *types.entry(Arc::as_ptr(declaration)).or_insert_with(|| canonical(declaration))
            }
            Entry::Exception(exception) => canonical(exception),
            Entry::Function(function) => canonical(function),
            Entry::Helpers(functions) => canonical(functions),
            Entry::Iterator(iterator) => canonical(iterator),
            Entry::Inductive(inductive) => digest(&inductive.compares),
        };
        digest(&(spelling(symbol), std::mem::discriminant(entry), contents))
    });
    let refusals = refused.iter().map(|(symbol, reason)| digest(&(spelling(symbol), reason)));
    let fingerprint = digest(&(
        canonical(&module),
        canonical(&must_run),
        &specified_names,
        hides_function_type,
        sorted(entries),
        sorted(refusals),
    ));
    Interface {
        fingerprint,
        module,
        table,
        refused,
        must_run,
        specified_names,
        hides_function_type,
    }
}

fn sorted(digests: impl Iterator<Item = Digest>) -> Vec<Digest> {
    let mut digests: Vec<Digest> = digests.collect();
    digests.sort_unstable();
    digests
}
