//! Lists every item of the project with its category. Only a verdict makes one proved.

use super::Snapshot;
use super::category::Category;
use crate::build::{Build, Readiness, Translation};
use crate::compile::{Assumption, AssumptionKind, Output};
use crate::core::Provenance;
use crate::project::{Trust, Unit};
use crate::prove::Goal;
use crate::report::Findings;
use crate::report::functions::functions_of;
use crate::report::status::{self, ItemVerdict};
use crate::source::Span;
use crate::syntax;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Item<'a> {
    pub unit: usize,
    pub name: String,
    /// Never empty. Links lead to the first.
    pub places: Vec<Span>,
    pub category: Category,
    /// Why it has no verdict. Empty if it has one.
    pub reason: &'static str,
    pub goals: Vec<&'a Goal>,
    pub may_diverge: bool,
}

/// Why a unit's items may have no verdict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hindrance {
    Errors,
    Blocked,
    NotNamed,
}

impl Hindrance {
    pub fn of(build: &Build, findings: &Findings, at: usize) -> Option<Hindrance> {
        let unit = &build.listing.units[at];
        let mut spans = findings.errors.iter().flat_map(|error| findings.sources.spans(error));
        let is_here = |span: Span| unit.files().iter().flatten().any(|it| it.id() == span.source);
        match build.readiness[at] {
            _ if spans.any(is_here) => Some(Hindrance::Errors),
            // Errors that only echo those of another file are not shown.
            Readiness::Failed | Readiness::Blocked => Some(Hindrance::Blocked),
            _ => (!unit.selected).then_some(Hindrance::NotNamed),
        }
    }

    pub fn reason(self) -> &'static str {
        match self {
            Hindrance::Errors => "the module has errors",
            Hindrance::Blocked => "it depends on a file with errors",
            Hindrance::NotNamed => "it is outside the paths of this run",
        }
    }
}

/// In the order of the units, then of their text.
pub fn list<'a>(
    build: &Build,
    translations: &[Translation],
    snapshot: &Snapshot,
    findings: &Findings<'a>,
) -> Vec<Item<'a>> {
    let outputs: FxHashMap<_, _> =
        translations.iter().map(|it| (&it.unit.name, &it.output)).collect();
    let mut verdicts: FxHashMap<&str, Vec<ItemVerdict>> = FxHashMap::default();
    for verdict in status::by_item(findings.goals) {
        verdicts.entry(verdict.unit).or_default().push(verdict);
    }
    let mut all = Vec::new();
    for (at, unit) in build.listing.units.iter().enumerate() {
        let hindrance = Hindrance::of(build, findings, at);
        let mut items =
            UnitItems { at, unit, hindrance, items: Vec::new(), named: FxHashMap::default() };
        let output = outputs.get(&unit.name).copied();
        if let Some(output) = output {
            items.add_specified(output, verdicts.remove(&*unit.name).unwrap_or_default());
        }
        items.add_functions(snapshot, output);
        items.items.sort_by_key(|item| item.places[0]);
        all.append(&mut items.items);
    }
    add_declarations(&mut all, build, snapshot);
    all
}

struct UnitItems<'a, 'u> {
    at: usize,
    unit: &'u Unit,
    hindrance: Option<Hindrance>,
    items: Vec<Item<'a>>,
    /// Those with a specification.
    named: FxHashMap<String, usize>,
}

