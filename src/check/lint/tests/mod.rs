//! Each test takes the core of a small program, breaks one rule, and expects the lint to name it.

/// Names the parts of a node of a known kind.
macro_rules! parts {
    ($pattern:pat = $node:expr) => {
        let $pattern = &mut *$node.kind else { panic!("the core has another shape") };
    };
}

mod effects;
mod scoping;
mod typing;

use crate::compile::one_file::{self, OneFile};
use crate::core::*;
use crate::diagnostic::Diagnostic;
use crate::elaborate::lower;
use crate::modules;
use crate::source::SourceId;
use std::sync::Arc;

/// Checks that the lint accepts `source`, and says `clause` of it after `corrupt`.
#[track_caller]
fn rejects(source: &str, clause: &str, corrupt: impl FnOnce(&mut Unit)) -> Diagnostic {
    let checked = one_file::check(source);
    let catalog = modules::catalog(&OneFile, &checked.name, &checked.interface);
    let program = lower::LoweredProgram::new(&catalog);
    let mut core = lower::unit(&checked.unit, &catalog).unwrap();
    assert_eq!(super::unit(&core, &program), Ok(()));
    corrupt(&mut core);
    let error = super::unit(&core, &program).expect_err(clause);
    assert!(error.message.starts_with("This shows a bug in iterproof"), "{}", error.message);
    assert!(error.message.contains(clause), "{}", error.message);
    assert_eq!(error.span.source, SourceId::of("main.ml"));
    error
}

fn declarations(unit: &mut Unit) -> impl Iterator<Item = &mut Declaration> {
    unit.sections.iter_mut().flat_map(|section| &mut section.declarations)
}

fn function<'u>(unit: &'u mut Unit, path: &str) -> &'u mut Function {
    let found = declarations(unit).find_map(|declaration| match declaration {
        Declaration::Functions { functions, .. } => functions
            .iter_mut()
            .find(|function| function.symbol.path.trim_end_matches("_body") == path),
        _ => None,
    });
    Arc::make_mut(found.expect(path))
}

/// The definition of `f`, which each program has.
fn definition(unit: &mut Unit) -> &mut Definition {
    &mut function(unit, "f").definition
}

/// The body of `f`, under its `let`s.
fn body(unit: &mut Unit) -> &mut Code {
    under_bindings(definition(unit).body.as_mut().unwrap())
}

fn under_bindings(code: &mut Code) -> &mut Code {
    if !matches!(*code.kind, CodeKind::Let(..)) {
        return code;
    }
    parts!(CodeKind::Let(_, inner) = code);
    under_bindings(inner)
}

/// Makes the body of `f` call `callee` instead.
fn redirect(unit: &mut Unit, callee: &str) {
    let symbol = function(unit, callee).symbol.clone();
    parts!(CodeKind::Call(called, _) = body(unit));
    *called = symbol;
}

fn first_type(unit: &mut Unit) -> &mut TypeDeclaration {
    let found = declarations(unit).find_map(|declaration| match declaration {
        Declaration::Types(types) => types.first_mut(),
        _ => None,
    });
    Arc::make_mut(found.unwrap())
}

fn iterator(unit: &mut Unit) -> &mut IteratorDeclaration {
    let found = declarations(unit).find_map(|declaration| match declaration {
        Declaration::Iterator(iterator) => Some(iterator),
        _ => None,
    });
    Arc::make_mut(found.unwrap())
}

fn iteration(unit: &mut Unit) -> &mut Iteration {
    parts!(CodeKind::Iterate(iteration) = body(unit));
    iteration
}

const SUCCESSOR: &str = "let f x = x + 1 (*@ r = f x ensures r > x *)";

const FOLD: &str = "let f l = List.fold_left (fun a x -> a + x) 0 l (*@ r = f l *)";

const ITERATOR: &str = "let f g (x : int) = g x
    (*@ f g x iters ~permitted:(fun v -> length v <= 1) ~complete:(fun v -> length v = 1) *)";

#[test]
fn a_fault_is_reported_at_its_node() {
    let error = rejects(SUCCESSOR, "a literal has type `bool`", |unit| {
        parts!(CodeKind::Primitive(_, operands) = body(unit));
        operands[1].ty = Type::Bool;
    });
    assert_eq!(&SUCCESSOR[error.span.start as usize..error.span.end as usize], "1");
}

#[test]
fn a_fault_in_code_from_another_file_is_reported_around_it() {
    let error = rejects(SUCCESSOR, "a literal", |unit| {
        parts!(CodeKind::Primitive(_, operands) = body(unit));
        (operands[1].ty, operands[1].span.source) = (Type::Bool, SourceId::of("other.ml"));
    });
    assert_eq!(&SUCCESSOR[error.span.start as usize..error.span.end as usize], "x + 1");
}
