//! Checks that each example of the manual has the outcome that its page states, and that links work.

mod examples;
mod pages;
#[path = "../support/mod.rs"]
mod support;

use examples::{Example, Failure, Outcome};
use pages::{Page, ROOT};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use support::{Project, Run};

fn all_examples() -> Vec<Example> {
    pages::all().iter().flat_map(|page| examples::of(page).unwrap()).collect()
}

/// Puts the examples of one outcome through `run`, which gives a project's failures, and compares
/// those with the marks. The examples share a project, unless they have a manifest.
fn check(outcome: Outcome, run: impl Fn(&Project) -> Vec<Failure>) {
    let mut examples = all_examples();
    examples.retain(|example| example.outcome == outcome && example.transcript.is_none());
    let (shared, mut reported) = (Project::new(&[]), Vec::new());
    for example in &examples {
        if example.manifest.is_none() {
            example.write(&shared, &example.name);
            continue;
        }
        for failure in run(&example.alone()) {
            reported.push(Failure { file: Path::new(&example.name).join(failure.file), ..failure });
        }
    }
    reported.extend(run(&shared));

    let agree = |mark: &Failure, failure: &Failure| {
        (mark.outcome, &mark.file, mark.line) == (failure.outcome, &failure.file, failure.line)
            && failure.message.contains(&mark.message)
    };
    let marks: Vec<&Failure> = examples.iter().flat_map(|example| &example.marks).collect();
    let missing = marks.iter().filter(|mark| !reported.iter().any(|it| agree(mark, it)));
    let unmarked = reported.iter().filter(|it| !marks.iter().any(|mark| agree(mark, it)));
    let mut faults: Vec<String> = missing.map(|mark| format!("{mark:?} did not happen")).collect();
    faults.extend(unmarked.map(|failure| format!("{failure:?} is not marked")));
    faults.sort();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// Proves a project, in which each folder must have a goal.
fn prove(project: &Project, arguments: &[&str]) -> Vec<Failure> {
    let run = project.prove_with_runs(&[&["--require-compiler"], arguments].concat());
    let text = |entry: &Value, field: &str| entry[field].as_str().unwrap_or("").to_owned();
    let failure = |outcome, entry: &Value| Failure {
        outcome,
        file: text(entry, "file").into(),
        line: entry["line"].as_u64().unwrap_or(0) as usize,
        message: format!("{} {}", text(entry, "message"), text(entry, "help")),
    };
    let (goals, errors) = (run.goals(), run.json()["errors"].as_array().unwrap().clone());
    for name in all_examples().iter().map(|it| &it.name).filter(|name| project.exists(name)) {
        let is_inside = |entry: &Value| Path::new(&text(entry, "file")).starts_with(name);
        assert!(goals.iter().chain(&errors).any(is_inside), "{name} has nothing to prove");
    }
    let unproved = goals.iter().filter(|goal| goal["status"] != "proved").map(|goal| {
        failure(if goal["cause"] == "false" { Outcome::Refuted } else { Outcome::Unproved }, goal)
    });
    unproved.chain(errors.iter().map(|error| failure(Outcome::Refused, error))).collect()
}

fn build(project: &Project) -> Vec<Failure> {
    let run = project.run(&["build", "--message-format", "ocaml"]).exits(2);
    let reports = format!("\n{}", run.stderr);
    let errors = reports.split("\nFile \"").filter(|report| report.contains("\nError: "));
    let failure = |report: &str| {
        let (file, rest) = report.split_once('"').unwrap();
        let line = rest.split(|it: char| !it.is_ascii_digit()).find(|it| !it.is_empty()).unwrap();
        let message = rest.split_once("\nError: ").unwrap().1.replace('\n', " ");
        Failure {
            outcome: Outcome::Refused,
            file: file.into(),
            line: line.parse().unwrap(),
            message,
        }
    };
    errors.map(failure).collect()
}

#[test]
fn proved_examples_are_proved() {
    check(Outcome::Proved, |project| prove(project, &[]));
}

#[test]
fn refuted_examples_get_their_counterexamples() {
    check(Outcome::Refuted, |project| prove(project, &[]));
}

#[test]
fn unproved_examples_are_neither_proved_nor_refuted() {
    check(Outcome::Unproved, |project| prove(project, &["--timeout", "0.5"]));
}

#[test]
fn refused_examples_get_their_errors() {
    check(Outcome::Refused, build);
}

/// So a refusal shows a limit of iterproof, and not a slip in the example.
#[test]
fn refused_examples_are_valid_ocaml() {
    for example in all_examples().iter().filter(|example| example.outcome == Outcome::Refused) {
        let project = example.alone();
        let mut compiler = Command::new("ocamlc");
        compiler.args(["-c", "-w", "-a"]).args(example.files.iter().map(|(name, _)| name));
        let run = Run::of(compiler.current_dir(project.root()));
        assert_eq!(run.code, Some(0), "{}: {}", example.name, run.stderr);
    }
}

#[test]
fn transcripts_are_what_the_commands_print() {
    // A summary ends with its time, in brackets.
    let timeless = |line: &str| match line.rsplit_once(" (") {
        Some((summary, time)) if time.ends_with(" s)") => summary.to_owned(),
        _ => line.trim_end().to_owned(),
    };
    for example in all_examples() {
        let Some(transcript) = &example.transcript else { continue };
        let command = transcript[0].strip_prefix("$ iterproof ").expect(&example.name);
        let code = match example.outcome {
            Outcome::Proved => 0,
            Outcome::Refuted | Outcome::Unproved => 1,
            Outcome::Refused => 2,
        };
        let run = example.alone().run(&command.split(' ').collect::<Vec<_>>()).exits(code);
        let output = run.stderr + &run.stdout;
        let mut printed = output.lines().map(timeless);
        for line in &transcript[1..] {
            let is_printed = printed.any(|it| it == timeless(line));
            assert!(is_printed, "{}: `{line}` is not in its place in:\n{output}", example.name);
        }
    }
}

#[test]
fn an_example_must_state_its_outcome() {
    let read = |text| examples::of(&Page::parse(Path::new("page.md"), text)).map(|it| it.len());
    assert_eq!(read("```ocaml proved\nlet x = 1\n```"), Ok(1));
    assert!(read("```ocaml\nlet x = 1\n```").is_err());
    assert!(read("```ocaml fine\nlet x = 1\n```").is_err());
    assert!(read("```ocaml refused\nlet x = 1\n```").is_err());
}

#[test]
fn links_lead_to_files_and_headings() {
    let mut broken = Vec::new();
    for page in pages::all() {
        for link in page.links() {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let works = Path::new(ROOT).join(&target).exists()
                && (anchor.is_empty() || Page::read(&target).anchors().any(|it| it == anchor));
            if !works {
                broken.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Page::read(Path::new("README.md"));
    let linked: Vec<PathBuf> = readme.links().map(PathBuf::from).collect();
    for page in pages::all().iter().filter(|page| page.path != readme.path) {
        assert!(linked.contains(&page.path), "{} is not in the index", page.path.display());
    }
}
