//! Reads the contracts of OCaml's standard library and Gospel's logical names, once.

use super::checker::Checker;
use super::standard_names;
use crate::diagnostic::Diagnostic;
use crate::source::SourceId;
use crate::syntax::{self, FileKind};
use crate::templates;
use crate::tree::Type;
use crate::typing::environment::Frame;
use crate::typing::library::Library;
use crate::typing::scope::{Module, Scope, TypeName};
use crate::typing::store::{Interface, Store};
use crate::typing::world::{ProjectModule, World};
use std::sync::{Arc, LazyLock};

pub static LIBRARY: LazyLock<Library> = LazyLock::new(|| load().0);

pub fn standard_library() -> &'static Library {
    &LIBRARY
}

struct NoProject;

impl World for NoProject {
    fn resolve(&self, _: &[String]) -> Option<ProjectModule> {
        None
    }
    fn interface(&self, _: &str) -> Option<Arc<Interface>> {
        None
    }
}

/// Also gives the templates' errors, of which the tests allow none.
fn load() -> (Library, Vec<Diagnostic>) {
    let mut checker = Checker::new(Store::new("".into(), &NoProject, None), "", Vec::new());
    for (name, body) in
        [("int", Type::Int), ("integer", Type::Int), ("bool", Type::Bool), ("unit", Type::unit())]
    {
        checker.scope().types.insert(name.into(), Ok(TypeName { arity: 0, body }));
    }
    for (file, module) in templates::stdlib("ORDER").lines().filter_map(|line| line.split_once(' '))
    {
        let source = SourceId::of(file);
        let parsed = syntax::parse(
            source,
            &syntax::Text::from(templates::stdlib(file)),
            FileKind::Implementation,
        );
        checker.errors.extend(parsed.errors);
        checker.sources.push(source);
        if module == "-" {
            checker.items(&parsed.items);
            continue;
        }
        let earlier = take_structure(checker.scope(), module);
        let scope =
            checker.inside(module, |checker| checker.structure_from(earlier, &parsed.items));
        checker.scope().add_module(module, Ok(Module::Structure(Arc::new(scope))));
    }
    let mut scope = Scope { library: true, ..Scope::default() };
    for frame in checker.frames {
        if let Frame::Own(own) = frame {
            scope.include(own);
        }
    }
    let stdlib = Arc::new(standard_names::complete(&mut scope));
    (Library { scope: Arc::new(scope), stdlib, table: checker.store.own }, checker.errors)
}

/// A copy of the structure `name`, or an empty one.
fn take_structure(scope: &Scope, name: &str) -> Scope {
    scope.descend(&[name]).cloned().unwrap_or(Scope { library: true, ..Scope::default() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_library_has_no_errors() {
        let files = templates::stdlib_files();
        let (errors, mut report) = (load().1, String::new());
        for file in files {
            for error in errors.iter().filter(|error| error.span.source == SourceId::of(file)) {
                let line = templates::stdlib(file)[..error.span.start as usize].lines().count();
                report += &format!("{file}:{line}: {}\n", error.message);
            }
        }
        assert!(errors.is_empty(), "{report}");
    }
}
