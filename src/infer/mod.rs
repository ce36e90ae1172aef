//! Guesses the invariants, variants and local contracts that a unit leaves unwritten.
//!
//! Nothing here is believed. `prove` chooses among the guesses, and those that it keeps go into
//! the core, through the lint, and become goals like any written clause.

mod arrays;
mod binary_search;
mod body;
mod bounds;
mod calls;
mod candidates;
mod comments;
mod contracts;
mod execution;
mod goals;
mod linear;
mod loops;
mod naming;
mod print;
mod progress;
mod recursion;
mod repetition;
mod simplify;
mod sites;
mod state;
mod subsumption;
mod terms;
mod visit;

pub use sites::{OpenItem, open_items};

use crate::core::*;
use crate::source::Span;
use comments::CommentContext;
use execution::Execution;
use print::Level;
use sites::Insertion;
use std::sync::Arc;
use subsumption::subsumes;

/// Each guess costs prover time. These many are kept for one repetition: likely, then others.
const MOST_GUESSES: [usize; 2] = [30, 40];
const MOST_VARIANTS: usize = 5;
/// A guess with more nodes than this would help neither a prover nor a reader.
const LARGEST_GUESS: usize = 200;

#[derive(Clone, PartialEq)]
pub enum Clause {
    Invariant,
    Requires,
    Variant,
    Ensures,
    Raises(Symbol),
}

/// Formulas, each once, with whether it is likely to be needed and true.
#[derive(Default)]
struct Formulas(Vec<(Term, bool)>);

impl Formulas {
    fn add(&mut self, formula: Term, is_likely: bool) {
        match self.0.iter_mut().find(|(known, _)| *known == formula) {
            Some((_, was_likely)) => *was_likely |= is_likely,
            None if terms::as_bool(&formula).is_some() => {}
            None => self.0.push((formula, is_likely)),
        }
    }
}

pub struct Guess {
    /// Its position among the sites.
    pub site: usize,
    pub clause: Clause,
    pub is_likely: bool,
    /// The same from run to run.
    pub text: String,
    term: Term,
    /// The positions of the guesses that plainly say more.
    stronger: Vec<usize>,
}

/// A loop, an iteration or a local function that is guessed for.
pub struct Site {
    pub function: Symbol,
    pub item: String,
    pub span: Span,
    /// Where its variant must decrease: the loop, or the recursive calls.
    pub steps: Vec<Span>,
    /// A later goal speaks of what it changes, so that is unlikely to be proved with no guess.
    pub is_needed: bool,
    number: usize,
    member: Option<LocalId>,
    context: CommentContext,
}

/// All that is guessed for some items of a unit. A guess is known by its position.
#[derive(Default)]
pub struct Guesses {
    pub sites: Vec<Site>,
    pub all: Vec<Guess>,
}

/// How guesses go into the core.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// As if they were written.
    Plain,
    /// As [`TermKind::Guesses`], so that each can fail by itself.
    Numbered,
}

impl Guesses {
    pub fn of(unit: &Unit, program: &dyn Program, is_wanted: &dyn Fn(&str) -> bool) -> Guesses {
        let mut guesses = Guesses::default();
        let logical =
            sites::functions(unit).filter(|it| matches!(it.role, Role::Logic | Role::Pure));
        let defined: Vec<&str> = logical.map(|function| function.symbol.short_name()).collect();
        for function in sites::functions(unit).filter(|it| is_wanted(&it.item)) {
            let Some(body) = sites::open_body(function, program) else { continue };
            let (run, numbered) =
                (Execution::of(&function.definition, program), sites::numbered(body));
            for (repetition, found) in run.repetitions.iter().zip(candidates::of(&run)) {
                let number = numbered.iter().position(|code| std::ptr::eq(*code, repetition.code));
                let Some(number) = number.filter(|_| !found.clauses.is_empty()) else { continue };
                let own = repetition.function.map(|(_, definition)| definition);
                let site = Site {
                    function: function.symbol.clone(),
                    item: function.item.clone(),
                    span: own.map_or(repetition.code.span, |definition| definition.span),
                    steps: sites::steps(repetition.code, repetition.function),
                    is_needed: found.is_needed,
                    number,
                    member: repetition.function.map(|(name, _)| name.id),
                    context: CommentContext::of(repetition, &run.repetitions, &defined, program),
                };
                guesses.add(site, found.clauses, program);
            }
        }
        guesses
    }

