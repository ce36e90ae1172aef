//! The commands.

mod arguments;
mod audit;
mod build;
mod clean;
mod doctor;
mod init;
mod interpret;
mod lsp;
mod prove;
mod signals;
mod test;
mod watch;

use crate::build::{Builder, STACK_BYTES};
use crate::project::{self, Problem, Project};
use crate::report::json::ErrorReport;
use crate::report::{self, Console, Sources};
use arguments::{Arguments, Command, Selection};
use clap::{CommandFactory, Parser};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    Unproved = 1,
    Error = 2,
}

/// What stopped a command.
struct Stop(Vec<Problem>);

type Result<T> = std::result::Result<T, Stop>;

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Stop {
        Stop(vec![problem])
    }
}

/// What every command works with.
struct Context {
    console: Console,
    /// Absolute, after `-C`.
    start: PathBuf,
}

pub fn run() -> ExitCode {
    // Interfaces hold each other in chains as long as the project's, and dropping one recurses.
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run_command);
    let status = thread.map_or_else(|_| run_command(), |it| it.join().unwrap_or(Status::Error));
    ExitCode::from(status as u8)
}

fn run_command() -> Status {
    let Arguments { command, global } = Arguments::parse();
    let console = Console::new(global.message_format, global.color, global.verbose, global.quiet);
    let context = start(global.folder.as_deref()).map(|start| Context { console, start });
    let outcome = context.and_then(|context| match command {
        Command::Build(selection) => build::run(&context, &selection),
        Command::Prove(run) => prove::run(&context, &run, false),
        Command::Report(run) => prove::run(&context, &run, true),
        Command::Test { selection, only, options, json } => {
            test::run(&context, &selection, &only, &options, json)
        }
        Command::Watch { selection, prove, options } => {
            watch::run(&context, &selection, prove, &options)
        }
        Command::Lsp { jobs, .. } => lsp::run(jobs),
        Command::Init { dune } => init::run(&context, dune),
        Command::Audit { selection, json, deny_assumptions, require_compiler } => {
            audit::run(&context, &selection, json, deny_assumptions, require_compiler)
        }
        Command::Interpret(options) => interpret::run(&context, &options),
        Command::Doctor => doctor::run(&context),
        Command::Clean => clean::run(&context),
        Command::Completions { shell } => completions(shell),
    });
    outcome.unwrap_or_else(|stop| stop.show(&console))
}

impl Stop {
    /// The errors as `--json` gives them.
    fn reports(&self) -> Vec<ErrorReport> {
        let sources = Sources::default();
        self.0.iter().map(|problem| ErrorReport::new(&sources, problem)).collect()
    }

    fn show(&self, console: &Console) -> Status {
        let sources = Sources::default();
        self.0.iter().for_each(|problem| console.problem(&sources, problem));
        Status::Error
    }
}

impl Context {
    fn project(&self, paths: &[PathBuf]) -> Result<Project> {
        Project::locate(&self.start, paths).map_err(Stop)
    }

    /// A builder for one build. Freeing it would only delay the exit.
    fn builder(&self, selection: &Selection) -> Result<&'static mut Builder> {
        Ok(Box::leak(Box::new(Builder::new(selection.threads(), false)?)))
    }
}

fn start(folder: Option<&Path>) -> Result<PathBuf> {
    let given = folder.unwrap_or(Path::new("."));
    let current = if given.is_absolute() { Ok(PathBuf::new()) } else { project::working_folder() };
    // The last component makes a file fail here.
    let start = current.and_then(|current| current.join(given).join(".").canonicalize());
    Ok(start.map_err(|error| Problem::io("enter", given, &error))?)
}

fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "iterproof", &mut script);
    report::write_output(&String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}
