//! Lists the declarations to prove, and settles those that the cache knows by their text alone.

use super::attempts::{Evidence, Verdict};
use super::cache::{Cache, Key};
use super::fingerprint::{self, Fingerprints};
use super::labels::Location;
use super::tools::Toolset;
use super::{Request, Unit, refuter, selection, why3};
use crate::compile::Generated;
use crate::refute::Finding;
use crate::source::Span;
use crate::source_map::{Proof, ProofKind};
use crate::whyml::{main_path, probe_path};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// A unit's WhyML, or its probes.
pub struct File<'a> {
    pub unit: &'a Unit<'a>,
    /// Under the output folder.
    pub path: String,
    pub generated: &'a Generated,
    pub holds_probes: bool,
    /// Covers its whole text, and all that it uses.
    pub key: Key,
    /// Every goal that Why3 has for it, once that is known.
    pub listing: Option<Vec<Declared>>,
    pub jobs: Vec<Job<'a>>,
    pub error: Option<why3::Error>,
}

/// A goal as Why3 lists it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Declared {
    pub name: String,
    pub line: u32,
}

/// One declaration to prove. It is made up for a goal that the source map does not know.
pub struct Job<'a> {
    pub proof: Cow<'a, Proof>,
    pub key: Key,
    /// Its goal's index in the listing. Why3 has none for a declaration that asks nothing.
    pub listed: Option<usize>,
    pub verdict: Option<Verdict>,
    /// What its runs depend on, beyond what `key` covers. `None` if it is not to be run.
    pub runs_key: Option<String>,
    /// It has not been run under that key, even if it has a proof.
    pub awaits_runs: bool,
    pub finding: Option<Finding>,
}

/// What the cache keeps for a declaration.
#[derive(Serialize, Deserialize)]
pub enum Record {
    Proved(Evidence),
    /// It was also run, with this `runs_key`.
    Tested(Evidence, String),
    /// A probe found no contradiction.
    Withstood,
}

pub fn files<'a>(request: &Request<'a>, toolset: &Toolset, cache: &Cache) -> Vec<File<'a>> {
    let library = request.library.iter().flat_map(|(path, text)| [path.as_str(), text]);
    let provers: Vec<String> = toolset.provers.iter().map(|prover| prover.title()).collect();
    let tools = provers.iter().map(String::as_str).chain([toolset.why3_version]);
    let setting = Key::of("setting", [Key::of("library", library), Key::of("tools", tools)]);
    let used = keys_of_used(request.units);
    let with_trusted = refuter::units_with_trusted(request.units);
    let of_unit = |(unit, used): (&'a Unit<'a>, Key)| {
        let context = Key::of("context", [setting, used, Key::of("name", [unit.name])]);
        unit_files(unit, context, refuter::runs_key(request, unit, &with_trusted), request, cache)
    };
    let units = request.units.iter().zip(used).filter(|(unit, _)| unit.selected);
    units.collect::<Vec<_>>().into_par_iter().flat_map_iter(of_unit).collect()
}

fn unit_files<'a>(
    unit: &'a Unit<'a>,
    context: Key,
    runs_key: Option<String>,
    request: &Request,
    cache: &Cache,
) -> Vec<File<'a>> {
    let main = &unit.output.whyml;
    let fingerprints = Fingerprints::new(main);
    let file = |generated: &'a Generated, path, holds_probes, seen: &dyn Fn(&Proof) -> Key| {
        let proofs = generated.map.proofs.iter().filter(|proof| !proof.inherited);
        let proofs = proofs.filter(|proof| selection::is_selected(request, unit.name, &proof.item));
        let proofs = proofs.filter(|it| request.part.holds(unit.name, &it.item, holds_probes));
        let jobs = proofs.filter(|proof| is_probe(proof) == holds_probes).map(|proof| {
            let name = Key::of("name", [&proof.module, &proof.goal]);
            let key = Key::of("proof", [context, seen(proof), name]);
            let runs_key = runs_key.clone().filter(|_| proof.kind.is_written());
            Job::new(Cow::Borrowed(proof), key, runs_key, cache)
        });
        let key = Key::of("file", [context, Key::of("text", [&main.text, &generated.text])]);
        let (jobs, listing, error) = (jobs.collect(), None, None);
        File { unit, path, generated, holds_probes, key, listing, jobs, error }
    };
    let mut files = vec![file(main, main_path(unit.name), false, &|p| fingerprints.of_proof(p))];
    if let Some(probes) = &unit.output.probes {
        let text = Key::of("probes", [&probes.text]);
        let seen = Key::of("probes", [text, fingerprints.seen_from(&probes.text)]);
        files.push(file(probes, probe_path(unit.name), true, &|_| seen));
    }
    let is_asked_for = |proof: &Proof| selection::is_asked_for(request, unit.name, &proof.item);
    let is_wanted = !main.text.is_empty()
        && (request.only.is_empty() || main.map.proofs.iter().any(is_asked_for));
    files.retain(|file| !file.jobs.is_empty() || (is_wanted && !file.holds_probes));
    for file in files.iter_mut().filter(|file| !file.is_settled()) {
        if let Some(listing) = cache.get(file.key) {
            file.take_listing(listing, request, cache);
        }
    }
    files
}

