//! What callers can learn from a function's body, so that other edits leave their proofs alone.
//!
//! Why3 infers from a body what it reads, writes and shares, and follows no value to do so. Two
//! bodies that differ only in what they compute from immutable values thus look alike to callers.

use super::context::Translator;
use super::functions::body_of;
use crate::core::*;
use crate::tree::{Digest, Rewrite, Rewriter, canonical};
use std::mem::{Discriminant, discriminant};

/// Code, less all that does not concern state.
#[derive(Clone, Hash)]
enum Use {
    Nothing,
    /// A term, by the mutable globals that it reads.
    Globals(Vec<Symbol>),
    Step {
        kind: (Discriminant<CodeKind>, Option<Primitive>),
        ty: Type,
        symbols: Vec<Symbol>,
        /// Its variables, binders and patterns.
        patterns: Vec<Pattern>,
        /// Which of its cases have a guard.
        guards: Vec<bool>,
        parts: Vec<Use>,
    },
}

impl Rewrite for Use {
    fn rewrite(&mut self, rewriter: &mut dyn Rewriter) {
        match self {
            Use::Nothing => {}
            Use::Globals(symbols) => symbols.rewrite(rewriter),
            Use::Step { ty, symbols, patterns, parts, kind: _, guards: _ } => {
                ty.rewrite(rewriter);
                symbols.rewrite(rewriter);
                patterns.rewrite(rewriter);
                parts.rewrite(rewriter);
            }
        }
    }
}

impl Use {
    fn matters(&self) -> bool {
        !matches!(self, Use::Nothing)
    }
}

impl Translator<'_> {
    /// A digest of all that callers can learn from the body. `None` if only its text tells that.
    pub fn state_use(&self, function: &Function) -> Option<Digest> {
        let Definition { parameters, result, effects, contract, .. } = &function.definition;
        // Why3 also infers which type variables must stay immutable, from choices that are ours.
        if function.role != Role::Program || function.generics > 0 {
            return None;
        }
        // With no postcondition, Why3 makes one from the value that the body computes.
        if contract.ensures.is_empty() && !result.ty.is_unit() {
            return None;
        }
        if is_free_of_state(effects)
            && parameters.iter().chain([result]).all(|local| self.is_plain(&local.ty))
        {
            return Some(Digest::default());
        }
        Some(canonical(&(parameters.clone(), self.use_of(body_of(function)?.part())?)))
    }

    fn is_plain(&self, ty: &Type) -> bool {
        !ty.is_mutable(self.catalog)
    }

    fn use_of(&self, part: Part) -> Option<Use> {
        let Part::Code(code) = part else {
            let mut globals = Vec::new();
            part.walk(&mut |part| {
                let global = part.as_call().filter(|(_, arguments)| arguments.is_empty());
                globals.extend(global.filter(|_| !self.is_plain(part.ty())).map(|it| it.0.clone()));
            });
            return Some(if globals.is_empty() { Use::Nothing } else { Use::Globals(globals) });
        };
        let mut parts = Vec::new();
        for part in part.direct_parts() {
            let used = self.use_of(part)?;
            parts.extend((used.matters() || matches!(part, Part::Code(_))).then_some(used));
        }
        let acts = match &*code.kind {
            CodeKind::Call(symbol, _) => (self.program.function(symbol))
                .is_some_and(|callee| !is_free_of_state(&callee.definition.effects)),
            // An iterator's clauses may read globals.
            CodeKind::Iterate(_) => true,
            _ => false,
        };
        let only_reads = is_path_from_variable(code) || !parts.iter().any(Use::matters);
        if self.is_plain(&code.ty) && only_reads && !acts {
            return Some(Use::Nothing);
        }
        let (mut symbols, mut patterns, mut guards) = (Vec::new(), Vec::new(), Vec::new());
        let mut primitive = None;
        match &*code.kind {
            CodeKind::Primitive(operation, operands)
                if operands.iter().any(|it| !self.is_plain(&it.ty)) =>
            {
                primitive = Some(*operation);
            }
            CodeKind::Primitive(..) | CodeKind::Sequence(_) => {
                parts.retain(Use::matters);
                if parts.len() == 1 {
                    return parts.pop();
                }
            }
            CodeKind::Let(bindings, _) if !parts[..bindings.len()].iter().any(Use::matters) => {
                return parts.pop();
            }
            CodeKind::Let(bindings, _) => {
                patterns.extend(bindings.iter().map(|(local, _)| Pattern::variable(local)));
            }
            CodeKind::Local(local) => patterns.push(Pattern::variable(local)),
            CodeKind::Call(symbol, _)
            | CodeKind::Construct(symbol, _)
            | CodeKind::Field(_, symbol)
            | CodeKind::SetField(_, symbol, _)
            | CodeKind::Raise(symbol, _) => symbols.push(symbol.clone()),
            // Even patterns of immutable values count, as they can put a case out of reach.
            CodeKind::Match(_, cases) => {
                patterns.extend(cases.iter().map(|case| case.pattern.clone()));
                guards.extend(cases.iter().map(|case| case.guard.is_some()));
            }
            CodeKind::Iterate(iteration) => {
                let Iteration { iterator, accumulated, visited, element, .. } = &**iteration;
                symbols.push(iterator.clone());
                patterns.extend([accumulated, visited, element].map(Pattern::variable));
            }
            CodeKind::Tuple(_)
            | CodeKind::Array(_)
            | CodeKind::Record(_)
            | CodeKind::If(..)
            | CodeKind::While { .. }
            | CodeKind::For { .. }
            | CodeKind::Connective(..)
            | CodeKind::Assert(_)
            | CodeKind::Unreachable => {}
            // Which handlers are translated, for one, depends on what the rest of the code raises.
            _ => return None,
        }
        let (kind, ty) = ((discriminant(&*code.kind), primitive), code.ty.clone());
        Some(Use::Step { kind, ty, symbols, patterns, guards, parts })
    }
}

