//! Hashes just the WhyML that a declaration's goal can depend on, without asking Why3.
//!
//! A program function adds nothing to the logic, so it matters only to those that name it.
//! Everything else in a file matters to all of its goals.

use super::cache::Key;
use crate::compile::Generated;
use crate::source_map::{Proof, ProofKind};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Words that show that some lines declare more than a program function.
const LOGICAL: [&str; 16] = [
    "axiom",
    "clone",
    "coinductive",
    "constant",
    "function",
    "goal",
    "import",
    "inductive",
    "lemma",
    "meta",
    "module",
    "predicate",
    "scope",
    "theory",
    "type",
    "use",
];

pub struct Fingerprints<'a> {
    /// All but the program functions.
    shared: Key,
    /// The program functions that the shared text names.
    roots: Vec<usize>,
    functions: Vec<Function>,
    by_name: FxHashMap<&'a str, Vec<usize>>,
    by_first_line: FxHashMap<u32, usize>,
}

struct Function {
    /// Covers its text, and its place among the shared declarations.
    key: Key,
    names: Vec<usize>,
}

impl<'a> Fingerprints<'a> {
    pub fn new(file: &'a Generated) -> Fingerprints<'a> {
        let lines: Vec<&str> = file.text.lines().collect();
        let (mut by_name, mut by_first_line) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        let mut shared: Vec<&str> = Vec::new();
        let mut bodies = Vec::new();
        let mut next = 0;
        let is_filled = |line: &&&str| !line.trim().is_empty();
        for proof in &file.map.proofs {
            let (first, last) =
                ((proof.first_line as usize).saturating_sub(1), proof.last_line as usize);
            if let (Some(before), Some(body)) = (lines.get(next..first), lines.get(first..last))
                && let Some(name) = program_function(proof, body)
            {
                shared.extend(before.iter().filter(is_filled));
                by_name.entry(name).or_default().push(bodies.len());
                by_first_line.insert(proof.first_line, bodies.len());
                bodies.push((shared.len(), body));
                next = last;
            }
        }
        shared.extend(lines.iter().skip(next).filter(is_filled));
        let functions = bodies.into_iter().map(|(place, body)| Function {
            key: Key::of(&format!("function at {place}"), body),
            names: named_in(body, &by_name),
        });
        let functions = functions.collect();
        let roots = named_in(&shared, &by_name);
        Fingerprints { shared: Key::of("shared", shared), roots, functions, by_name, by_first_line }
    }

    /// What a goal of this file depends on.
    pub fn of_proof(&self, proof: &Proof) -> Key {
        self.reaching(self.by_first_line.get(&proof.first_line).copied().into_iter().collect())
    }

    /// What another file, with this text, sees of this one.
    pub fn seen_from(&self, text: &str) -> Key {
        self.reaching(named_in(&[text], &self.by_name))
    }

    fn reaching(&self, mut pending: Vec<usize>) -> Key {
        pending.extend(&self.roots);
        let mut reached = BTreeSet::new();
        while let Some(index) = pending.pop() {
            if reached.insert(index) {
                pending.extend(self.functions.get(index).iter().flat_map(|found| &found.names));
            }
        }
        let functions = reached.iter().filter_map(|index| Some(self.functions.get(*index)?.key));
        Key::of("reached", std::iter::once(self.shared).chain(functions))
    }
}

/// What other files can depend on: its text, with a digest in place of each private body.
pub fn public(file: &Generated) -> Key {
    let mut lines: Vec<_> = file.text.lines().map(|line| Some(line.as_bytes())).collect();
    for proof in &file.map.proofs {
        if let Some((first, digest)) = &proof.private_body
            && let Some([head, rest @ ..]) =
                lines.get_mut((*first as usize).saturating_sub(1)..proof.last_line as usize)
        {
            *head = Some(digest);
            rest.fill(None);
        }
    }
    Key::of("public", lines.into_iter().flatten())
}

/// Its name, if `body` plainly declares one program function with parameters and nothing else.
fn program_function<'a>(proof: &Proof, body: &[&'a str]) -> Option<&'a str> {
    let (head, _) = body.first()?.split_once('(')?;
    let mut head = head.split_whitespace();
    let is_plain = proof.kind == ProofKind::Function
        && matches!(head.next()?, "let" | "with")
        && !body.iter().flat_map(|line| words(line)).any(|word| LOGICAL.contains(&word));
    let name = proof.goal.rsplit('.').next()?.strip_suffix("'vc")?;
    head.next_back().filter(|last| is_plain && *last == name)
}

fn named_in(lines: &[&str], by_name: &FxHashMap<&str, Vec<usize>>) -> Vec<usize> {
    let found = lines.iter().flat_map(|line| words(line)).filter_map(|word| by_name.get(word));
    found.flatten().copied().collect::<BTreeSet<_>>().into_iter().collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '\'')
        .filter(|w| !w.is_empty())
}