    fn add(&mut self, site: Site, mut clauses: Vec<(Clause, Term, bool)>, program: &dyn Program) {
        clauses.retain(|(clause, term, _)| {
            visit::subterms(term).len() <= LARGEST_GUESS
                && (*clause == Clause::Variant || !subsumption::is_evident(term))
        });
        clauses.sort_by_key(|(clause, _, is_likely)| (!is_likely, rank(clause)));
        let mut printer = site.context.printer(&site.function, program);
        site.context.bind(&mut printer, clauses.iter().map(|(_, term, _)| term));
        let (start, mut meanings) = (self.all.len(), Vec::new());
        for (clause, term, is_likely) in clauses {
            let own = &self.all[start..];
            let is_variant = clause == Clause::Variant;
            let alike = own.iter().filter(|it| {
                it.is_likely == is_likely && (it.clause == Clause::Variant) == is_variant
            });
            let most =
                if is_variant { MOST_VARIANTS } else { MOST_GUESSES[usize::from(!is_likely)] };
            let meaning = subsumption::alpha_normal(&term);
            let is_known = |(known, its): (&Guess, &Term)| {
                known.clause == clause && subsumes(its, &meaning) && subsumes(&meaning, its)
            };
            if alike.count() < most && !own.iter().zip(&meanings).any(is_known) {
                let text = printer.term(&term, Level::Open);
                let (term, site) = (visit::placed(&term, site.span), self.sites.len());
                self.all.push(Guess { site, clause, is_likely, text, term, stronger: Vec::new() });
                meanings.push(meaning);
            }
        }
        for (weak, meaning) in (start..).zip(&meanings) {
            let says_more = |(strong, its): &(usize, &Term)| {
                *strong != weak
                    && self.all[*strong].clause == self.all[weak].clause
                    && subsumes(its, meaning)
            };
            let stronger = (start..).zip(&meanings).filter(says_more).map(|it| it.0).collect();
            self.all[weak].stronger = stronger;
        }
        self.sites.push(site);
    }

    /// `remaining`, less the variants that come after another one of their site.
    pub fn with_first_variants(&self, remaining: &[usize]) -> Vec<usize> {
        let mut measured = Vec::new();
        let is_taken = |at: &usize| {
            let Guess { site, clause, .. } = &self.all[*at];
            let is_later = *clause == Clause::Variant && measured.contains(site);
            measured.extend((*clause == Clause::Variant).then_some(*site));
            !is_later
        };
        remaining.iter().copied().filter(is_taken).collect()
    }

    /// Those of `remaining` that are worth a proof while the others remain.
    pub fn foremost(&self, remaining: &[usize]) -> Vec<usize> {
        let mut chosen = self.with_first_variants(remaining);
        chosen.retain(|&at| !self.all[at].stronger.iter().any(|it| remaining.contains(it)));
        chosen
    }

    /// The unit with the `chosen` guesses, of which at most one is a variant of each site.
    pub fn insert(&self, unit: &Unit, chosen: &[usize], form: Form) -> Unit {
        let function = |function: &Arc<Function>| {
            let mut insertions: Vec<Insertion> = Vec::new();
            for (position, site) in
                self.sites.iter().enumerate().filter(|it| it.1.function == function.symbol)
            {
                let mut own: Vec<usize> =
                    chosen.iter().copied().filter(|&at| self.all[at].site == position).collect();
                while let Some(clause) = own.first().map(|&at| self.all[at].clause.clone()) {
                    let alike = own.extract_if(.., |at| self.all[*at].clause == clause);
                    let alike: Vec<_> = alike.map(|at| (at, self.all[at].term.clone())).collect();
                    let terms = match form == Form::Plain || clause == Clause::Variant {
                        true => alike.into_iter().map(|(_, term)| term).collect(),
                        false => vec![Term::new(TermKind::Guesses(alike), Type::Bool, site.span)],
                    };
                    insertions.push(Insertion {
                        number: site.number,
                        member: site.member,
                        clause,
                        terms,
                    });
                }
            }
            let mut function = function.clone();
            if !insertions.is_empty()
                && let Some(body) = &mut Arc::make_mut(&mut function).definition.body
            {
                sites::insert(body, &mut 0, &insertions);
            }
            function
        };
        let declaration = |declaration: &Declaration| match declaration {
            Declaration::Functions { recursive, functions } => Declaration::Functions {
                recursive: *recursive,
                functions: functions.iter().map(function).collect(),
            },
            other => other.clone(),
        };
        let section = |Section { name, follows, declarations }: &Section| Section {
            name: name.clone(),
            follows: follows.clone(),
            declarations: declarations.iter().map(declaration).collect(),
        };
        Unit { sections: unit.sections.iter().map(section).collect() }
    }

    /// The comment that says the `chosen` guesses of one site, if it has any.
    pub fn comment(&self, site: usize, chosen: &[usize], program: &dyn Program) -> Option<String> {
        let own = chosen.iter().map(|&at| &self.all[at]).filter(|guess| guess.site == site);
        let mut clauses: Vec<_> = own.map(|guess| (&guess.clause, &guess.term)).collect();
        clauses.sort_by_key(|(clause, _)| rank(clause));
        let site = &self.sites[site];
        let mut printer = site.context.printer(&site.function, program);
        (!clauses.is_empty()).then(|| site.context.comment(&mut printer, &clauses))
    }
}

impl Site {
    /// Orders sites as their comments would stand in the source.
    pub fn comment_offset(&self) -> u32 {
        if self.context.is_loop() { self.span.start } else { self.span.end }
    }
}

fn rank(clause: &Clause) -> usize {
    match clause {
        Clause::Invariant | Clause::Requires => 0,
        Clause::Variant => 1,
        Clause::Ensures | Clause::Raises(_) => 2,
    }
}