fn is_free_of_state(effects: &Effects) -> bool {
    effects.reads.is_empty() && effects.writes.is_empty()
}

/// Callers do not see which parameters and local variables a function reads.
fn is_path_from_variable(code: &Code) -> bool {
    match &*code.kind {
        CodeKind::Field(record, _) => is_path_from_variable(record),
        kind => matches!(kind, CodeKind::Local(_)),
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::{self, Integers, one_file};

    fn state_use(body: &str) -> Option<[u8; 32]> {
        let checked = one_file::check(&format!(
            "type t = {{ mutable x : int; mutable y : int }}
             let g = ref 0
             let h = ref 0
             let set_x p = p.x <- 1 (*@ ensures true *)
             let set_y p = p.y <- 1 (*@ ensures true *)
             let set_g () = g := 1 (*@ ensures true *)
             let next n = n + 1 (*@ ensures true *)
             let f (a : t) (b : t) (v : int array) (l : int list) (n : int) = {body}
             (*@ ensures true *)"
        ));
        let output = compile::translate(&checked, &one_file::OneFile, Integers::Unbounded).unwrap();
        let proof = output.whyml.map.proofs.into_iter().find(|proof| proof.item == "f").unwrap();
        proof.private_body.map(|(_, digest)| digest)
    }

    #[test]
    fn what_is_computed_from_immutable_values_does_not_count() {
        for (old, new) in [
            ("a.x <- 1", "a.x <- if n > 0 then next b.y else a.x"),
            ("a.x <- 1", "let m = n * n in assert (m >= 0); a.x <- m"),
            ("g := !g + 1", "g := 2 * !g - n"),
            ("v.(0) <- v.(1)", "v.(n) <- v.(n + 1) + 1"),
            (
                "List.iter (fun k -> a.x <- k) l (*@ iters ~inv:(fun _ -> true) *)",
                "List.iter (fun k -> a.x <- a.x + k) l (*@ iters ~inv:(fun _ -> a.x >= n) *)",
            ),
        ] {
            assert!(state_use(old).is_some(), "{old}");
            assert_eq!(state_use(old), state_use(new), "{new}");
        }
    }

    #[test]
    fn every_other_use_of_state_counts() {
        let bodies = [
            "()",
            "a.x <- 1",
            "b.x <- 1",
            "b.y <- 1",
            "b.y <- !g",
            "b.y <- !h",
            "set_x b",
            "set_y b",
            "set_y a",
            "set_g ()",
            "b.x <- 1; set_g ()",
            "b.x <- 1 + (b.y <- 1; 2)",
            "let p = { x = 0; y = 0 } in p.y <- 1",
            "let p = (set_g (); a) in p.y <- 1",
            "let p = (set_g (); b) in p.y <- 1",
            "match Some a, Some b with Some p, _ -> p.y <- 1 | _ -> ()",
            "match Some a, Some b with _, Some p -> p.y <- 1 | _ -> ()",
            "match n with 0 -> () | _ -> b.y <- 1",
            "match n with _ -> () | _ -> b.y <- 1",
            "for _i = 0 to n do b.x <- 1 done",
            "for _i = 0 to n do b.y <- 1 done",
            "for _i = 0 to n do (*@ invariant !g = 0 *) b.y <- 1 done",
        ];
        let mut seen = Vec::new();
        for body in bodies {
            let digest = state_use(body).expect(body);
            assert!(!seen.contains(&digest), "{body}");
            seen.push(digest);
        }
    }

    #[test]
    fn handlers_and_local_functions_that_touch_state_keep_their_text() {
        assert_eq!(state_use("try raise Not_found with Not_found -> a.x <- 1"), None);
        assert_eq!(state_use("let set () = a.x <- 1 (*@ ensures true *) in set ()"), None);
    }
}
