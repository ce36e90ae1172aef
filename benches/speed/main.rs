//! `cargo bench`: the speed targets, each a ratio or a bound measured in this one run.

mod keystrokes;
mod measure;
#[path = "../../tests/support/mod.rs"]
mod support;
mod workload;

use clap::Parser;
use measure::{Cost, Table, cost, median, side_by_side};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};
use support::{Background, Project};
use workload::{FOLDS_PER_MODULE, chain, file};

const STATUS_LINE: &str = "waiting for filesystem changes";
const SAVES: usize = 9;
const PROVERS: [&str; 2] = ["z3", "cvc4"];

/// Measures some rows of the table.
type Group = fn(&Options, &mut Table);

const GROUPS: [(&str, Group); 8] = [
    ("build", building),
    ("scale", scaling),
    ("watch", watching),
    ("why3", against_why3),
    ("prove", proving_again),
    ("verdict", saving_to_verdict),
    ("refute", refuting),
    ("lsp", keystrokes::measure),
];

#[derive(Parser)]
struct Options {
    /// The groups of rows to measure [default: all]
    #[arg(value_parser = GROUPS.map(|(name, _)| name))]
    groups: Vec<String>,
    /// The modules of the project that is built
    #[arg(long, default_value_t = 1000)]
    modules: usize,
    /// The modules of the project that is proved
    #[arg(long, default_value_t = 10)]
    proved_modules: usize,
    /// The modules of the project that `why3 prove` is also given
    #[arg(long, default_value_t = 2)]
    compared_modules: usize,
    /// Each figure is the median of this many runs
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// Given by `cargo bench` and not by `cargo test`, which must measure nothing
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let options = Options::parse();
    let cores = std::thread::available_parallelism().unwrap();
    println!("{cores} cores, median of {} runs\n", options.runs);
    let mut table = Table::start();
    for (name, group) in GROUPS {
        if options.groups.is_empty() || options.groups.iter().any(|chosen| chosen == name) {
            group(&options, &mut table);
        }
    }
    ExitCode::from(u8::from(table.misses > 0))
}

fn run(project: &Project, arguments: &[&str]) -> Cost {
    cost(&mut project.command(arguments), &[0])
}

fn run_cold(project: &Project, arguments: &[&str]) -> Cost {
    let _ = fs::remove_dir_all(project.path("_why"));
    run(project, arguments)
}

fn building(options: &Options, table: &mut Table) {
    let project = chain(options.modules, FOLDS_PER_MODULE);
    let [cold, unchanged, ocamlc] = side_by_side(options.runs, || {
        let copy = project.copy_of_sources();
        let mut ocamlc = Command::new("ocamlc");
        ocamlc.arg("-c").args((0..options.modules).map(file)).current_dir(copy.root());
        [run_cold(&project, &["build"]), run(&project, &["build"]), cost(&mut ocamlc, &[0])]
    });
    let work = format!("Cold `build` of {} modules, against `ocamlc -c`", options.modules);
    table.ratio(&work, "s", cold.seconds, ocamlc.seconds, 0.1);
    table.bound("Its peak memory", "MB", cold.megabytes, 500.0);
    table.ratio(
        "`build` with no change, against cold",
        "s",
        unchanged.seconds,
        cold.seconds,
        0.125,
    );
}

fn scaling(options: &Options, table: &mut Table) {
    let size = options.modules;
    let files = [size, size * 10].map(|modules| chain(modules, FOLDS_PER_MODULE));
    let lengths = [size, size * 10].map(|folds| chain(1, folds));
    for (what, projects) in [("modules", files), ("folds in one file", lengths)] {
        let round = || projects.each_ref().map(|project| run_cold(project, &["build"]));
        let [small, large] = side_by_side(options.runs, round);
        let work = format!("{} {what}, against {size}", size * 10);
        table.ratio(&format!("{work}: time"), "s", large.seconds, small.seconds, 12.0);
        table.ratio(&format!("{work}: memory"), "MB", large.megabytes, small.megabytes, 12.0);
    }
}

/// Saves as editors do, by renaming, and gives the moment of the save.
fn save(project: &Project, module: usize, text: &str) -> Instant {
    project.write(".saving", text);
    let now = Instant::now();
    fs::rename(project.path(".saving"), project.path(file(module))).unwrap();
    now
}

fn watching(options: &Options, table: &mut Table) {
    let project = chain(options.modules, FOLDS_PER_MODULE);
    let mut watch = Background::start(&mut project.command(&["watch"]));
    assert!(watch.wait_for(STATUS_LINE).contains("Success"));
    let edits: [fn(usize, usize) -> String; 2] =
        [workload::with_new_body, workload::with_new_contract];
    for (what, edit) in ["body", "contract"].into_iter().zip(edits) {
        let places = [0, options.modules / 2, options.modules - 1].map(|module| {
            let output = format!("_why/m{module}.mlw");
            median((0..SAVES).map(|version| {
                let before = project.read(&output);
                let saved = save(&project, module, &edit(module, version));
                while project.read(&output) == before {
                    assert!(saved.elapsed().as_secs() < 60, "{output} never changed");
                    std::thread::sleep(Duration::from_millis(1));
                }
                let milliseconds = saved.elapsed().as_secs_f64() * 1000.0;
                watch.wait_for(STATUS_LINE);
                milliseconds
            }))
        });
        let work = format!("Save of a {what} to new WhyML (slowest of first, middle, last module)");
        table.bound(&work, "ms", places.into_iter().fold(0.0, f64::max), 100.0);
    }
}

