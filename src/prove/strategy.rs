//! Proves one declaration: whole and briefly at first, then by splitting only what resists.

use super::attempts::{
    BRIEF, Evidence, FailedPiece, History, Hung, MEDIUM, Runner, Step, Target, Unproved, Verdict,
};
use super::pieces::{Level, Piece, is_alike};
use super::portfolio::Task;
use super::refuter::Refuter;
use super::why3::{Error, Query};
use super::{candidate, detection};
use crate::refute::Model;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

const SPLIT: &[&str] = &["split_goal_right"];
/// For lemmas: on an inductive premise, or on an argument of a recursive function.
const INDUCTIONS: [[&str; 2]; 2] =
    [["induction_pr", "split_goal_right"], ["induction_ty_lex", "split_goal_right"]];
/// For the pieces that still resist.
const REFINEMENT: &[&str] = &["inline_goal", "split_goal_right"];
const FEW_TASKS: usize = 150;

struct Strategy<'a> {
    runner: &'a Runner<'a>,
    history: &'a History,
    query: Option<Query<'a>>,
    declaration: &'a str,
    refuter: &'a Refuter<'a>,
    hung: Hung,
}

/// `query` selects the goal; without one it cannot be split. `declaration` is its WhyML, where
/// the parameters are named. Also gives what is worth remembering.
pub fn prove(
    runner: &Runner,
    query: Option<Query>,
    task: Task,
    history: &History,
    declaration: &str,
    refuter: &Refuter,
) -> Result<(Verdict, Option<History>), Error> {
    let strategy = Strategy { runner, history, query, declaration, refuter, hung: Hung::default() };
    let mut whole = Piece::root("", runner.target(vec![task]));
    if let Some(evidence) = whole.target.evidence {
        return Ok((Verdict::Proved(evidence), None));
    }
    strategy.try_briefly(&mut whole);
    if !whole.is_proved() && refuter.refutes_briefly(runner, &whole.target, declaration) {
        return Ok((Verdict::Refuted, None));
    }
    let failures = strategy.exhaust(&mut whole);
    if runner.is_cancelled() {
        return Err(Error::Cancelled);
    }
    let mut learnt = History { failed: !whole.is_proved(), steps: BTreeMap::new() };
    let evidence = strategy.conclude(&mut whole, &mut learnt);
    if whole.is_proved() {
        return Ok((Verdict::Proved(evidence), Some(learnt)));
    }
    let open = whole.open_leaves().into_iter().map(|leaf| leaf.label.clone());
    let abandoned = open.filter(|label| failures.iter().all(|f| f.label != *label)).collect();
    Ok((Verdict::Unproved(Box::new(Unproved { failures, abandoned, evidence })), Some(learnt)))
}

