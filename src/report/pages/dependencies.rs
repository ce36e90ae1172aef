//! What the proof of each declaration can use, across signatures and functors.
//!
//! Provers do not say which facts they used, so a proof is taken to use every earlier fact of its
//! unit, and every fact of the units that this one uses.

use crate::build::{Build, InMemory, Obstacle, Translation};
use crate::compile::AssumptionKind;
use crate::core::{
    CodeKind, Declaration, Function, Home, ModuleStep, Part, Provenance, Role, Symbol, Term,
};
use crate::project::Problem;
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    positions: FxHashMap<Symbol, usize>,
}

/// A symbol, or all the facts up to some point of a unit.
#[derive(Default)]
pub struct Node {
    pub path: String,
    /// An iterator has two if the project implements it.
    pub declared: Vec<Declared>,
    /// It has a contract of the standard library, which `audit` lists.
    pub is_standard: bool,
    /// What its code and its contract name.
    pub mentions: Vec<usize>,
    /// What stands behind it, if it is in a signature or in a functor's instance.
    pub origins: Vec<usize>,
    /// The facts in scope, and the arguments that an instance was made from.
    pub context: Vec<usize>,
}

pub struct Declared {
    pub unit: usize,
    pub item: String,
    pub span: Span,
    pub provenance: Provenance,
}

impl Graph {
    pub fn new(build: &Build, translations: &[Translation]) -> Result<Graph, Problem> {
        let (typed, listing) = (InMemory::after(build), &build.listing);
        // The first nodes stand for all the facts of each unit.
        let nodes = listing.units.iter().map(|_| Node::default()).collect();
        let mut graph = Graph { nodes, ..Graph::default() };
        for Translation { unit, output } in translations {
            let Some(unit) = listing.position(&unit.name) else { continue };
            let (core, startup) =
                typed.core(unit).map_err(|(Obstacle::Error(it) | Obstacle::Bug(it))| it)?;
            let used = output.uses.iter().filter_map(|name| listing.position(name));
            let mut scope = graph.scope(used.collect());
            for declaration in core.sections.iter().flat_map(|section| &section.declarations) {
                let mut facts = graph.declaration(unit, declaration, scope);
                if !facts.is_empty() {
                    facts.push(scope);
                    scope = graph.scope(facts);
                }
            }
            graph.nodes[unit].context.push(scope);
            graph.steps(&startup.steps);
        }
        let assumptions = translations.iter().flat_map(|it| &it.output.assumptions);
        let standard = assumptions.filter(|it| it.kind == AssumptionKind::StandardLibrary);
        let standard: FxHashSet<_> = standard.map(|it| &it.item).collect();
        for (symbol, &node) in &graph.positions {
            graph.nodes[node].is_standard =
                symbol.home == Home::Stdlib && standard.contains(&symbol.path);
        }
        Ok(graph)
    }

    fn scope(&mut self, context: Vec<usize>) -> usize {
        self.nodes.push(Node { context, ..Node::default() });
        self.nodes.len() - 1
    }

    fn node(&mut self, symbol: &Symbol) -> usize {
        *self.positions.entry(symbol.clone()).or_insert_with(|| {
            self.nodes.push(Node { path: symbol.path.clone(), ..Node::default() });
            self.nodes.len() - 1
        })
    }

    /// Gives the nodes that later proofs can use without naming them.
    fn declaration(&mut self, unit: usize, declaration: &Declaration, scope: usize) -> Vec<usize> {
        let mut declare = |symbol: &Symbol, item: &str, span, provenance, parts: Vec<Part>| {
            let mut mentions = Vec::new();
            for part in parts {
                part.walk(&mut |part| mentions.extend(callee(part).map(|it| self.node(it))));
            }
            let position = self.node(symbol);
            let node = &mut self.nodes[position];
            node.declared.push(Declared { unit, item: item.into(), span, provenance });
            node.mentions.append(&mut mentions);
            node.context.push(scope);
            position
        };
        let mut facts = Vec::new();
        match declaration {
            Declaration::Types(types) => {
                for it in types.iter().filter(|it| !it.invariants.is_empty()) {
                    let parts = it.invariants.iter().map(Term::part).collect();
                    facts.push(declare(&it.symbol, &it.symbol.path, it.span, it.provenance, parts));
                }
            }
            Declaration::Functions { functions, .. } => {
                for function in functions {
                    let Function { item, role, provenance, definition, general, .. } = &**function;
                    let mut parts: Vec<_> = definition.body.iter().map(Part::Code).collect();
                    definition.contract.terms(&mut |term| parts.push(term.part()));
                    let (symbol, is_fact) = match role {
                        Role::Implements(it) => (&it.iterator, false),
                        // Nothing calls it: it is the goal behind what a signature says in logic.
                        Role::Program if *general => (&function.symbol, true),
                        Role::Program => (&function.symbol, definition.parameters.is_empty()),
                        _ => (&function.symbol, true),
                    };
                    let node = declare(symbol, item, definition.span, *provenance, parts);
                    facts.extend(is_fact.then_some(node));
                }
            }
            Declaration::Fact(it) => {
                let parts = vec![it.statement.part()];
                facts.push(declare(&it.symbol, &it.item, it.span, it.provenance, parts));
            }
            Declaration::Iterator(it) => {
                let terms = it.requires.iter().chain([&it.permitted, &it.complete]);
                let parts = terms.chain(&it.ensures).map(Term::part).collect();
                declare(&it.symbol, &it.symbol.path, it.span, it.provenance, parts);
            }
            Declaration::Exception(_) | Declaration::Inductive(_) => {}
        }
        facts
    }

    fn steps(&mut self, steps: &[ModuleStep]) {
        for step in steps {
            match step {
                ModuleStep::Define(_) => {}
                ModuleStep::Link(links) => self.link(links, None),
                ModuleStep::Functor(body) => {
                    self.link(&body.declared_as, None);
                    self.steps(&body.steps);
                }
                ModuleStep::Apply { functor, arguments, results } => {
                    // A functor that an application gave rests on that one's arguments too.
                    let given = arguments.iter().map(|(_, given)| given).chain([functor]);
                    let context = given.map(|symbol| self.node(symbol)).collect();
                    let context = self.scope(context);
                    self.link(results, Some(context));
                }
            }
        }
    }

    fn link(&mut self, links: &[(Symbol, Symbol)], context: Option<usize>) {
        for (shown, origin) in links.iter().filter(|(shown, origin)| shown != origin) {
            let (shown, origin) = (self.node(shown), self.node(origin));
            self.nodes[shown].origins.push(origin);
            self.nodes[shown].context.extend(context);
        }
    }
}

fn callee(part: Part<'_>) -> Option<&Symbol> {
    match part {
        Part::Code(code) if let CodeKind::Iterate(iteration) = &*code.kind => {
            Some(&iteration.iterator)
        }
        _ => part.as_call().map(|(symbol, _)| symbol),
    }
}
