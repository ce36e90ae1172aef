//! Everything that the user reads: diagnostics, progress, summaries, JSON and pages.

pub mod audit;
mod functions;
pub mod json;
mod names;
pub mod pages;
mod progress;
mod render;
pub mod runs;
mod sources;
pub mod status;
pub mod verdicts;

pub use names::NamesReport;
pub use progress::ProgressBar;
pub use sources::Sources;

use crate::compile::Integers;
use crate::project::Problem;
use crate::prove::Goal;
use crate::prove::inference::Inferred;
use std::io::{IsTerminal, Write};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum MessageFormat {
    /// With the source lines
    #[default]
    Human,
    /// As the OCaml compiler writes them, for editors
    Ocaml,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum ColorChoice {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Warning,
    Bad,
}

/// All that a proof run has found.
pub struct Findings<'a> {
    pub sources: &'a Sources,
    pub goals: &'a [Goal],
    pub inferred: &'a [Inferred],
    pub errors: Vec<&'a Problem>,
    pub assumptions: Vec<audit::Entry>,
    pub integers: Integers,
    pub names: NamesReport,
    /// Files that the proved ones rest on, and that this run was not asked to prove.
    pub unproved_dependencies: Vec<String>,
    /// What a partial run leaves unproved, in words.
    pub limits: Vec<String>,
}

/// Standard error, where all but a command's own product goes.
#[derive(Clone, Copy, Debug)]
pub struct Console {
    pub format: MessageFormat,
    pub is_terminal: bool,
    /// Lists every item, not only those that fail.
    pub is_verbose: bool,
    /// Shows errors and nothing else.
    pub is_quiet: bool,
    pub has_color: bool,
}

impl Console {
    pub fn new(format: MessageFormat, color: ColorChoice, verbose: bool, quiet: bool) -> Console {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let is_terminal = std::io::stderr().is_terminal() && !is_dumb;
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let has_color = match color {
            ColorChoice::Auto => is_terminal && !no_color,
            choice => choice == ColorChoice::Always,
        };
        let is_verbose = verbose || is_terminal;
        Console { format, is_terminal, is_verbose, is_quiet: quiet, has_color }
    }

    pub fn problem(&self, sources: &Sources, problem: &Problem) {
        write_error(&match self.format {
            MessageFormat::Human => render::human(sources, problem, self.has_color),
            MessageFormat::Ocaml => render::ocaml(sources, problem),
        });
    }

    /// A line in cargo's manner, with the verb set against the margin.
    pub fn status(&self, tone: Tone, verb: &str, text: &str) {
        if self.is_quiet {
            return;
        }
        let (verb, text) = (format!("{verb:>12}"), printable(text));
        let color = match tone {
            Tone::Good => 32,
            Tone::Warning => 33,
            Tone::Bad => 31,
        };
        let verb = if self.has_color { format!("\x1b[1;{color}m{verb}\x1b[0m") } else { verb };
        write_error(&format!("{verb} {text}\n"));
    }
}

/// Writes a command's product. A reader that has gone, as `head` does, is no error.
pub fn write_output(text: &str) -> Result<(), Problem> {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Problem::io("write to", "standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

fn write_error(text: &str) {
    // There is nowhere left to report a failure.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Such as "1 goal" or "3 goals".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first few of `names`, and how many more there are.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names.iter().take(4).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Keeps the user's text from driving the terminal. Every byte offset stays as it was.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    let mut rest = text.chars().peekable();
    while let Some(character) = rest.next() {
        let is_layout = matches!((character, rest.peek()), ('\n' | '\t', _) | ('\r', Some('\n')));
        match character.is_control() && !is_layout {
            true => shown.push(if character.is_ascii() { ' ' } else { '·' }),
            false => shown.push(character),
        }
    }
    shown
}
