//! Finds what functions write, raise and share, and refuses code whose meaning that leaves open.
//!
//! Like Why3, the analysis gives each mutable object a region that is fixed before the program
//! runs. Two names share state exactly when they hold the same region, so code that would make
//! this depend on the run is refused.

mod annotate;
mod calls;
mod control;
mod expression;
mod heap;
mod instances;
mod layout;
mod moments;
mod order;
mod rules;
mod summary;

use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{
    Catalog, Compared, Definition, Effects, Exception, Expr, Function, LocalId, Role, Root, Symbol,
    Type, TypeBody, TypeDeclaration, Variability,
};
use annotate::Annotations;
use heap::{Cell, Heap};
use layout::Layouts;
use rustc_hash::FxHashMap;

/// Fills in the effects of a group of inlined functions, with or without bodies.
pub fn analyse(group: &mut [Function], catalog: &dyn Catalog) -> Result<()> {
    let mut analysis = Analysis::new(group, catalog);
    analysis.global_functions()?;
    let Analysis { summaries, mut annotations, local_functions, .. } = analysis;
    annotations.effects =
        local_functions.into_iter().map(|(id, (_, effects))| (id, effects)).collect();
    for (function, effects) in group.iter_mut().zip(summaries) {
        let sizes = function.definition.effects.sizes;
        function.definition.effects = Effects { sizes, ..effects };
        if let Some(body) = &mut function.definition.body {
            annotations.apply(body);
        }
    }
    super::sizes::summarise(group, catalog);
    Ok(())
}

/// Whether an analysed function always returns, writes nothing and shares nothing, with no goal
/// to prove beyond its own contract.
pub fn is_evidently_total(function: &Function, catalog: &dyn Catalog) -> bool {
    let Definition { effects, body, contract, .. } = &function.definition;
    let quiet = effects.writes.is_empty()
        && effects.reads.is_empty()
        && effects.raises.is_empty()
        && effects.result_shares.is_empty();
    quiet && body.is_some() && !contract.diverges && {
        let mut analysis = Analysis::new(std::slice::from_ref(function), catalog);
        analysis.definition(&function.definition, false).is_ok_and(|found| !found.has_goals)
    }
}

/// Refuses a term that must hold at all times, yet mentions a mutable global.
pub fn check_closed_term(term: &Expr, catalog: &dyn Catalog) -> Result<()> {
    let Some((global, span)) = rules::mutable_global(term, catalog) else { return Ok(()) };
    let message = format!(
        "This formula cannot mention `{}`, which is mutable: nothing says at which moment.",
        global.path
    );
    Err(Diagnostic::new(span, message).help("Take it as a parameter, or quantify over it."))
}

/// Refuses a type whose mutable state cannot be tracked. The catalog must know the type.
pub fn check_type(declaration: &TypeDeclaration, catalog: &dyn Catalog) -> Result<()> {
    if matches!(declaration.body, TypeBody::Abstract(_)) {
        return Ok(());
    }
    let parameters: Vec<Type> = (0..declaration.arity).map(Type::Parameter).collect();
    let ty = Type::named(&declaration.symbol, parameters);
    Layouts::new(catalog).of(&ty, declaration.span).map(drop)
}

/// Refuses an exception that carries mutable state.
pub fn check_exception(exception: &Exception, span: Span, catalog: &dyn Catalog) -> Result<()> {
    match &exception.payload {
        Some(payload) if payload.is_mutable(catalog) => {
            Err(layout::untracked(span, "an exception"))
        }
        _ => Ok(()),
    }
}

/// One thing that running the code may do.
#[derive(Clone, Debug)]
enum Event {
    /// Code or a term names a mutable variable.
    Use(Root, Span),
    Read(Cell, Span),
    Write(Cell, Span),
    Raise(Raised, Span),
    Diverge(Span),
    /// Something that the values of the arguments do not decide.
    Vary(Variability, Span),
    /// Something may go wrong unless a goal is proved.
    Goal,
    /// What remains of a `Raise` once a handler catches it.
    Caught,
}