pub fn is_probe(proof: &Proof) -> bool {
    matches!(proof.kind, ProofKind::VacuousPrecondition | ProofKind::VacuousAxioms)
}

impl Declared {
    /// SMT-LIB tasks name their goal, and its place, in comments.
    pub fn of_task(task: &str) -> Option<Declared> {
        let mut comments = task.rsplit_once("\n;; Goal ")?.1.lines();
        let name = comments.next()?.trim_matches('"').to_string();
        let (location, _) = Location::of_error(comments.next()?.strip_prefix(";; ")?)?;
        Some(Declared { name, line: location.start.line })
    }
}

impl<'a> File<'a> {
    pub fn is_settled(&self) -> bool {
        (self.holds_probes || self.listing.is_some())
            && self.jobs.iter().all(|job| job.verdict.is_some() && !job.awaits_runs)
    }

    /// Gives each of Why3's goals to its job, and a job to each goal that no proof claims.
    pub fn take_listing(&mut self, listing: Vec<Declared>, request: &Request, cache: &Cache) {
        let proofs = &self.generated.map.proofs;
        let mut claimed = FxHashMap::default();
        let mut strays = Vec::new();
        for (index, declared) in listing.iter().enumerate() {
            let before = proofs.partition_point(|proof| proof.first_line <= declared.line);
            let around = || {
                proofs
                    .iter()
                    .take(before)
                    .rev()
                    .take_while(|proof| proof.last_line >= declared.line)
            };
            let name = |proof: &'a Proof| (proof.module.as_str(), proof.goal.as_str());
            match around().find(|p| has_name(p, declared) && !claimed.contains_key(&name(p))) {
                Some(proof) => drop(claimed.insert(name(proof), (proof.first_line, index))),
                None => strays.push((index, self.stray_proof(declared, around().next()))),
            }
        }
        for job in &mut self.jobs {
            let claim = claimed.get(&(job.proof.module.as_str(), job.proof.goal.as_str()));
            job.listed = claim.filter(|(line, _)| *line == job.proof.first_line).map(|(_, at)| *at);
        }
        for (index, proof) in strays.into_iter().filter(|_| !self.holds_probes) {
            if selection::is_selected(request, self.unit.name, &proof.item)
                && request.part.holds(self.unit.name, &proof.item, false)
            {
                let key = Key::of(&format!("stray goal {index}"), [self.key]);
                self.jobs.push(Job {
                    listed: Some(index),
                    ..Job::new(Cow::Owned(proof), key, None, cache)
                });
            }
        }
        self.listing = Some(listing);
    }

    fn stray_proof(&self, declared: &Declared, around: Option<&Proof>) -> Proof {
        let map = &self.generated.map;
        let site = map.sites.iter().min_by_key(|site| site.start.line.abs_diff(declared.line));
        let span = around.map(|proof| proof.span).or(site.map(|site| site.origin.span));
        let own_name = declared.name.split("qtvc").next().unwrap_or_default();
        Proof {
            module: String::new(),
            goal: declared.name.clone(),
            first_line: declared.line,
            last_line: declared.line,
            item: around.map_or(own_name, |proof| &proof.item).to_string(),
            span: span.unwrap_or_else(|| start_of(self.unit)),
            kind: ProofKind::Fact,
            inherited: false,
            bare_iterations: Vec::new(),
            private_body: None,
        }
    }
}