impl<'a> UnitItems<'a, '_> {
    fn add(&mut self, name: &str, span: Span, category: Category, reason: &'static str) {
        let is_own = self.unit.files().iter().flatten().any(|file| file.id() == span.source);
        let start = Span { source: self.unit.main.id(), start: 0, end: 0 };
        let (unit, name, places) = (self.at, name.into(), vec![if is_own { span } else { start }]);
        let (goals, may_diverge) = Default::default();
        self.items.push(Item { unit, name, places, category, reason, goals, may_diverge });
    }

    /// A new one is not checked.
    fn specified(&mut self, name: &str, span: Span) -> &mut Item<'a> {
        if !self.named.contains_key(name) {
            self.named.insert(name.into(), self.items.len());
            let reason = self.hindrance.map_or("this run did not try it", Hindrance::reason);
            self.add(name, span, Category::NotChecked, reason);
        }
        &mut self.items[self.named[name]]
    }

    fn add_specified(&mut self, output: &Output, verdicts: Vec<ItemVerdict<'a>>) {
        for (name, spans) in status::places(output) {
            self.specified(name, spans[0]).places.extend(&spans[1..]);
        }
        // Some goals may have been withheld, so the others do not add up to a proof.
        let is_doubted = self.hindrance.is_some();
        for ItemVerdict { item, status, goals, .. } in verdicts {
            let item = self.specified(item, goals[0].span);
            if !is_doubted || Category::from(status).is_open() {
                (item.category, item.reason, item.goals) = (status.into(), "", goals);
            }
        }
        let substantial = status::substantial(output);
        let mut placed = FxHashSet::default();
        for Assumption { kind, item, span } in &output.assumptions {
            let reason = match (kind, self.unit.trust) {
                (AssumptionKind::StandardLibrary | AssumptionKind::Unverified, _) => continue,
                (AssumptionKind::Diverges, _) => {
                    self.specified(item, *span).may_diverge = true;
                    continue;
                }
                (AssumptionKind::Axiom, _) => "an axiom",
                (AssumptionKind::Trusted, _) => "marked as trusted",
                (AssumptionKind::IntegerInstance, _) => "proved only on integers",
                (_, Trust::Checked) => "a contract with no code behind it",
                (_, Trust::Assumed) => "the manifest assumes this interface",
                (_, Trust::Contracts) => "a contract for an installed module",
            };
            let is_substantial = substantial.contains(&**item);
            let item = self.specified(item, *span);
            // An assumption about an item does not stand in for the proof of the rest of it.
            let is_untried = is_substantial && item.category == Category::NotChecked;
            if !is_untried && item.goals.iter().all(|goal| goal.is_proved()) {
                (item.category, item.reason) = (Category::Assumed, reason);
            }
            if !is_substantial && placed.insert(item.name.clone()) {
                item.places.clear();
            }
            if !item.places.contains(span) {
                item.places.push(*span);
            }
        }
        // What is left with such goals alone is a functor's parameter, of which nothing is proved.
        self.items.retain(|item| {
            substantial.contains(&*item.name)
                || !matches!(item.category, Category::Proved | Category::NotChecked)
        });
        let named = self.items.iter().enumerate();
        self.named = named.map(|(at, item)| (item.name.clone(), at)).collect();
    }

    /// Adds the functions that the translation, if there is one, says nothing of.
    fn add_functions(&mut self, snapshot: &Snapshot, output: Option<&Output>) {
        let unit = self.unit;
        let functions = unit.implementation.iter();
        let functions = functions.flat_map(|file| functions_of(unit, file, snapshot.text(file)));
        let assumptions = output.iter().flat_map(|output| &output.assumptions);
        let (unreached, assumed): (Vec<_>, Vec<_>) =
            assumptions.partition(|it| it.kind == AssumptionKind::Unverified);
        let unreached: FxHashSet<_> = unreached.iter().map(|it| it.span.start).collect();
        let places = self.items.iter().flat_map(|item| &item.places);
        let places = places.chain(assumed.iter().map(|it| &it.span));
        let taken: FxHashSet<_> = places.map(|span| (span.source, span.start)).collect();
        // An assumed `val` is shown at the last function of its name. A verdict is not, since the
        // name may mean something else by the end of the file.
        for (name, span) in functions.rev() {
            let is_elsewhere = |item: &&mut Item| {
                item.category == Category::Assumed
                    && item.places.iter().all(|it| it.source != span.source)
            };
            let declared =
                self.named.get(&name).map(|at| &mut self.items[*at]).filter(is_elsewhere);
            match (declared, output, self.hindrance) {
                _ if taken.contains(&(span.source, span.start)) => {}
                (Some(item), ..) => item.places.insert(0, span),
                (_, None, Some(it)) => self.add(&name, span, Category::NotChecked, it.reason()),
                (_, Some(_), _) if !unreached.contains(&span.start) => {
                    let reason = "checked only as a part of the proofs that call it";
                    self.add(&name, span, Category::NoContract, reason);
                }
                _ => self.add(&name, span, Category::NoContract, "not verified"),
            }
        }
        // A file of lemmas or an interface must count too.
        let mut texts = unit.files().into_iter().flatten().map(|file| snapshot.text(file).as_str());
        if let Some(hindrance) =
            self.hindrance.filter(|_| self.items.is_empty() && output.is_none())
            && (hindrance != Hindrance::NotNamed
                || texts.any(|it| syntax::may_be_annotated(it.as_bytes())))
        {
            self.add(
                &unit.module_name(),
                Span::default(),
                Category::NotChecked,
                hindrance.reason(),
            );
        }
    }
}

/// Shows each item at its `val` in the interface too.
fn add_declarations(items: &mut [Item], build: &Build, snapshot: &Snapshot) {
    let all = snapshot.graph.nodes.iter().flat_map(|node| &node.declared);
    let shown = all.filter(|it| {
        let interface = build.listing.units[it.unit].interface.as_ref();
        it.provenance == Provenance::Inherited
            && interface.is_some_and(|file| file.id() == it.span.source)
    });
    let shown: FxHashMap<_, _> = shown.map(|it| ((it.unit, it.item.as_str()), it.span)).collect();
    for item in items.iter_mut().filter(|item| item.category != Category::NoContract) {
        let span = shown.get(&(item.unit, item.name.as_str())).copied();
        let span = span.filter(|span| item.places.iter().all(|it| it.source != span.source));
        item.places.extend(span);
    }
}
