//! What each item's proof rests on, and which proofs that leaves conditional.

use super::category::Category;
use super::dependencies::{Graph, Node};
use super::items::Item;
use crate::core::Provenance;
use crate::project::graph;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// How many of the items that a proof rests on indirectly are listed.
pub const MOST_INDIRECT: usize = 20;

/// Items are given by position.
#[derive(Default)]
pub struct Premises {
    /// Those that it names.
    pub contracts: BTreeSet<usize>,
    /// The others that are open or assumed, or may not terminate, the worst first.
    pub indirect: Vec<usize>,
    pub has_more: bool,
    pub standard: BTreeSet<String>,
    /// The values of a functor's parameter, whose contracts each application proves.
    pub parameters: BTreeSet<String>,
}

/// One for each item.
pub fn trace(graph: &Graph, items: &mut [Item]) -> Vec<Premises> {
    let owners = owners(graph, items);
    let mut nodes_of = vec![Vec::new(); items.len()];
    for (node, owners) in owners.iter().enumerate() {
        owners.iter().for_each(|item| nodes_of[*item].push(node));
    }
    let weak = weak_items(graph, items, &nodes_of);
    let trace = |(item, nodes): (usize, &Vec<usize>)| {
        let mut premises = Premises::default();
        let mut pending: Vec<_> = nodes.iter().flat_map(|it| &graph.nodes[*it].mentions).collect();
        let mut seen = FxHashSet::default();
        while let Some(&at) = pending.pop() {
            let Node { path, declared, is_standard, origins, .. } = &graph.nodes[at];
            let is_parameter = declared.iter().any(|it| it.provenance == Provenance::Parameter);
            if !seen.insert(at) {
                continue;
            } else if is_parameter && origins.is_empty() {
                premises.parameters.insert(path.clone());
            } else if !owners[at].is_empty() {
                premises.contracts.extend(owners[at].iter().filter(|other| **other != item));
            } else if *is_standard {
                premises.standard.insert(path.clone());
            } else {
                pending.extend(origins);
            }
        }
        let weak: BTreeSet<_> = nodes.iter().flat_map(|node| &weak[*node]).copied().collect();
        premises.has_more = weak.len() > MOST_INDIRECT;
        let is_indirect = |other: &usize| *other != item && !premises.contracts.contains(other);
        premises.indirect = weak.into_iter().filter(is_indirect).collect();
        premises.indirect.sort_by_key(|other| items[*other].category);
        premises
    };
    let all: Vec<Premises> = nodes_of.iter().enumerate().map(trace).collect();
    for (item, premises) in all.iter().enumerate() {
        let mut others = premises.contracts.iter().chain(&premises.indirect);
        if items[item].category == Category::Proved
            && others.any(|it| items[*it].category.is_open())
        {
            items[item].category = Category::Conditional;
        }
    }
    all
}

/// For each node, the items that prove or assume it.
fn owners(graph: &Graph, items: &[Item]) -> Vec<Vec<usize>> {
    let specified = items.iter().enumerate().filter(|(_, it)| it.category != Category::NoContract);
    let named: FxHashMap<_, _> =
        specified.map(|(at, it)| ((it.unit, it.name.as_str()), at)).collect();
    let of_node = |node: &Node| {
        let own = node.declared.iter().filter(|it| it.provenance != Provenance::Inherited);
        own.filter_map(|it| named.get(&(it.unit, it.item.as_str())).copied()).collect()
    };
    graph.nodes.iter().map(of_node).collect()
}

/// For each node, the worst few of the items that it reaches and that are not proved in full.
fn weak_items(graph: &Graph, items: &[Item], nodes_of: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let edges = |node: &Node| [&node.mentions[..], &node.origins, &node.context].concat();
    let dependants = graph::reversed(&graph.nodes.iter().map(edges).collect::<Vec<_>>());
    let is_weak = |at: &usize| items[*at].category != Category::Proved || items[*at].may_diverge;
    let mut weak: Vec<_> = (0..items.len()).filter(is_weak).collect();
    weak.sort_by_key(|at| items[*at].category);
    let mut found = vec![Vec::new(); graph.nodes.len()];
    for item in weak {
        let mut pending = nodes_of[item].clone();
        while let Some(node) = pending.pop() {
            // The dependants of a node whose list is full have full lists too.
            if found[node].last() != Some(&item) && found[node].len() <= MOST_INDIRECT {
                found[node].push(item);
                pending.extend(&dependants[node]);
            }
        }
    }
    found
}
