//! The OCaml examples of a page, and what the page says of them. `docs/testing.md` has the notation.

use crate::pages::{Block, Page};
use crate::support::Project;
use std::path::{Path, PathBuf};

/// What becomes of an example, or of a marked line in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Proved,
    Refuted,
    Unproved,
    Refused,
}

const OUTCOMES: [(&str, Outcome); 4] = [
    ("proved", Outcome::Proved),
    ("refuted", Outcome::Refuted),
    ("unproved", Outcome::Unproved),
    ("refused", Outcome::Refused),
];

/// A failure that a page announces, or that iterproof reports.
#[derive(Debug)]
pub struct Failure {
    pub outcome: Outcome,
    pub file: PathBuf,
    pub line: usize,
    pub message: String,
}

pub struct Example {
    /// The page and the line, as in `limits_12`. It is also the name of the example's folder.
    pub name: String,
    pub outcome: Outcome,
    pub files: Vec<(String, Vec<String>)>,
    pub marks: Vec<Failure>,
    pub manifest: Option<String>,
    /// A command after `$ `, and lines that it prints.
    pub transcript: Option<Vec<String>>,
}

pub fn of(page: &Page) -> Result<Vec<Example>, String> {
    let (mut examples, mut manifest) = (Vec::<Example>::new(), None);
    for block in &page.blocks {
        let fault = |text: &str| format!("{}:{}: {text}", page.path.display(), block.line);
        let tags: Vec<&str> = block.tags.iter().map(String::as_str).collect();
        match (tags.as_slice(), examples.last_mut()) {
            (["toml"], _) => manifest = Some(block.lines.join("\n")),
            (["console"], Some(last)) => last.transcript = Some(block.lines.clone()),
            (["ocaml", "continued"], Some(last)) => last.append(block),
            (["ocaml", outcome] | ["ocaml", outcome, "with-manifest"], _) => {
                let known = OUTCOMES.iter().find(|(word, _)| word == outcome);
                let page_name = page.path.file_stem().unwrap().display();
                let mut example = Example {
                    name: format!("{page_name}_{}", block.line),
                    outcome: known.ok_or_else(|| fault("this outcome is unknown"))?.1,
                    files: Vec::new(),
                    marks: Vec::new(),
                    manifest: manifest.clone().filter(|_| tags.contains(&"with-manifest")),
                    transcript: None,
                };
                example.append(block);
                examples.push(example);
            }
            (["ocaml", ..], _) => return Err(fault("this example states no outcome")),
            _ => {}
        }
    }
    let is_vague = |it: &&Example| {
        it.outcome != Outcome::Proved
            && it.transcript.is_none()
            && it.marks.iter().all(|mark| mark.outcome != it.outcome)
    };
    match examples.iter().find(is_vague) {
        Some(example) => Err(format!("{}: no line is marked with its outcome", example.name)),
        None => Ok(examples),
    }
}

impl Example {
    fn append(&mut self, block: &Block) {
        for line in &block.lines {
            let comment = line.strip_prefix("(* ").and_then(|rest| rest.strip_suffix(" *)"));
            let is_file = |text: &&str| {
                !text.contains(' ') && (text.ends_with(".ml") || text.ends_with(".mli"))
            };
            if let Some(name) = comment.filter(is_file) {
                self.files.push((name.into(), Vec::new()));
                continue;
            }
            if self.files.is_empty() {
                self.files.push(("example.ml".into(), Vec::new()));
            }
            let (file, lines) = self.files.last_mut().unwrap();
            lines.push(line.clone());
            for (word, outcome) in OUTCOMES {
                if let Some((code, rest)) = line.split_once(&format!("(* {word}: ")) {
                    self.marks.push(Failure {
                        outcome,
                        file: Path::new(&self.name).join(&file),
                        line: lines.len() - usize::from(code.trim().is_empty()),
                        message: rest.split(" *)").next().unwrap().into(),
                    });
                }
            }
        }
    }

    /// Writes its files into `folder`.
    pub fn write(&self, project: &Project, folder: &str) {
        for (name, lines) in &self.files {
            project.write(Path::new(folder).join(name), lines.join("\n") + "\n");
        }
    }

    /// A project that holds nothing else.
    pub fn alone(&self) -> Project {
        let project = Project::new(&[("iterproof.toml", self.manifest.as_deref().unwrap_or(""))]);
        self.write(&project, "");
        project
    }
}
