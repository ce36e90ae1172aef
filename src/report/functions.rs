//! Lists the functions of a file from its syntax alone, for the units that no build has typed.

use crate::build::guarded;
use crate::project::{SourceFile, Unit};
use crate::source::Span;
use crate::syntax::ast::{ExprKind, Item, ItemKind, ModuleExpr, ModuleKind, PatternKind};
use crate::syntax::{self, FileKind, Text};

/// Each with the place of its name. The module stands for those of a file that does not parse.
pub(super) fn functions_of(unit: &Unit, file: &SourceFile, text: &Text) -> Vec<(String, Span)> {
    let mut found = Vec::new();
    match guarded(file, || syntax::parse(file.id(), text, FileKind::Implementation)) {
        Ok(parsed) if parsed.errors.is_empty() && !text.as_str().is_empty() => {
            functions(&parsed.items, "", &mut found);
        }
        _ if file.read().is_ok_and(|bytes| bytes.is_empty()) => {}
        _ => found.push((unit.module_name(), Span::default())),
    }
    found
}

fn functions(items: &[Item], prefix: &str, found: &mut Vec<(String, Span)>) {
    for item in items {
        match &item.kind {
            ItemKind::Let { bindings, .. } => {
                for binding in bindings {
                    let mut pattern = &binding.pattern;
                    while let PatternKind::Typed(inner, _) = &*pattern.kind {
                        pattern = inner;
                    }
                    let is_function = !binding.parameters.is_empty()
                        || matches!(
                            *binding.body.kind,
                            ExprKind::Fun { .. } | ExprKind::Function(_)
                        );
                    if let (PatternKind::Variable(name), true) = (&*pattern.kind, is_function) {
                        found.push((format!("{prefix}{name}"), pattern.span));
                    }
                }
            }
            ItemKind::Module { name, body } => {
                module_functions(body, &format!("{prefix}{}.", name.text), found);
            }
            ItemKind::Include(body) | ItemKind::Open(body) => module_functions(body, prefix, found),
            _ => {}
        }
    }
}

fn module_functions(module: &ModuleExpr, prefix: &str, found: &mut Vec<(String, Span)>) {
    match &*module.kind {
        ModuleKind::Structure(items) => functions(items, prefix, found),
        ModuleKind::Functor(_, _, body) | ModuleKind::Constraint(body, _) => {
            module_functions(body, prefix, found);
        }
        ModuleKind::Apply(functor, argument) => {
            module_functions(functor, prefix, found);
            module_functions(argument, &format!("{prefix}Argument."), found);
        }
        ModuleKind::Path(_) | ModuleKind::Unsupported(_) => {}
    }
}