fn against_why3(options: &Options, table: &mut Table) {
    let modules = options.compared_modules;
    let project = chain(modules, FOLDS_PER_MODULE);
    let why3 = || {
        let mut why3 = Command::new("why3");
        why3.args(["-C", "why3.conf"]).current_dir(project.root());
        why3
    };
    cost(why3().args(["config", "detect"]), &[0]);
    for prover in PROVERS {
        let [ours, theirs] = side_by_side(options.runs, || {
            let mut why3 = why3();
            why3.args(["prove", "-a", "split_vc", "-P", prover, "-t", "5", "-L", "_why"]);
            why3.args((0..modules).map(|module| format!("_why/m{module}.mlw")));
            // Exit 0 only, since a goal that Why3 fails on would add its time limit to its side.
            [run_cold(&project, &prove_with(prover)), cost(&mut why3, &[0])]
        });
        let folds = modules * FOLDS_PER_MODULE;
        let work = format!("Cold `prove` of {folds} folds with {prover}, against `why3 prove`");
        table.ratio(&work, "s", ours.seconds, theirs.seconds, 0.5);
    }
}

fn prove_with(prover: &str) -> [&str; 5] {
    ["prove", "--prover", prover, "-j", "2"]
}

fn proving_again(options: &Options, table: &mut Table) {
    let project = chain(options.proved_modules, FOLDS_PER_MODULE);
    let folds = options.proved_modules * FOLDS_PER_MODULE;
    for prover in PROVERS {
        let prove = prove_with(prover);
        let [cold, unchanged] =
            side_by_side(options.runs, || [run_cold(&project, &prove), run(&project, &prove)]);
        let work = format!("`prove` of {folds} folds with {prover} and no change, against cold");
        table.ratio(&work, "s", unchanged.seconds, cold.seconds, 0.02);
    }
    let started = tools_started_with_no_change(&project) as f64;
    table.bound("Why3 and provers started by `prove` with no change", "processes", started, 0.0);
}

fn saving_to_verdict(options: &Options, table: &mut Table) {
    let edited = options.proved_modules / 2;
    let sources: [fn(usize, usize) -> String; 2] = [workload::source, workload::source_with_state];
    let works = [
        "Save of one function to its verdict in `watch --prove`",
        "The same when every function writes a reference of its caller's",
    ];
    for (work, source) in works.into_iter().zip(sources) {
        let project = Project::new(&[]);
        for module in 0..options.proved_modules {
            project.write(file(module), source(module, FOLDS_PER_MODULE));
        }
        run(&project, &["prove"]);
        let mut watch = Background::start(&mut project.command(&["watch", "--prove"]));
        watch.wait_for(STATUS_LINE);
        let seconds = median((0..SAVES).map(|version| {
            let text = workload::with_new_step(&source(edited, FOLDS_PER_MODULE), version);
            let saved = save(&project, edited, &text);
            assert!(watch.wait_for(STATUS_LINE).contains("Success"));
            saved.elapsed().as_secs_f64()
        }));
        table.bound(work, "s", seconds, 1.0);
    }
}

fn refuting(options: &Options, table: &mut Table) {
    for (what, text, [right, wrong]) in workload::TWINS {
        let twins = [(wrong, 1), (right, 0)];
        let twins =
            twins.map(|(piece, code)| (Project::new(&[("a.ml", &text.replace("…", piece))]), code));
        let [failing, proving] = side_by_side(options.runs, || {
            twins.each_ref().map(|(project, code)| {
                let _ = fs::remove_dir_all(project.path("_why"));
                cost(&mut project.command(&["prove"]), &[*code])
            })
        });
        let work = format!("Cold `prove` of a false {what}, against its true twin");
        table.ratio(&work, "s", failing.seconds, proving.seconds, 2.0);
    }
    let project = chain(options.proved_modules, FOLDS_PER_MODULE);
    let commands: [&[&str]; 2] = [&["prove"], &["prove", "--runs", "0"]];
    let [with, without] = side_by_side(options.runs, || commands.map(|it| run_cold(&project, it)));
    let folds = options.proved_modules * FOLDS_PER_MODULE;
    let work = format!("Cold `prove` of {folds} true folds, against `--runs 0`");
    table.ratio(&work, "s", with.seconds, without.seconds, 1.2);
}

/// Puts each tool behind a script that notes its runs.
fn tools_started_with_no_change(project: &Project) -> usize {
    for tool in ["why3", "z3", "cvc4"] {
        let (script, real) = (project.path(".tools").join(tool), which::which(tool).unwrap());
        let log = "\"$(dirname \"$0\")/log\"";
        project.write(&script, format!("#!/bin/sh\necho >> {log}\nexec {real:?} \"$@\"\n"));
        fs::set_permissions(script, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", project.path(".tools").display(), std::env::var("PATH").unwrap());
    let [cold, unchanged] = [(); 2].map(|()| {
        project.write(".tools/log", "");
        cost(project.command(&["prove"]).env("PATH", &path), &[0]);
        project.read(".tools/log").lines().count()
    });
    assert!(cold > 0, "the scripts were not used");
    unchanged
}
