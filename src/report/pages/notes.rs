//! What the pages say in the margin of the code: failures, errors and inferred clauses.

use super::category::{Badge, Category};
use super::items::Item;
use super::{Link, Report};
use crate::project::Problem;
use crate::prove::Goal;
use crate::prove::diagnosis::Counterexample;
use crate::prove::inference::Inferred;
use crate::report::status::ItemStatus;
use crate::source::Span;

const ERROR: Badge = Badge { class: "error", sign: "!", word: "Error", meaning: "" };
const INFERRED: Badge = Badge { class: "inferred", sign: "+", word: "Inferred", meaning: "" };

pub struct Note {
    pub badge: Badge,
    pub item: String,
    pub place: Option<Link>,
    pub message: Prose,
    /// The call and its outcome.
    pub counterexample: Option<(String, String)>,
    pub clauses: String,
    pub labels: Vec<(Link, Prose)>,
    pub help: Vec<Prose>,
}

/// A sentence in pieces, each with whether it is code.
pub struct Prose(pub Vec<(String, bool)>);

impl Prose {
    /// Takes what stands between backquotes for code, if they come in pairs.
    pub fn of(text: &str) -> Prose {
        match text.matches('`').count() % 2 {
            0 => Prose(
                text.split('`').enumerate().map(|(at, it)| (it.into(), at % 2 == 1)).collect(),
            ),
            _ => Prose(vec![(text.into(), false)]),
        }
    }
}

impl Note {
    fn new(badge: Badge, item: &str, place: Option<Link>, message: &str) -> Note {
        let (counterexample, clauses, labels, help) = Default::default();
        let (item, message) = (item.into(), Prose::of(message));
        Note { badge, item, place, message, counterexample, clauses, labels, help }
    }

    /// `None` for a goal that is proved.
    pub fn of_goal(report: &Report, goal: &Goal) -> Option<Note> {
        let failure = goal.failure.as_ref()?;
        let badge = Category::from(ItemStatus::of(goal)).badge();
        let mut note = Note::new(badge, &goal.item, report.link(failure.span), &failure.message);
        let mut help = failure.help.as_deref().unwrap_or_default();
        // A statement has no call to show, and its label gives the values.
        if let Some(Counterexample { call, outcome, .. }) = &goal.diagnosis.counterexample
            && let Some(rest) = help.strip_prefix(&format!("`{call}` {outcome}."))
        {
            (note.counterexample, help) = (Some((call.clone(), outcome.clone())), rest);
        }
        note.explain(report, &failure.labels, help);
        // The badge and the underline say as much.
        note.labels.retain(|(_, Prose(text))| !matches!(&text[..], [(only, _)] if only == "false"));
        Some(note)
    }

    pub fn of_error(report: &Report, error: &Problem) -> Note {
        let link = error.place.as_ref().map(|place| report.link_in(&place.file, place.span));
        let mut note = Note::new(ERROR, "", link, &error.message);
        let mut labels = Vec::new();
        if let Some(place) = &error.place {
            labels.clone_from(&place.labels);
            labels.extend(place.others.iter().map(|(_, span)| (*span, "the same cause".into())));
        }
        note.explain(report, &labels, error.help.as_deref().unwrap_or_default());
        note
    }

    pub fn of_inferred(Inferred { item, comment, .. }: &Inferred) -> Note {
        Note { clauses: comment.clone(), ..Note::new(INFERRED, item, None, "") }
    }

    /// For an item that is conditional on `cause`.
    pub fn of_condition(report: &Report, item: &Item, cause: &Item) -> Note {
        let state = cause.category.badge().word.to_lowercase();
        let message = format!("It rests on `{}`, which is {state}.", report.name_from(item, cause));
        Note::new(item.category.badge(), &item.name, report.link(item.places[0]), &message)
    }

    fn explain(&mut self, report: &Report, labels: &[(Span, String)], help: &str) {
        let label = |(span, text): &(Span, String)| Some((report.link(*span)?, Prose::of(text)));
        self.labels = labels.iter().filter_map(label).collect();
        self.help = help.lines().filter(|line| !line.is_empty()).map(Prose::of).collect();
    }
}

impl Report<'_> {
    /// With its module, if that is not the reader's.
    pub(super) fn name_from(&self, reader: &Item, item: &Item) -> String {
        match reader.unit == item.unit {
            true => item.name.clone(),
            false => format!("{}.{}", self.build.listing.units[item.unit].module_name(), item.name),
        }
    }
}
