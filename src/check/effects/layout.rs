//! Lists the mutable objects that a value of a given type holds.

use super::insert;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{Catalog, LIST, Place, Symbol, Type, TypeBody, TypeDeclaration};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A few nested declarations can describe exponentially many objects.
const MOST_OBJECTS: usize = 1000;

/// A record with a mutable field, or a mutable value of an abstract type.
#[derive(Debug)]
pub struct Object {
    /// The way to it from the value that holds it.
    pub path: Vec<Symbol>,
    pub type_name: Symbol,
    /// Its mutable fields or models; `None` is the hidden state of a type that declares none.
    pub fields: Vec<Option<Symbol>>,
}

pub struct Layouts<'a> {
    catalog: &'a dyn Catalog,
    known: FxHashMap<Type, Rc<[Object]>>,
    empty: Rc<[Object]>,
}

impl<'a> Layouts<'a> {
    pub fn new(catalog: &'a dyn Catalog) -> Layouts<'a> {
        Layouts { catalog, known: FxHashMap::default(), empty: Rc::new([]) }
    }

    /// The objects of a type, outer ones first, or an error at `span` if they cannot be listed.
    pub fn of(&mut self, ty: &Type, span: Span) -> Result<Rc<[Object]>> {
        if !matches!(ty, Type::Named(..) | Type::Tuple(_)) || ty.is_unit() {
            return Ok(self.empty.clone());
        }
        if let Some(objects) = self.known.get(ty) {
            return Ok(objects.clone());
        }
        let mut objects = Vec::new();
        self.collect(ty, &[], span, &mut objects)?;
        let objects: Rc<[Object]> = objects.into();
        self.known.insert(ty.clone(), objects.clone());
        Ok(objects)
    }

    fn collect(
        &self,
        ty: &Type,
        path: &[Symbol],
        span: Span,
        objects: &mut Vec<Object>,
    ) -> Result<()> {
        if ty.is_too_large() {
            return Err(crate::tree::type_too_large(span));
        }
        if !ty.is_mutable(self.catalog) {
            return Ok(());
        }
        if objects.len() > MOST_OBJECTS {
            let construct = format!("a type with more than {MOST_OBJECTS} mutable parts");
            return Err(Diagnostic::unsupported(span, &construct));
        }
        let (symbol, arguments) = match ty {
            Type::Named(symbol, arguments) => (symbol, arguments),
            Type::Tuple(components) => return self.components(components, path, span, objects),
            _ => return Ok(()),
        };
        let container = || untracked(span, &format!("a value of type `{}`", symbol.path));
        let declaration = self.catalog.type_declaration(symbol).ok_or_else(container)?;
        let is_abstract = matches!(declaration.body, TypeBody::Abstract(_));
        if is_abstract && arguments.iter().any(|argument| argument.is_mutable(self.catalog)) {
            return Err(container());
        }
        if ty.is(&LIST) {
            return Err(untracked(span, "a list"));
        }
        if self.is_recursive(&declaration) {
            return Err(untracked(span, &format!("the recursive type `{}`", symbol.path)));
        }
        if let TypeBody::Variant(constructors) = &declaration.body {
            for (constructor, payload) in constructors {
                let payload: Vec<Type> = payload.iter().map(|t| t.instantiate(arguments)).collect();
                self.components(&payload, &extended(path, constructor), span, objects)?;
            }
            return Ok(());
        }
        let all = ty.fields(self.catalog);
        let mutable = all.iter().filter(|(_, _, mutable)| *mutable);
        let mut fields: Vec<_> = mutable.map(|(field, ..)| Some(field.clone())).collect();
        if is_abstract && fields.is_empty() {
            fields.push(None);
        }
        if !fields.is_empty() {
            objects.push(Object { path: path.to_vec(), type_name: symbol.clone(), fields });
        }
        for (field, ty, _) in &all {
            let outcome = self.collect(ty, &extended(path, field), span, objects);
            // A model such as a sequence of arrays is only a snapshot, which code never holds.
            if !is_abstract {
                outcome?;
            }
        }
        Ok(())
    }

    fn components(
        &self,
        types: &[Type],
        path: &[Symbol],
        span: Span,
        objects: &mut Vec<Object>,
    ) -> Result<()> {
        types.iter().enumerate().try_for_each(|(index, ty)| {
            self.collect(ty, &extended(path, &Place::component(index)), span, objects)
        })
    }

    fn is_recursive(&self, declaration: &TypeDeclaration) -> bool {
        let mut reached = Vec::new();
        add_mentioned_types(declaration, &mut reached);
        let mut next = 0;
        while let Some(symbol) = reached.get(next) {
            if *symbol == declaration.symbol {
                return true;
            }
            if let Some(other) = self.catalog.type_declaration(symbol) {
                add_mentioned_types(&other, &mut reached);
            }
            next += 1;
        }
        false
    }
}

fn add_mentioned_types(declaration: &TypeDeclaration, reached: &mut Vec<Symbol>) {
    for ty in declaration.parts() {
        ty.any(&mut |part| {
            if let Type::Named(symbol, _) = part {
                insert(reached, symbol.clone());
            }
            false
        });
    }
}

/// Whether `path` goes through one of several constructors, and then meets a record whose invariant
/// reads mutable state. After a write there, Why3 cannot restore the invariant in the whole.
pub fn wraps_invariant(whole: &Type, path: &[Symbol], catalog: &dyn Catalog) -> bool {
    let (mut ty, mut steps, mut is_wrapped) = (whole.clone(), path.iter(), false);
    loop {
        let declaration = match &ty {
            Type::Named(symbol, _) => catalog.type_declaration(symbol),
            _ => None,
        };
        if is_wrapped && declaration.as_ref().is_some_and(|it| can_break(it, &ty, catalog)) {
            return true;
        }
        let Some(step) = steps.next() else { return false };
        let next = match (&ty, declaration.as_ref().map(|it| &it.body)) {
            (Type::Tuple(parts), _) => (0..parts.len())
                .find(|at| Place::component(*at) == *step)
                .map(|at| parts[at].clone()),
            (Type::Named(_, arguments), Some(TypeBody::Variant(cases))) => {
                is_wrapped |= cases.len() > 1;
                let payload = cases.iter().find(|(name, _)| name == step);
                payload.map(|it| Type::Tuple(it.1.clone().into()).instantiate(arguments))
            }
            _ => ty.fields(catalog).into_iter().find(|it| it.0 == *step).map(|it| it.1),
        };
        let Some(next) = next else { return false };
        ty = next;
    }
}

fn can_break(declaration: &TypeDeclaration, ty: &Type, catalog: &dyn Catalog) -> bool {
    let TypeBody::Record(fields) = &declaration.body else { return false };
    fields.iter().zip(ty.fields(catalog)).any(|(field, (_, ty, is_mutable))| {
        (is_mutable || ty.is_mutable(catalog))
            && declaration.invariants.iter().any(|it| it.mentions(&field.local))
    })
}

pub fn extended(path: &[Symbol], step: &Symbol) -> Vec<Symbol> {
    path.iter().chain([step]).cloned().collect()
}

/// Refuses mutable state in `container`, where no fixed path would lead to it.
pub fn untracked(span: Span, container: &str) -> Diagnostic {
    Diagnostic::new(span, format!("iterproof cannot track mutable state inside {container}.")).help(
        "Keep mutable values in variables, tuples, options and records that are not recursive, \
         and put immutable data or indices here.",
    )
}