/// Somewhere in the unit's source, for what has no better place.
pub fn start_of(unit: &Unit) -> Span {
    let map = &unit.output.whyml.map;
    let spans = map.proofs.iter().map(|proof| proof.span);
    spans.chain(map.sites.iter().map(|site| site.origin.span)).next().unwrap_or_else(|| Span {
        source: crate::source::SourceId::of(&format!("{}.ml", unit.name)),
        ..Span::default()
    })
}

/// Why3 prints a goal's name without its scope, respelt, and numbered if it is taken.
fn has_name(proof: &Proof, declared: &Declared) -> bool {
    let spell = |name: &str| name.replace('\'', "qt").replace('_', "us").to_lowercase();
    let own = spell(proof.goal.rsplit('.').next().unwrap_or_default());
    let listed = spell(&declared.name);
    listed.strip_prefix(&own).is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit()))
}

impl<'a> Job<'a> {
    fn new(proof: Cow<'a, Proof>, key: Key, runs_key: Option<String>, cache: &Cache) -> Job<'a> {
        let mut awaits_runs = runs_key.is_some();
        let verdict = cache.get(key).and_then(|record| match record {
            Record::Proved(evidence) => Some(Verdict::Proved(evidence)),
            Record::Tested(evidence, known) => {
                awaits_runs &= runs_key != Some(known);
                Some(Verdict::Proved(evidence))
            }
            Record::Withstood => is_probe(&proof).then_some(Verdict::Withstood { is_final: true }),
        });
        Job { proof, key, listed: None, verdict, runs_key, awaits_runs, finding: None }
    }

    pub fn is_refuted(&self) -> bool {
        self.finding.as_ref().is_some_and(Finding::is_refuted)
    }

    /// What the cache keeps of its verdict.
    pub fn record(&self) -> Option<Record> {
        match (self.verdict.as_ref().filter(|_| !self.is_refuted())?, self.runs_key.clone()) {
            (Verdict::Proved(it), Some(runs_key)) => Some(Record::Tested(it.clone(), runs_key)),
            (Verdict::Proved(evidence), None) => Some(Record::Proved(evidence.clone())),
            (Verdict::Withstood { is_final: true }, _) => Some(Record::Withstood),
            _ => None,
        }
    }

    /// Why3 cannot be asked for it by name.
    pub fn is_stray(&self) -> bool {
        matches!(self.proof, Cow::Owned(_))
    }
}

/// For each unit, a key of what it can see of the units that it uses, directly or not.
fn keys_of_used(units: &[Unit]) -> Vec<Key> {
    let by_name: FxHashMap<&str, &Unit> = units.iter().map(|unit| (unit.name, unit)).collect();
    let mut whole: FxHashMap<&str, Key> = FxHashMap::default();
    let used = |unit: &Unit, whole: &FxHashMap<&str, Key>| {
        Key::of("uses", unit.output.uses.iter().filter_map(|name| whole.get(&**name)))
    };
    let mut entered = FxHashSet::default();
    let mut pending: Vec<(&Unit, bool)> = units.iter().map(|unit| (unit, false)).collect();
    while let Some((unit, is_ready)) = pending.pop() {
        if is_ready {
            let own = [Key::of("name", [unit.name]), fingerprint::public(&unit.output.whyml)];
            whole.insert(unit.name, Key::of("unit", own.into_iter().chain([used(unit, &whole)])));
        } else if entered.insert(unit.name) {
            pending.push((unit, true));
            let uses = unit.output.uses.iter().filter_map(|name| by_name.get(&**name));
            pending.extend(uses.map(|unit| (*unit, false)));
        }
    }
    units.iter().map(|unit| used(unit, &whole)).collect()
}

/// The units that `roots` use, directly or not, themselves included.
pub fn reachable<'a>(
    units: &'a [Unit<'a>],
    roots: impl IntoIterator<Item = &'a Unit<'a>>,
) -> Vec<&'a Unit<'a>> {
    let mut unseen: FxHashMap<&str, &Unit> = units.iter().map(|unit| (unit.name, unit)).collect();
    let mut found: Vec<_> = roots.into_iter().filter_map(|root| unseen.remove(root.name)).collect();
    let mut next = 0;
    while let Some(&unit) = found.get(next) {
        found.extend(unit.output.uses.iter().filter_map(|name| unseen.remove(&**name)));
        next += 1;
    }
    found
}
