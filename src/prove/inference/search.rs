//! Chooses among the guesses for some items: assumes them all, drops those that do not follow,
//! and goes on until the rest hold each other up.

use super::rounds::{Attempt, Rounds, Verdict};
use crate::infer::Guesses;

/// The search for one item.
pub struct Search<'a> {
    pub item: &'a str,
    lacks_variant: bool,
    /// The guesses that are well formed, and that no run has refuted.
    possible: Vec<usize>,
    /// Whether runs have checked them, so that they are probably true.
    is_tested: bool,
    /// Those that are not dropped. Of the variants of a site, the first is on trial.
    remaining: Vec<usize>,
    pub best: Vec<usize>,
    /// How many of the item's own obligations `best` leaves open.
    open: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(item: &'a str, own: &[usize], lacks_variant: bool) -> Search<'a> {
        Search {
            item,
            lacks_variant,
            possible: own.to_vec(),
            is_tested: false,
            remaining: Vec::new(),
            best: Vec::new(),
            open: None,
        }
    }

    /// Whether the item was proved with `best`.
    pub fn is_done(&self) -> bool {
        self.open == Some(0)
    }

    fn attempt(&self, guesses: &Guesses, is_last_chance: bool) -> Attempt<'a> {
        let chosen = guesses.foremost(&self.remaining);
        Attempt { item: self.item, chosen, is_patient: self.is_tested || is_last_chance }
    }

    /// A full proof may close what a brief attempt left open, and more invariants can only help.
    fn settle(&mut self, guesses: &Guesses, open: usize) {
        let chosen = guesses.foremost(&self.remaining);
        let is_stronger = self.best.iter().all(|at| self.remaining.contains(at));
        if self.open.is_none_or(|before| open < before || (open == before && is_stronger)) {
            (self.best, self.open) = (chosen, Some(open));
        }
    }
}

pub fn run(rounds: &Rounds, searches: &mut [Search]) {
    let (unit, guesses) = (rounds.unit, rounds.guesses);
    let may_do_without = |search: &&mut Search| {
        let is_needed = |&at: &usize| guesses.sites[guesses.all[at].site].is_needed;
        !search.lacks_variant && !search.possible.iter().any(is_needed)
    };
    try_whole(rounds, searches.iter_mut().filter(may_do_without).collect());
    for search in searches.iter_mut().filter(|search| !search.is_done()) {
        search.possible = unit.well_formed(guesses, &search.possible);
        search.is_tested = unit.drop_refuted(guesses, search.item, &mut search.possible);
    }
    for takes_all in [false, true] {
        let mut candidates = start(searches, guesses, takes_all);
        candidates.retain(|search| search.is_tested || !takes_all);
        try_whole(rounds, candidates);
        let mut active = start(searches, guesses, takes_all);
        while !active.is_empty() {
            let attempts: Vec<_> = active.iter().map(|it| it.attempt(guesses, takes_all)).collect();
            let mut verdicts = rounds.by_pieces(&attempts).into_iter();
            active.retain_mut(|search| match verdicts.next().flatten() {
                Some(Verdict::Drop(failed)) => {
                    search.remaining.retain(|at| !failed.contains(at));
                    true
                }
                Some(Verdict::Inductive { open }) => {
                    search.settle(guesses, open);
                    false
                }
                None => false,
            });
        }
    }
    try_in_full(rounds, searches);
}

/// A guess that held on every run may only have lacked the splitting of a full proof.
fn try_in_full(rounds: &Rounds, searches: &mut [Search]) {
    let guesses = rounds.guesses;
    let mut candidates = start(searches, guesses, false);
    candidates.retain(|search| {
        let is_kept = |at: &usize| search.best.contains(at);
        search.is_tested && !guesses.foremost(&search.remaining).iter().all(is_kept)
    });
    let attempts: Vec<_> = candidates.iter().map(|search| search.attempt(guesses, true)).collect();
    let proved = candidates.into_iter().zip(rounds.in_full(&attempts)).filter(|it| it.1);
    proved.for_each(|(search, _)| search.settle(guesses, 0));
}

/// The searches that go on, each with its likely guesses or with all.
fn start<'s, 'a>(
    searches: &'s mut [Search<'a>],
    guesses: &Guesses,
    takes_all: bool,
) -> Vec<&'s mut Search<'a>> {
    let mut active: Vec<_> = searches.iter_mut().filter(|search| !search.is_done()).collect();
    active.retain_mut(|search| {
        let is_taken = |at: &usize| takes_all || guesses.all[*at].is_likely;
        search.remaining = search.possible.iter().copied().filter(is_taken).collect();
        let is_settled = takes_all && guesses.foremost(&search.remaining) == search.best;
        !search.remaining.is_empty() && !is_settled
    });
    active
}

/// One task often proves all that is guessed, and the item with it.
fn try_whole(rounds: &Rounds, searches: Vec<&mut Search>) {
    let attempts: Vec<_> =
        searches.iter().map(|search| search.attempt(rounds.guesses, false)).collect();
    for (search, is_proved) in searches.into_iter().zip(rounds.whole(&attempts)) {
        if is_proved == Some(true) {
            search.settle(rounds.guesses, 0);
        }
    }
}
