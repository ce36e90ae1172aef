//! The tree of pieces that splitting makes of a goal, and how to have Why3 print some of them.

use super::attempts::Target;
use super::labels::Label;
use super::portfolio::Task;
use super::why3::{Error, INTRODUCE, Query};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A goal, or a part of one. It is proved by a prover, or when all of its parts are.
pub struct Piece {
    pub label: Label,
    /// Names it by explanations and ranks, which survive most edits.
    pub path: String,
    pub level: Arc<Level>,
    /// Among all the tasks of its level.
    pub rank: usize,
    pub target: Target,
    pub parts: Option<Vec<Piece>>,
}

/// All the tasks that some transformations make of the goal.
pub struct Level {
    pub depth: usize,
    pub transformations: Vec<String>,
    /// Before 1.6, Why3's introduction gives one witness to all the copies of an `exists`, and so
    /// proves false goals. Induction makes such copies: one hypothesis for each subtree. Those
    /// that calls make of a contract are safe, since introduction does not look inside a clause.
    pub can_be_introduced: bool,
    pub labels: Vec<Label>,
}

impl Level {
    /// The same tasks, each with its own position and explanation at the top of its goal.
    pub fn introduced(&self) -> Vec<String> {
        let introduction = self.can_be_introduced.then(|| INTRODUCE.to_string());
        self.transformations.iter().cloned().chain(introduction).collect()
    }

    /// The tasks with the `wanted` ranks. Why3 can leave out the others only by line.
    pub fn print(
        &self,
        query: Query,
        wanted: &[usize],
        print: impl Fn(Query) -> Result<Vec<String>, Error>,
    ) -> Option<BTreeMap<usize, Task>> {
        if wanted.is_empty() {
            return Some(BTreeMap::new());
        }
        let line_of = |rank: &usize| {
            let location = self.labels.get(*rank)?.location.as_ref()?;
            (location.file == query.file).then_some(location.start.line)
        };
        let mut lines = wanted.iter().map(line_of).collect::<Option<Vec<_>>>().unwrap_or_default();
        lines.sort_unstable();
        lines.dedup();
        let is_printed =
            |rank: &usize| lines.is_empty() || line_of(rank).is_some_and(|l| lines.contains(&l));
        let printed: Vec<usize> = (0..self.labels.len()).filter(is_printed).collect();
        let texts = print(Query { transformations: &self.introduced(), lines: &lines, ..query });
        let texts = texts.ok().filter(|texts| texts.len() == printed.len())?;
        let tasks = printed.into_iter().zip(texts).filter(|(rank, _)| wanted.contains(rank));
        Some(tasks.map(|(rank, text)| (rank, Task::new(text))).collect())
    }
}

impl Piece {
    pub fn root(path: &str, target: Target) -> Piece {
        let level = Arc::new(Level {
            depth: 0,
            transformations: Vec::new(),
            can_be_introduced: true,
            labels: vec![Label::default()],
        });
        Piece { label: Label::default(), path: path.into(), level, rank: 0, target, parts: None }
    }

    pub fn is_proved(&self) -> bool {
        self.target.evidence.is_some()
            || self.parts.as_ref().is_some_and(|parts| parts.iter().all(Piece::is_proved))
    }

    pub fn first_open_leaf(&mut self) -> Option<&mut Piece> {
        self.open_leaves().into_iter().next()
    }

    pub fn open_leaves(&mut self) -> Vec<&mut Piece> {
        match self {
            Piece { target: Target { evidence: Some(_), .. }, .. } => Vec::new(),
            Piece { parts: Some(parts), .. } => {
                parts.iter_mut().flat_map(Piece::open_leaves).collect()
            }
            leaf => vec![leaf],
        }
    }
}

/// Whether a step changed nothing but the numbers that keep names apart. A wrong guess costs
/// an attempt, never a verdict.
pub fn is_alike(one: &Label, other: &Label) -> bool {
    let shape = |label: &Label| -> String {
        let is_layout = |c: char| c.is_ascii_digit() || c.is_whitespace() || c == '(' || c == ')';
        label.formula.chars().filter(|character| !is_layout(*character)).collect()
    };
    shape(one) == shape(other)
}
