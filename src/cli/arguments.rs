//! The grammar of the command line.

use crate::compile::Integers;
use crate::project::timeout_from_seconds;
use crate::prove::Shard;
use crate::refute::Settings;
use crate::report::{ColorChoice, MessageFormat};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

/// Proves OCaml code correct against its Gospel contracts, iterators included
#[derive(Debug, Parser)]
#[command(name = "iterproof", version)]
#[command(after_help = "Exit status: 0 all is well, 1 a goal is unproved, 2 an error.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten, next_help_heading = "Global options")]
    pub global: Global,
}

#[derive(Debug, Args)]
pub struct Global {
    /// Start in DIR instead of the current folder
    #[arg(short = 'C', global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: Option<PathBuf>,
    /// How errors are written
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT")]
    pub message_format: MessageFormat,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    pub color: ColorChoice,
    /// List every item, as on a terminal
    #[arg(short, long, global = true)]
    pub verbose: bool,
    /// Show errors and unproved goals only
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Translate the project into WhyML
    Build(Selection),
    /// Build, then prove the contracts
    Prove(ProofRun),
    /// Prove, then write the verdicts as web pages
    Report(ProofRun),
    /// Run the contracts on generated inputs, with no prover
    Test {
        #[command(flatten)]
        selection: Selection,
        /// Test only this item, such as `total` or `Make.total`; may be repeated
        #[arg(long, value_name = "ITEM")]
        only: Vec<String>,
        #[command(flatten)]
        options: RunOptions,
        /// Print one JSON document on standard output
        #[arg(long)]
        json: bool,
    },
    /// Rebuild, and re-prove, what each change touches
    Watch {
        #[command(flatten)]
        selection: Selection,
        /// Prove after each build
        #[arg(long)]
        prove: bool,
        #[command(flatten)]
        options: ProofOptions,
    },
    /// Serve an editor, in the Language Server Protocol
    Lsp {
        /// How many jobs run at once [default: one for each core]
        #[arg(short, long, value_name = "N")]
        jobs: Option<NonZeroUsize>,
        /// Some clients pass this. The server speaks on no other channel.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write a manifest here and have git ignore the output
    Init {
        /// Also add the rule for `dune build @iterproof`
        #[arg(long)]
        dune: bool,
    },
    /// List what the proofs trust and what is not verified
    Audit {
        #[command(flatten)]
        selection: Selection,
        /// Print one JSON document on standard output
        #[arg(long)]
        json: bool,
        /// Fail on axioms, assumed values, trusted functions and `diverges`
        #[arg(long)]
        deny_assumptions: bool,
        /// Fail unless OCaml's compiler confirms the names in all verified code
        #[arg(long)]
        require_compiler: bool,
    },
    /// Show the tools found and how to get the missing ones
    Doctor,
    /// Remove what iterproof wrote
    Clean,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Run each function `main… ()` that has a contract (unstable: for tests and developers)
    #[command(hide = true)]
    Interpret(InterpreterOptions),
}

#[derive(Debug, Args)]
pub struct ProofRun {
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub options: ProofOptions,
    /// Print one JSON document on standard output
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct InterpreterOptions {
    /// Which operand runs first
    #[arg(long, value_enum, default_value_t)]
    pub order: OperandOrder,
    /// Check contracts and invariants too
    #[arg(long)]
    pub contracts: bool,
    /// The most steps that one function may take
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum OperandOrder {
    Left,
    #[default]
    Right,
}

#[derive(Debug, Args)]
pub struct Selection {
    /// Files or folders [default: the whole project]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// How many jobs run at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
pub struct ProofOptions {
    /// Use this prover; may be repeated [default: every one found]
    #[arg(long = "prover", value_name = "NAME")]
    pub provers: Vec<String>,
    /// Prove only this item, such as `total` or `Make.total`; may be repeated
    #[arg(long, value_name = "ITEM")]
    pub only: Vec<String>,
    /// The longest that one prover works on one goal [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = timeout)]
    pub timeout: Option<Duration>,
    /// Neither read nor write the cache of proofs
    #[arg(long)]
    pub no_cache: bool,
    /// Prove the K-th of N parts of the work
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Fail unless OCaml's compiler confirms the names in all verified code
    #[arg(long)]
    pub require_compiler: bool,
    #[command(flatten)]
    pub run: RunOptions,
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
pub struct RunOptions {
    /// Choose other inputs for the runs
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,
    /// The most inputs that one item is run on [default: 1000]
    #[arg(long, value_name = "N")]
    pub runs: Option<usize>,
}

impl RunOptions {
    pub fn settings(&self, integers: Integers) -> Settings {
        Settings { seed: self.seed, runs: self.runs.unwrap_or(Settings::USUAL_RUNS), integers }
    }
}

impl Selection {
    /// How many provers may run at once.
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(cores, usize::from)
    }

    /// How many threads build.
    pub fn threads(&self) -> usize {
        self.jobs().min(cores())
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    let timeout = text.parse().ok().and_then(timeout_from_seconds);
    timeout.ok_or("write a number of seconds above 0 and up to 86400")
}
