//! Reachability and cycles in the module graph, with no recursion: chains can be very long.

use std::collections::VecDeque;

/// Marks `starts` and all that they lead to. `edges[n]` lists where node `n` leads.
pub fn reachable(edges: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    let mut pending: Vec<usize> = starts.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend(&edges[node]);
        }
    }
    reached
}

/// `starts` and all that they lead to, each after those that it leads to, but for cycles.
pub fn dependencies_first(edges: &[Vec<usize>], starts: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut finished = Vec::new();
    let mut seen = vec![false; edges.len()];
    let mut stack = Vec::new();
    for start in starts {
        if !std::mem::replace(&mut seen[start], true) {
            stack.push((start, edges[start].iter()));
        }
        while let Some((node, targets)) = stack.last_mut() {
            if let Some(&next) = targets.find(|&&next| !seen[next]) {
                seen[next] = true;
                stack.push((next, edges[next].iter()));
            } else {
                finished.push(*node);
                stack.pop();
            }
        }
    }
    finished
}

pub fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| reversed[to].push(from));
    }
    reversed
}

/// The strongly connected components of two or more nodes, each sorted (Kosaraju's method).
pub fn cyclic_components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let finished = dependencies_first(edges, 0..edges.len());
    let backward = reversed(edges);
    let mut taken = vec![false; edges.len()];
    let mut components = Vec::new();
    for &start in finished.iter().rev() {
        let (mut members, mut pending) = (Vec::new(), vec![start]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut taken[node], true) {
                members.push(node);
                pending.extend(&backward[node]);
            }
        }
        if members.len() > 1 {
            members.sort_unstable();
            components.push(members);
        }
    }
    components
}

/// A shortest path from `start` back to itself, with `start` at both ends.
pub fn cycle_through(edges: &[Vec<usize>], start: usize) -> Vec<usize> {
    let mut came_from = vec![None; edges.len()];
    let mut pending = VecDeque::from([start]);
    while let Some(node) = pending.pop_front().filter(|_| came_from[start].is_none()) {
        for &next in &edges[node] {
            if came_from[next].is_none() {
                came_from[next] = Some(node);
                pending.push_back(next);
            }
        }
    }
    let back = std::iter::successors(came_from[start], |&node| came_from[node]);
    let mut path: Vec<_> = back.take_while(|&node| node != start).collect();
    path.push(start);
    path.reverse();
    path.push(start);
    path
}