impl Strategy<'_> {
    /// Works on `whole` until it is proved, or some of its pieces have had every chance.
    fn exhaust(&self, whole: &mut Piece) -> Vec<FailedPiece> {
        if let Some(query) = self.query {
            let level = self.advance(whole, query, &whole.level.clone(), SPLIT);
            let is_lemma = query.goals.iter().any(|(_, goal)| !goal.ends_with("'vc"));
            // The whole of a lemma is a stronger hypothesis than any of its parts.
            if self.is_lemma() && !whole.is_proved() {
                self.try_hints(&mut whole.target, BRIEF);
            }
            for induction in INDUCTIONS {
                if is_lemma && !whole.is_proved() {
                    self.try_induction(whole, query, induction);
                }
            }
            self.refine(whole, query, level);
        }
        let open: Vec<&mut Piece> = match whole {
            Piece { parts: Some(parts), .. } => parts.iter_mut().collect(),
            whole => vec![whole],
        };
        // One obligation has a piece for each path to it, and one failure says enough.
        let mut obligations = BTreeMap::<_, Vec<_>>::new();
        for piece in open.into_iter().filter(|piece| !piece.is_proved()) {
            let position = piece.label.location.as_ref().map(|found| (found.start, found.end));
            obligations.entry((position, piece.label.explanation.clone())).or_default().push(piece);
        }
        let obligations: Vec<_> = obligations.into_values().collect();
        let first_failure = |pieces: Vec<&mut Piece>| {
            pieces
                .into_iter()
                .find_map(|piece| Some(self.describe(self.try_longer(piece, self.runner.timeout)?)))
        };
        obligations.into_par_iter().with_max_len(1).filter_map(first_failure).collect()
    }

    fn try_induction(&self, whole: &mut Piece, query: Query, induction: [&str; 2]) {
        // With nothing to recur on, the goal comes back as it was, and splits as it did.
        let transformations = induction.map(String::from);
        let cases = self.runner.why3.labels(Query { transformations: &transformations, ..query });
        let plain = whole.parts.as_ref().map_or(1, Vec::len);
        if !cases.is_ok_and(|cases| cases.len() != plain) {
            return;
        }
        let mut other = Piece::root(&induction.concat(), self.runner.target(Vec::new()));
        let start = other.level.clone();
        let level = self.advance(&mut other, query, &start, &induction);
        self.refine(&mut other, query, level);
        let mut cases = other.parts.iter_mut().flatten();
        if cases.all(|case| self.try_longer(case, MEDIUM).is_none()) && other.is_proved() {
            whole.parts = other.parts;
        }
    }

    /// Splits again wherever brief attempts have failed, from `level` down.
    fn refine(&self, whole: &mut Piece, query: Query, mut level: Option<Arc<Level>>) {
        for round in 0..3 {
            // Why3 transforms every task, proved or not, and their number doubles with each round.
            let above = level.filter(|level| round < 2 || level.labels.len() <= FEW_TASKS);
            level = above.and_then(|above| self.advance(whole, query, &above, REFINEMENT));
        }
    }

    /// Applies `step` to the open pieces of the level `above`, and tries their parts briefly.
    fn advance(
        &self,
        whole: &mut Piece,
        query: Query,
        above: &Level,
        step: &[&str],
    ) -> Option<Arc<Level>> {
        let mut resisting = whole.open_leaves();
        resisting.retain(|piece| piece.level.depth == above.depth);
        let solvers = &self.runner.portfolio.solvers;
        if resisting.is_empty() || solvers.iter().all(|s| self.hung.contains(s.prover.family)) {
            return None;
        }
        // If Why3 cannot split them, the pieces stay as they are: unproved.
        let level = self.split(&mut resisting, query, above, step)?;
        let parts = resisting.into_iter().filter_map(|piece| piece.parts.as_mut());
        let parts: Vec<&mut Piece> = parts.flatten().collect();
        parts.into_par_iter().with_max_len(1).for_each(|part| self.try_briefly(part));
        Some(level)
    }

    /// Gives `pieces`, which are in order and all of the level `above`, the parts that `step` makes of them.
    ///
    /// Why3's command line transforms every task, and does not say which came from which. So a
    /// trivial assertion is cut in first, whose own goal then stands before each task's parts.
    fn split(
        &self,
        pieces: &mut [&mut Piece],
        query: Query,
        above: &Level,
        step: &[&str],
    ) -> Option<Arc<Level>> {
        let depth = above.depth + 1;
        let marker = (1_000_000 + depth).to_string();
        let mut transformations = above.transformations.clone();
        transformations.extend((depth > 1).then(|| format!("assert ({marker}={marker})")));
        transformations.extend(step.iter().map(|name| name.to_string()));
        let is_induction = INDUCTIONS.iter().any(|induction| step == induction);
        let is_unsound = is_induction && detection::is_before(self.runner.why3_version, [1, 6]);
        let can_be_introduced = above.can_be_introduced && !is_unsound;
        let mut level = Level { depth, transformations, can_be_introduced, labels: Vec::new() };
        let introduced = level.introduced();
        level.labels =
            self.runner.why3.labels(Query { transformations: &introduced, ..query }).ok()?;
        let level = Arc::new(level);
        let labels = &level.labels;
        let mut children: Vec<Vec<usize>> = if depth == 1 { vec![Vec::new()] } else { Vec::new() };
        for (rank, label) in labels.iter().enumerate() {
            let is_asserted = label.explanation.as_deref() == Some("asserted formula");
            if is_asserted && label.formula.contains(&marker) {
                children.push(Vec::new());
            } else {
                children.last_mut()?.push(rank);
            }
        }
        if children.len() != above.labels.len() {
            return None;
        }
        let mut changed = Vec::new();
        for piece in pieces {
            let ranks = children.get(piece.rank)?;
            if !matches!(ranks[..], [only] if is_alike(labels.get(only)?, &piece.label)) {
                changed.push((piece, ranks));
            }
        }
        let wanted = changed.iter().flat_map(|(_, ranks)| ranks.iter().copied());
        let wanted: Vec<usize> = wanted.collect();
        let why3 = &self.runner.why3;
        let drivers = self.runner.portfolio.drivers.iter();
        let printed = drivers
            .map(|driver| level.print(query, &wanted, |query| why3.closed_tasks(query, driver)));
        let mut printed = printed.collect::<Option<Vec<_>>>()?;
        for (piece, ranks) in changed {
            let mut seen = BTreeMap::<_, usize>::new();
            let parts = ranks.iter().map(|rank| {
                let mut label = level.labels.get(*rank)?.clone();
                // The parts of an obligation lose its explanation, and may take a position from
                // the code that it speaks of.
                if piece.label.names_an_obligation() || label.location.is_none() {
                    label.location.clone_from(&piece.label.location);
                }
                if piece.label.names_an_obligation() || label.explanation.is_none() {
                    label.explanation.clone_from(&piece.label.explanation);
                }
                let explanation = label.explanation.clone().unwrap_or_default();
                let count = seen.entry(explanation.clone()).or_default();
                *count += 1;
                let path = format!("{}/{explanation} {count}", piece.path);
                let tasks = printed.iter_mut().map(|tasks| tasks.remove(rank));
                let target = self.runner.target(tasks.collect::<Option<_>>()?);
                Some(Piece { label, path, level: level.clone(), rank: *rank, target, parts: None })
            });
            piece.parts = parts.collect();
        }
        Some(level)
    }

    fn try_briefly(&self, piece: &mut Piece) {
        let last_time = self.history.steps.get(&piece.path);
        if last_time == Some(&Step::Hints) {
            self.try_hints(&mut piece.target, BRIEF);
        }
        self.runner.try_briefly(&mut piece.target, last_time, &self.hung);
    }

    fn try_hints(&self, target: &mut Target, time: Duration) -> bool {
        !self.refuter.has_refuted()
            && self.runner.try_hints(target, time, self.is_lemma(), &self.hung)
    }

    /// Whether it is a lemma, or a lemma function that has no recursion of its own.
    fn is_lemma(&self) -> bool {
        ["lemma ", "let lemma "]
            .iter()
            .any(|start| self.declaration.trim_start().starts_with(start))
    }

    /// Gives the open leaves more time, up to `longest`, and returns the first that fails.
    fn try_longer<'p>(&self, piece: &'p mut Piece, longest: Duration) -> Option<&'p mut Piece> {
        let try_for = |target: &mut Target, time| self.runner.try_for(target, time, &self.hung);
        loop {
            if self.refuter.has_refuted() {
                return piece.first_open_leaf();
            }
            // Inlining can hide the very terms that a lemma is triggered by.
            if self.try_hints(&mut piece.first_open_leaf()?.target, BRIEF)
                || self.try_hints(&mut piece.target, BRIEF)
                || try_for(&mut piece.first_open_leaf()?.target, MEDIUM)
                || try_for(&mut piece.target, MEDIUM)
                || self.try_hints(&mut piece.first_open_leaf()?.target, MEDIUM)
            {
                continue;
            }
            let leaf = piece.first_open_leaf()?;
            let is_last = longest == self.runner.timeout;
            if (is_last && self.refuter.refutes_at_last(|| self.model(leaf)))
                || !try_for(&mut leaf.target, longest)
            {
                return piece.first_open_leaf();
            }
        }
    }

    fn describe(&self, leaf: &Piece) -> FailedPiece {
        let answers = leaf.target.answers.iter().filter_map(|(index, (answer, time))| {
            Some((self.runner.portfolio.solvers.get(*index)?.prover.family, answer.clone(), *time))
        });
        FailedPiece {
            label: leaf.label.clone(),
            answers: answers.collect(),
            seconds: leaf.target.seconds,
            candidate: (!self.refuter.can_run()).then(|| self.model(leaf)).flatten(),
        }
    }

    fn model(&self, leaf: &Piece) -> Option<Model> {
        if !candidate::is_worth_seeking(self.runner, &leaf.target, self.declaration) {
            return None;
        }
        // A prover gives values to constants only, so the parameters stay introduced.
        let driver = self.runner.portfolio.drivers.first()?;
        let print = |query: Query| self.runner.why3.tasks(query, driver);
        let tasks = leaf.level.print(self.query?, &[leaf.rank], print)?;
        candidate::find(self.runner, tasks.get(&leaf.rank)?, self.declaration, MEDIUM)
    }

    /// Caches each piece that its parts prove, notes what worked, and sums up what is proved.
    fn conclude(&self, piece: &mut Piece, learnt: &mut History) -> Evidence {
        if let Some(evidence) = &piece.target.evidence {
            let known = self.history.steps.get(&piece.path).filter(|_| !evidence.is_new);
            let step = piece.target.winner.as_ref().or(known);
            learnt.steps.extend(step.map(|step| (piece.path.clone(), step.clone())));
            return evidence.clone();
        }
        // A piece has no parts when splitting alone showed it to be true.
        let is_new = piece.parts.as_ref().is_some_and(Vec::is_empty);
        let mut evidence = Evidence { is_new, ..Evidence::default() };
        piece
            .parts
            .iter_mut()
            .flatten()
            .for_each(|part| evidence.add(&self.conclude(part, learnt)));
        if piece.is_proved() {
            learnt.steps.insert(piece.path.clone(), Step::Split);
            self.runner.conclude(&mut piece.target, evidence.clone());
        }
        evidence
    }
}
