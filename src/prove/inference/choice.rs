//! Finds the clauses for each unit: in the cache, or by a search over its core.

use super::rounds::Rounds;
use super::screening::Reopened;
use super::search::{self, Search};
use super::{Completed, Inferred};
use crate::build::{InMemory, on_own_stack};
use crate::compile::Integers;
use crate::infer::{Form, Guesses};
use crate::project::Listing;
use crate::prove::cache::{Cache, Key};
use crate::prove::tools::Toolset;
use crate::prove::{Failure, Request, Tools, Unit, plan, refuter};
use std::cell::{Cell, LazyCell};
use std::sync::atomic::Ordering;

/// An item that leaves something to infer.
struct Open<'a> {
    item: &'a str,
    /// Covers all that its goals depend on as it is written.
    key: Key,
    is_proved: bool,
    lacks_variant: bool,
}

pub fn complete(
    request: &Request,
    tools: &Tools,
    toolset: &Toolset,
    cache: &Cache,
    listing: &Listing,
    integers: Integers,
) -> Result<Vec<Completed>, Failure> {
    let is_open = |unit: &Unit| unit.selected && !unit.output.open.is_empty();
    let units: Vec<_> =
        request.units.iter().map(|unit| Unit { selected: is_open(unit), ..*unit }).collect();
    let narrowed = Request { units: &units, ..*request };
    let files = plan::files(&narrowed, toolset, cache);
    let means = Key::of("means", [format!("{:?} {}", request.timeout, request.tester.is_some())]);
    let work = || {
        let own = LazyCell::new(|| InMemory::new(listing));
        let sources = || request.tester.map_or_else(|| &*own, |tester| tester.units());
        let mut all = Vec::new();
        for file in files.iter().filter(|file| !file.holds_probes) {
            let items = open_items(file);
            if items.iter().all(|open| open.is_proved) {
                continue;
            }
            let Unit { name, output, .. } = *file.unit;
            let text = Key::of("output", postcard::to_stdvec(output).ok());
            let key = Key::of("completed", items.iter().map(|open| open.key).chain([text, means]));
            // Each edit changes the key, so the large entry replaces the one before it.
            let slot = Key::of("completed unit", items.iter().map(|it| it.item).chain([name]));
            let search = || {
                let found = sources().reopen(listing.position(name)?, |core, program| {
                    let reopened =
                        Reopened { name, core, program, integers, tester: request.tester };
                    // Otherwise a source has changed since the build.
                    reopened
                        .translate(core)
                        .filter(|again| again.whyml.text == output.whyml.text)?;
                    let is_wanted =
                        |item: &str| items.iter().any(|it| it.item == item && !it.is_proved);
                    let guesses = Guesses::of(core, program, &is_wanted);
                    let rounds = Rounds::new(
                        &narrowed, file.unit, tools, toolset, cache, &reopened, &guesses,
                    )?;
                    let has_refuted = Cell::new(false);
                    let is_refuted = |item: &str| {
                        let is_false = refuter::refutes_early(request, name, item);
                        has_refuted.set(has_refuted.get() || is_false);
                        is_false
                    };
                    let completed = complete_unit(&rounds, &items, &is_refuted, means, cache)?;
                    // A refutation may rest on a trusted body, which the key does not cover.
                    (rounds.is_repeatable() && !has_refuted.get())
                        .then(|| cache.put(slot, &(key.as_ref(), &completed)));
                    Some(completed)
                });
                found.ok().flatten()
            };
            let stored = cache.get::<(Vec<u8>, Completed)>(slot).filter(|it| it.0 == key.as_ref());
            let mut completed = stored.map(|it| it.1).or_else(search).unwrap_or_default();
            completed
                .inferred
                .retain(|it| items.iter().any(|open| open.item == it.item && !open.is_proved));
            all.push(completed);
        }
        all
    };
    let completed = on_own_stack(work);
    match request.cancel.load(Ordering::Relaxed) {
        true => Err(Failure::Cancelled),
        false => Ok(completed.unwrap_or_default()),
    }
}

fn open_items<'a>(file: &plan::File<'a>) -> Vec<Open<'a>> {
    let setting = Key::of("inference", [env!("CARGO_PKG_VERSION")]);
    let open = file.unit.output.open.iter().filter_map(|open| {
        let jobs: Vec<_> = file.jobs.iter().filter(|job| job.proof.item == open.item).collect();
        (!jobs.is_empty()).then(|| Open {
            item: &open.item,
            key: Key::of("open item", jobs.iter().map(|job| job.key).chain([setting])),
            is_proved: jobs.iter().all(|job| job.verdict.is_some()),
            lacks_variant: !open.unmeasured.is_empty(),
        })
    });
    open.collect()
}

/// `means` stands for the timeout and the use of runs: a search that fell short is made again
/// when they change.
fn complete_unit(
    rounds: &Rounds,
    items: &[Open],
    is_refuted: &dyn Fn(&str) -> bool,
    means: Key,
    cache: &Cache,
) -> Option<Completed> {
    let (guesses, Reopened { name, core, program, .. }) = (rounds.guesses, *rounds.unit);
    let (mut chosen, mut searches, mut keys) = (Vec::new(), Vec::new(), Vec::new());
    for Open { item, key, lacks_variant, .. } in items {
        let is_own = |at: &usize| guesses.sites[guesses.all[*at].site].item == *item;
        let own: Vec<usize> = (0..guesses.all.len()).filter(is_own).collect();
        let texts = Key::of("guesses", own.iter().map(|&at| &guesses.all[at].text));
        let key = Key::of("chosen", [*key, texts]);
        let short = Key::of("fell short", [key, means]);
        match cache.get::<Vec<usize>>(key).or_else(|| cache.get(short)) {
            _ if own.is_empty() => {}
            Some(ranks) => chosen.extend(ranks.iter().filter_map(|&rank| own.get(rank))),
            None if is_refuted(item) => {}
            None => {
                searches.push(Search::new(item, &own, *lacks_variant));
                keys.push((key, short, own));
            }
        }
    }
    search::run(rounds, &mut searches);
    for (search, (key, short, own)) in searches.iter().zip(keys) {
        let ranks: Vec<usize> =
            (0..own.len()).filter(|&at| search.best.contains(&own[at])).collect();
        rounds
            .is_repeatable()
            .then(|| cache.put(if search.is_done() { key } else { short }, &ranks));
        chosen.extend(&search.best);
    }
    chosen.sort_unstable();
    let mut sites: Vec<_> = guesses.sites.iter().enumerate().collect();
    sites.sort_by_key(|(_, site)| {
        (items.iter().position(|open| open.item == site.item), site.comment_offset())
    });
    let inferred = sites.into_iter().filter_map(|(position, site)| {
        let comment = guesses.comment(position, &chosen, program)?;
        Some(Inferred { unit: name.into(), item: site.item.clone(), span: site.span, comment })
    });
    let mut output = rounds.unit.translate(&guesses.insert(core, &chosen, Form::Plain))?;
    output.probes = None;
    let searched = searches.iter().map(|it| (name.into(), it.item.into())).collect();
    Some(Completed { output, inferred: inferred.collect(), searched })
}
