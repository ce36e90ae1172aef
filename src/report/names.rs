//! Says which files OCaml's compiler has confirmed the names of, and why not the others.

use super::{Console, Tone, count, printable, some_of};
use crate::confirm::{Confirmation, Obstacle};
use crate::project::{Listing, Problem};
use serde::Serialize;
use std::fmt::Write;
use std::sync::Arc;

/// How many of the compiler's errors a summary shows. `audit` shows them all.
const MOST_SHOWN: usize = 3;

#[derive(Default, Serialize)]
pub struct NamesReport {
    confirmed: Vec<ConfirmedFile>,
    pub(super) unconfirmed: Vec<UnconfirmedFiles>,
}

#[derive(Serialize)]
struct ConfirmedFile {
    file: Arc<str>,
    /// Whose typed tree it was: `dune` or `private`.
    build: &'static str,
}

/// The files that share one reason.
#[derive(Serialize)]
pub(super) struct UnconfirmedFiles {
    pub files: Vec<Arc<str>>,
    pub reason: String,
    pub compiler_error: Option<String>,
}

impl NamesReport {
    pub fn new(listing: &Listing, confirmation: &Confirmation) -> NamesReport {
        let mut report = NamesReport::default();
        for (unit, outcome) in &confirmation.units {
            let Some(at) = listing.position(unit) else { continue };
            let file = listing.units[at].main.name.clone();
            match outcome {
                Ok(confirmed) => {
                    let build = if confirmed.is_from_dune { "dune" } else { "private" };
                    report.confirmed.push(ConfirmedFile { file, build });
                }
                Err(Obstacle { reason, compiler_error, .. }) => {
                    match report.unconfirmed.iter_mut().find(|other| other.reason == *reason) {
                        Some(other) => other.files.push(file),
                        None => report.unconfirmed.push(UnconfirmedFiles {
                            files: vec![file],
                            reason: reason.clone(),
                            compiler_error: compiler_error.clone(),
                        }),
                    }
                }
            }
        }
        report
    }

    /// The errors of `--require-compiler`.
    pub fn problems(&self) -> Vec<Problem> {
        let problem = |group: &UnconfirmedFiles| {
            let message = format!(
                "The names in {} are unconfirmed: {}.",
                some_of(&group.files),
                group.reason
            );
            Problem::new(message).help(match &group.compiler_error {
                Some(error) => format!("The compiler says:\n{error}"),
                None => "Install OCaml 4.13 or later, or leave out `--require-compiler`.".into(),
            })
        };
        self.unconfirmed.iter().map(problem).collect()
    }

    pub fn show(&self, console: &Console) {
        for group in self.unconfirmed.iter().take(MOST_SHOWN) {
            let mut text = format!("names in {}: {}", some_of(&group.files), group.reason);
            group.quote_error(&mut text, 13);
            console.status(Tone::Warning, "Unconfirmed", &text);
        }
        let others = self.unconfirmed.iter().skip(MOST_SHOWN).map(|group| group.files.len()).sum();
        if others > 0 {
            let text = format!("names in {}. See `iterproof audit`.", count(others, "more file"));
            console.status(Tone::Warning, "Unconfirmed", &text);
        }
    }

    /// The last section of `audit`, which is empty when all is confirmed.
    pub fn audit_text(&self) -> String {
        let files: usize = self.unconfirmed.iter().map(|group| group.files.len()).sum();
        if files == 0 {
            return String::new();
        }
        let mut text = format!("\nFiles whose names are unconfirmed by OCaml's compiler ({files})");
        for group in &self.unconfirmed {
            let _ = write!(text, "\n  {}: {}", group.files.join(", "), group.reason);
            group.quote_error(&mut text, 4);
        }
        printable(&text) + "\n"
    }
}

impl UnconfirmedFiles {
    /// The margin also keeps editors and dune from taking it for an error of ours.
    fn quote_error(&self, text: &mut String, margin: usize) {
        for line in self.compiler_error.iter().flat_map(|error| error.lines()) {
            let _ = write!(text, "\n{:margin$}{line}", "");
        }
    }
}
