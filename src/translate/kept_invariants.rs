//! The type invariants that a loop keeps without being told.
//!
//! Why3 forgets the invariant of a record that a loop writes. Where the loop hands the record to a
//! function that writes, each call needs the invariant and gives it back.

use super::context::Translator;
use super::terms::Use;
use super::types::invariants_of;
use crate::source_map::SiteKind;
use crate::tree::*;
use crate::whyml as w;

impl Translator<'_> {
    /// Invariants for a loop that repeats `steps`.
    pub fn kept_invariants(&mut self, steps: &[&Expr]) -> Vec<w::Expr> {
        let (mut written, mut bound) = (Vec::new(), Vec::new());
        for step in steps {
            step.walk(&mut |part| {
                written.extend(self.written_by_call(part));
                bound.extend(bound_by(part));
            });
        }
        let (mut owners, mut terms): (Vec<Expr>, _) = (Vec::new(), Vec::new());
        for owner in written {
            let is_inner = owner.as_local().is_some_and(|local| bound.contains(&local));
            if !is_inner && owners.iter().all(|other| other.kind != owner.kind) {
                self.invariants_within(&owner, &mut terms);
                owners.push(owner);
            }
        }
        self.clauses(&terms, Use::Both, &SiteKind::TypeInvariant)
    }

    /// The variables and globals that hold what `code` writes, if it is a call.
    fn written_by_call(&self, code: &Expr) -> Vec<Expr> {
        let (symbol, arguments) = match &*code.kind {
            ExprKind::Call(symbol, arguments) => (symbol, arguments),
            ExprKind::Apply(_, arguments) => return arguments.iter().filter_map(owner).collect(),
            _ => return Vec::new(),
        };
        let Some(callee) = self.catalog.function(symbol) else { return Vec::new() };
        let Definition { parameters, effects, .. } = &callee.definition;
        let holder = |place: &Place| match &place.root {
            // The library's functions see an array or a table, and not the record around it.
            Root::Local(_) if callee.standing == Standing::Library => None,
            Root::Local(local) => {
                owner(arguments.get(parameters.iter().position(|own| own == local)?)?)
            }
            Root::Global(global) => {
                let ty = self.catalog.function(global)?.definition.result.ty.clone();
                Some(Expr::new(ExprKind::Call(global.clone(), Vec::new()), ty, code.span))
            }
        };
        effects.writes.iter().filter_map(holder).collect()
    }

    /// Adds the invariants of `value`, and of the records in its fields.
    fn invariants_within(&self, value: &Expr, terms: &mut Vec<Expr>) {
        let (Type::Named(_, arguments), Some(declaration)) =
            (&value.ty, self.declaration_of(&value.ty))
        else {
            return;
        };
        if !self.is_record(&value.ty) || !value.ty.is_mutable(self.catalog) {
            return;
        }
        let project =
            |(field, ty, _)| Expr::new(ExprKind::Field(value.clone(), field), ty, value.span);
        let fields: Vec<_> = value.ty.fields(self.catalog).into_iter().map(project).collect();
        terms.extend(invariants_of(&declaration, arguments, &fields, value.span));
        fields.iter().for_each(|field| self.invariants_within(field, terms));
    }
}

/// The variable or the global that a path of fields starts from.
fn owner(path: &Expr) -> Option<Expr> {
    match &*path.kind {
        ExprKind::Field(record, _) => owner(record),
        ExprKind::Local(_) => Some(path.clone()),
        ExprKind::Call(_, arguments) if arguments.is_empty() => Some(path.clone()),
        _ => None,
    }
}

/// The variables that one node binds, and that may hold mutable state.
fn bound_by(code: &Expr) -> Vec<&Local> {
    match &*code.kind {
        ExprKind::Let(bindings, _) => bindings.iter().map(|(local, _)| local).collect(),
        ExprKind::Lambda(binders, _) | ExprKind::Quantifier { binders, .. } => {
            binders.iter().collect()
        }
        ExprKind::Match(_, cases) | ExprKind::Try { cases: Some(cases), .. } => {
            cases.iter().flat_map(|case| case.pattern.locals()).collect()
        }
        ExprKind::Functions { functions, .. } => {
            let definitions = functions.iter().map(|(_, definition)| definition);
            definitions.flat_map(|own| own.parameters.iter().chain([&own.result])).collect()
        }
        _ => Vec::new(),
    }
}