#[derive(Clone, Debug, PartialEq)]
struct Raised {
    exception: Symbol,
    /// Whether a proof can know something of the payload.
    described: bool,
}

struct Analysis<'a> {
    catalog: &'a dyn Catalog,
    group: &'a [Function],
    /// What is known so far of each member of the group.
    summaries: Vec<Effects>,
    calls_group: bool,
    local_functions: FxHashMap<LocalId, (&'a Definition, Effects)>,
    /// What the variable of each catch-all handler may hold.
    caught: FxHashMap<LocalId, Vec<Raised>>,
    layouts: Layouts<'a>,
    heap: Heap,
    /// The events of the function so far, those of every branch included.
    log: Vec<Event>,
    /// Counts the writes, raises and divergences, to skip operands that have none.
    disturbances: usize,
    compared: Compared,
    annotations: Annotations,
}

impl<'a> Analysis<'a> {
    fn new(group: &'a [Function], catalog: &'a dyn Catalog) -> Analysis<'a> {
        Analysis {
            catalog,
            group,
            summaries: vec![Effects::default(); group.len()],
            calls_group: false,
            local_functions: FxHashMap::default(),
            caught: FxHashMap::default(),
            layouts: Layouts::new(catalog),
            heap: Heap::default(),
            log: Vec::new(),
            disturbances: 0,
            compared: Compared::default(),
            annotations: Annotations::default(),
        }
    }

    /// Summaries only grow, so recursion reaches a fixed point.
    fn global_functions(&mut self) -> Result<()> {
        loop {
            let mut grew = false;
            for (index, function) in self.group.iter().enumerate() {
                let effects = self.global_function(function)?;
                grew |= summary::absorb(&mut self.summaries[index], effects);
            }
            if !(grew && self.calls_group) {
                return Ok(());
            }
        }
    }

    fn global_function(&mut self, function: &'a Function) -> Result<Effects> {
        let definition = &function.definition;
        self.heap = Heap::default();
        self.compared = Compared::default();
        // The inliner has found what the code that its terms call compares.
        self.compared.parameters.clone_from(&definition.effects.compares);
        self.compared.assumes.clone_from(&definition.effects.assumes);
        match &function.role {
            Role::Helper => return Ok(Effects::default()),
            Role::Logic => {
                let mut terms: Vec<&Expr> = definition.body.iter().collect();
                definition.contract.terms(&mut |term| terms.push(term));
                terms.into_iter().try_for_each(|term| check_closed_term(term, self.catalog))?;
                let Compared { parameters, assumes, .. } = std::mem::take(&mut self.compared);
                return Ok(Effects { compares: parameters, assumes, ..Effects::default() });
            }
            Role::Implements(implementation) => {
                self.heap.bind_ghost_state(&implementation.visited);
                self.heap.bind_ghost_state(&implementation.accumulated);
            }
            Role::Program | Role::Pure | Role::Lemma => {}
        }
        let mut found = match definition.body {
            Some(_) => self.definition(definition, function.boundary)?,
            None => self.declaration(function)?,
        };
        self.check_role(function, &found)?;
        let Compared { parameters, assumes, .. } = std::mem::take(&mut self.compared);
        found.effects.compares = parameters;
        found.effects.assumes = assumes;
        Ok(found.effects)
    }

    fn record(&mut self, event: Event) {
        if matches!(event, Event::Write(..) | Event::Raise(..) | Event::Diverge(_)) {
            self.disturbances += 1;
        }
        if let Event::Write(cell, span) = &event {
            self.heap.end_watches(cell, *span);
            let is_wrapped =
                |ty: &Type, path: &[Symbol]| layout::wraps_invariant(ty, path, self.catalog);
            self.heap.retire_wrappers(cell.region, *span, is_wrapped);
        }
        self.log.push(event);
    }
}

/// What an unknown consumer raises.
fn consumer_exception() -> Symbol {
    Symbol::theory("Builtin", "Consumer")
}

/// Adds to a small set whose order must not depend on hashing. Says whether the item is new.
fn insert<T: PartialEq>(set: &mut Vec<T>, item: T) -> bool {
    let new = !set.contains(&item);
    if new {
        set.push(item);
    }
    new
}
