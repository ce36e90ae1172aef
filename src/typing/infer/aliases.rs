//! The type that OCaml gives the variable of an `as` pattern.
//!
//! It is that of the value built again from the pattern. So in `None as n`, `n` is an option of
//! any type, whatever is matched.

use super::Infer;
use crate::source::Span;
use crate::tree::*;

impl Infer<'_, '_> {
    /// The type of `x` in `pattern as x`. Only the typing that generalises takes OCaml's.
    pub(super) fn alias_type(&mut self, pattern: &Pattern) -> Type {
        if self.in_term {
            return pattern.ty.clone();
        }
        let rebuilt = self.rebuilt_type(pattern);
        let is_general = !self.unknowns_beyond(&rebuilt, &pattern.ty).is_empty();
        self.principal.is_needed |= is_general;
        self.polymorphism.possible |= is_general && !self.principal.generalises();
        if self.principal.generalises() { rebuilt } else { pattern.ty.clone() }
    }

    /// A use of a variable in code, which is general if an `as` pattern binds it.
    pub(super) fn alias_instance(&mut self, local: &Local, span: Span) -> Expr {
        let rebuilt = self.polymorphism.rebuilt.iter().find(|(id, _)| *id == local.id).cloned();
        if let Some((_, pattern)) = rebuilt {
            return self.rebuilt_value(&pattern, span);
        }
        let alias = self.principal.aliases.iter().find(|(id, _)| *id == local.id).cloned();
        let Some((_, matched)) = alias else { return Expr::local(local, span) };
        let general = self.unknowns_beyond(&local.ty, &matched);
        self.general_instance(local, &general, span)
    }

    fn unknowns_beyond(&mut self, ty: &Type, other: &Type) -> Vec<Type> {
        let mut unknowns = Vec::new();
        self.add_unknowns(other, &mut unknowns);
        let shared = unknowns.len();
        self.add_unknowns(ty, &mut unknowns);
        unknowns.split_off(shared)
    }

    fn rebuilt_type(&mut self, pattern: &Pattern) -> Type {
        let matched = self.types.resolve(&pattern.ty);
        match (&*pattern.kind, &matched) {
            (PatternKind::Bind(_, inner), _) => self.rebuilt_type(inner),
            (PatternKind::Tuple(parts), _) => {
                Type::Tuple(parts.iter().map(|part| self.rebuilt_type(part)).collect())
            }
            (PatternKind::Or(left, right), _) => {
                let [left, right] = [left, right].map(|side| self.rebuilt_type(side));
                self.types.unify(&left, &right);
                left
            }
            (PatternKind::Construct(constructor, parts), _) => {
                let parts: Vec<Type> = parts.iter().map(|part| self.rebuilt_type(part)).collect();
                self.constructed_type(constructor, &matched, &parts)
            }
            (PatternKind::Record(parts), Type::Named(symbol, arguments)) => {
                let rebuilt = Type::named(symbol, self.types.fresh_many(arguments.len() as u32));
                let fields = rebuilt.fields(self.store).into_iter().zip(matched.fields(self.store));
                for ((field, ty, is_mutable), (_, kept, _)) in fields {
                    let part = parts.iter().find(|(name, _)| *name == field && !is_mutable);
                    let part = part.map_or(kept, |(_, part)| self.rebuilt_type(part));
                    self.types.unify(&ty, &part);
                }
                rebuilt
            }
            _ => matched,
        }
    }

    /// The most general type of a constructor of `matched`, on arguments of the types `parts`.
    fn constructed_type(&mut self, constructor: &Symbol, matched: &Type, parts: &[Type]) -> Type {
        let matched = self.types.resolve(matched);
        let Type::Named(symbol, arguments) = &matched else { return matched };
        let declaration = self.store.type_declaration(symbol);
        let Some(TypeBody::Variant(cases)) = declaration.as_ref().map(|it| &it.body) else {
            return matched;
        };
        let fresh = self.types.fresh_many(arguments.len() as u32);
        let own = cases.iter().filter(|(name, _)| name == constructor);
        for (declared, part) in own.flat_map(|(_, payload)| payload).zip(parts) {
            self.types.unify(&declared.instantiate(&fresh), part);
        }
        Type::named(symbol, fresh)
    }

    /// Where definitions are copied to their uses, so is each general variable of an `as`: its
    /// pattern names all its parts, and a use builds the value again.
    pub(super) fn prepare_rebuilding(&mut self, pattern: &mut Pattern) {
        match &mut *pattern.kind {
            PatternKind::Bind(local, inner) if is_built(inner) => {
                self.prepare_rebuilding(inner);
                let rebuilt = self.rebuilt_type(inner);
                if !self.unknowns_beyond(&rebuilt, &inner.ty).is_empty() {
                    name_parts(inner);
                    self.polymorphism.rebuilt.push((local.id, inner.clone()));
                }
            }
            PatternKind::Tuple(parts) | PatternKind::Construct(_, parts) => {
                parts.iter_mut().for_each(|part| self.prepare_rebuilding(part))
            }
            _ => {}
        }
    }

    fn rebuilt_value(&mut self, pattern: &Pattern, span: Span) -> Expr {
        let (constructor, parts) = match &*pattern.kind {
            PatternKind::Bind(_, inner) if is_built(inner) => {
                return self.rebuilt_value(inner, span);
            }
            PatternKind::Bind(local, _) => return Expr::local(local, span),
            PatternKind::Tuple(parts) => (None, parts),
            PatternKind::Construct(constructor, parts) => (Some(constructor), parts),
            _ => unreachable!("each other part has a name"),
        };
        let parts: Vec<Expr> = parts.iter().map(|part| self.rebuilt_value(part, span)).collect();
        let types: Vec<Type> = parts.iter().map(|part| part.ty.clone()).collect();
        let Some(constructor) = constructor else {
            return Expr::new(ExprKind::Tuple(parts), Type::Tuple(types.into()), span);
        };
        let ty = self.constructed_type(constructor, &pattern.ty, &types);
        Expr::new(ExprKind::Construct(constructor.clone(), parts), ty, span)
    }
}

/// A record is not built again, since it may be mutable or have an invariant.
fn is_built(pattern: &Pattern) -> bool {
    matches!(*pattern.kind, PatternKind::Tuple(_) | PatternKind::Construct(..))
}

fn name_parts(pattern: &mut Pattern) {
    match &mut *pattern.kind {
        PatternKind::Tuple(parts) | PatternKind::Construct(_, parts) => {
            parts.iter_mut().for_each(name_parts)
        }
        PatternKind::Bind(_, inner) if is_built(inner) => name_parts(inner),
        PatternKind::Bind(..) => {}
        _ => {
            let named =
                PatternKind::Bind(Local::fresh("part", pattern.ty.clone()), pattern.clone());
            *pattern = Pattern::new(named, pattern.ty.clone());
        }
    }
}
