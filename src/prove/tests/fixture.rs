//! Hand-written WhyML with its source map, and a run of the real tools on it.
//!
//! `«kind|text»` marks a site, whose span is its own place in the text. A line `%% Kind goal`
//! opens a proof, which lasts until the next blank line.

use crate::compile::{Generated, Output};
use crate::prove::{Failure, Goal, Outcome, Request, Shard, Tools, Unit, prove};
use crate::source::Span;
use crate::source_map::{Origin, Proof, ProofKind, Site, SiteKind, TextPosition};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

static TOOLS: LazyLock<Tools> = LazyLock::new(|| Tools::detect(None));

pub fn generated(body: &str) -> Generated {
    let mut file = Generated::default();
    let mut open_sites = Vec::new();
    let mut is_in_proof = false;
    let mut line = 1;
    for text in format!("module M\nuse int.Int\n{body}\n\nend").lines().map(str::trim) {
        if let Some(header) = text.strip_prefix("%% ") {
            file.map.proofs.push(proof(header, line, file.text.len() as u32));
            is_in_proof = true;
            continue;
        }
        is_in_proof &= !text.is_empty();
        if let Some(proof) = file.map.proofs.last_mut().filter(|_| is_in_proof) {
            proof.last_line = line;
        }
        let line_start = file.text.len();
        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            let here = TextPosition { line, column: (file.text.len() - line_start) as u32 };
            let offset = file.text.len() as u32;
            if character == '«' {
                let kind: String = characters.by_ref().take_while(|c| *c != '|').collect();
                open_sites.push((here, offset, site_kind(&kind)));
            } else if character == '»' {
                let (start, first, kind) = open_sites.pop().unwrap();
                let span = Span { start: first, end: offset, ..Span::default() };
                let origin = Origin { span, kind, related: None };
                file.map.sites.push(Site { start, end: here, origin });
            } else {
                file.text.push(character);
            }
        }
        file.text.push('\n');
        line += 1;
    }
    file
}

fn proof(header: &str, line: u32, offset: u32) -> Proof {
    let (kind, goal) = header.split_once(' ').unwrap();
    let inherited = kind == "Inherited";
    let kind = if inherited { "Fact" } else { kind };
    Proof {
        module: "M".into(),
        goal: goal.into(),
        first_line: line,
        last_line: line,
        item: goal.trim_end_matches("'vc").into(),
        span: Span { start: offset, end: offset, ..Span::default() },
        kind: serde_json::from_value::<ProofKind>(kind.into()).unwrap(),
        inherited,
        bare_iterations: Vec::new(),
        private_body: None,
    }
}

fn site_kind(kind: &str) -> SiteKind {
    let value = match kind.split_once(' ') {
        Some((kind, name)) => serde_json::json!({ kind: name }),
        None => kind.into(),
    };
    serde_json::from_value(value).unwrap()
}

/// A project of one unit, with a cache that lasts from run to run.
pub struct Fixture {
    pub output: Output,
    pub cache: tempfile::TempDir,
    pub provers: Vec<String>,
    pub only: Vec<String>,
    pub shard: Option<Shard>,
    pub cancel: AtomicBool,
}

impl Fixture {
    pub fn new(body: &str) -> Fixture {
        Fixture {
            output: Output { whyml: generated(body), ..Output::default() },
            cache: tempfile::tempdir().unwrap(),
            provers: vec!["z3".into(), "cvc4".into()],
            only: Vec::new(),
            shard: None,
            cancel: AtomicBool::new(false),
        }
    }

    pub fn try_run(&self) -> Result<Outcome, Failure> {
        let request = Request {
            output: Path::new("_why"),
            cache: self.cache.path(),
            units: &[Unit { name: "lib/main", output: &self.output, selected: true }],
            library: &[],
            provers: &self.provers,
            timeout: Duration::from_millis(500),
            jobs: 2,
            only: &self.only,
            shard: self.shard,
            part: crate::prove::Part::All,
            tester: None,
            no_cache: false,
            cancel: &self.cancel,
            progress: &|progress| assert!(progress.done <= progress.total),
        };
        prove(&TOOLS, &request)
    }

    pub fn run(&self) -> Vec<Goal> {
        let outcome = self.try_run().unwrap();
        assert_eq!(outcome.errors, []);
        outcome.goals
    }

    pub fn text_at(&self, span: Span) -> &str {
        &self.output.whyml.text[span.start as usize..span.end as usize]
    }

    /// Each unproved goal as `item kind text`.
    pub fn failures(&self) -> Vec<String> {
        let goals = self.run().into_iter().filter(|goal| !goal.is_proved());
        let line =
            |goal: Goal| format!("{} {:?} {}", goal.item, goal.kind, self.text_at(goal.span));
        goals.map(|goal| line(goal).trim().to_string()).collect()
    }

    /// The items for which this run needed more than the cache.
    pub fn reproved(&self) -> Vec<String> {
        let goals = self.run().into_iter().filter(|goal| !goal.cached);
        let mut items: Vec<String> = goals.map(|goal| goal.item).collect();
        items.dedup();
        items
    }
}
