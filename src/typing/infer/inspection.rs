//! Answers an editor's [`Cursor`]. With none, as in every build, all of this does nothing.

use super::{Infer, Meaning, unify};
use crate::source::Span;
use crate::syntax::ast::Path;
use crate::tree::{Local, Symbol, Type};
use crate::typing::cursor::{Cursor, Name, NameClass, Referent};
use crate::typing::scope::Value;

#[derive(Default)]
pub struct Inspection {
    /// Of the name under the cursor, if it is in this item. Later terms may still settle it.
    pub ty: Option<Type>,
    binders: Vec<(Local, Span)>,
}

impl<'a> Infer<'a, '_> {
    fn cursor(&self) -> Option<&'a Cursor> {
        self.store.cursor
    }

    pub fn inspect_binder(&mut self, local: &Local, span: Span) {
        if self.cursor().is_some() {
            self.inspection.binders.push((local.clone(), span));
            let referent = Referent::Local(span);
            self.inspect(&local.name, span, NameClass::Variable, referent, &local.ty);
        }
    }

    pub(super) fn inspect_local(&mut self, path: &Path, meaning: &Meaning, ty: &Type) {
        if !self.cursor().is_some_and(|cursor| cursor.is_in(path.span)) {
            return;
        }
        let named = || self.inspection.binders.iter().rev().filter(|it| *it.0.name == path.name);
        let binder = match meaning {
            Meaning::Recursive(value, _) => {
                return self.inspect_global(path, NameClass::Function, value.symbol(), ty);
            }
            Meaning::Variable(local) | Meaning::Function(local) | Meaning::General(local, _) => {
                named().find(|(other, _)| other == local)
            }
            Meaning::Term(term) => named().find(|(_, span)| *span == term.span),
            _ => None,
        };
        let referent =
            binder.or(named().next()).map_or(Referent::BuiltIn, |it| Referent::Local(it.1));
        self.inspect(&path.name, path.span, NameClass::Variable, referent, ty);
    }

    pub(super) fn inspect_global(
        &mut self,
        path: &Path,
        class: NameClass,
        symbol: Option<&Symbol>,
        ty: &Type,
    ) {
        if self.cursor().is_some() {
            let referent = symbol.cloned().map_or(Referent::BuiltIn, Referent::Global);
            self.inspect(&path.name, path.span, class, referent, ty);
        }
    }

    pub(super) fn inspect_local_contract(&self, name: Span, contract: Span) {
        if let Some(cursor) = self.cursor() {
            cursor.found.borrow_mut().local_contracts.push((name, contract));
        }
    }

    /// A notation such as `s[i]` is a name that covers its operands, so the narrowest one wins.
    fn inspect(&mut self, text: &str, span: Span, class: NameClass, referent: Referent, ty: &Type) {
        let Some(cursor) = self.cursor().filter(|cursor| cursor.is_in(span)) else { return };
        let width = |span: Span| span.end - span.start;
        if cursor.found.borrow().name.as_ref().is_none_or(|known| width(span) <= width(known.span))
        {
            let name = Name { text: text.into(), span, class, referent, ty: self.show(ty) };
            cursor.found.borrow_mut().name = Some(name);
            self.inspection.ty = Some(ty.clone());
        }
    }

    pub(super) fn refine_inspected_type(&mut self) {
        if let Some(cursor) = self.cursor()
            && let Some(ty) = self.inspection.ty.clone()
            && let Some(name) = &mut cursor.found.borrow_mut().name
        {
            name.ty = self.show(&ty);
        }
    }

    /// The fields of `record` need no module's name, wherever its type is defined.
    pub(super) fn inspect_visible_fields(&mut self, field: Span, record: &Type) {
        let Some(cursor) = self.cursor().filter(|it| it.is_in(field)) else { return };
        let fields = self.types.resolve(record).fields(self.store);
        let visible = &mut cursor.found.borrow_mut().visible;
        if !fields.is_empty() {
            visible.retain(|(class, _), _| *class != NameClass::Field);
        }
        for (symbol, ty, _) in fields {
            visible.insert((NameClass::Field, symbol.short_name().into()), Some(self.show(&ty)));
        }
    }

    /// Each term around the cursor has its turn, so an error spoils only the names bound after it.
    pub(super) fn inspect_visible_names(&mut self, term: Span) {
        let Some(cursor) = self.cursor().filter(|it| self.in_term && it.is_in(term)) else {
            return;
        };
        let Some(modules) = cursor.qualifier.clone() else { return };
        let mut names = Vec::new();
        for (name, meaning) in self.locals.clone().all().filter(|_| modules.is_empty()) {
            let ty = match meaning {
                Meaning::Variable(local) | Meaning::General(local, _) => &local.ty,
                Meaning::Term(term) => &term.ty,
                Meaning::Recursive(value, true) => &value.ty,
                _ => continue,
            };
            names.push((NameClass::Variable, name.to_owned(), Some(self.show(ty))));
        }
        let environment = self.environment();
        let path = Path { modules, name: String::new(), span: term };
        let Ok(qualified) = environment.qualifier(&path) else { return };
        for scope in environment.searched(&qualified, true) {
            let logical = scope
                .logic
                .iter()
                .filter_map(|(name, it)| Some((name, it.as_ref().ok()?.first()?)));
            let values =
                scope.values.iter().filter_map(|(name, it)| Some((name, it.as_ref().ok()?)));
            let is_usable = |value: &Value| value.is_constant() || self.is_callable(value);
            for (name, value) in logical.chain(values.filter(|(_, value)| is_usable(value))) {
                let ty = unify::show(&value.ty, &mut Vec::new());
                names.push((NameClass::Function, name.clone(), Some(ty)));
            }
            let others: [(_, Vec<&String>); 3] = [
                (NameClass::Constructor, scope.constructors.keys().collect()),
                (NameClass::Field, scope.fields.keys().collect()),
                (NameClass::Module, scope.modules.keys().collect()),
            ];
            for (class, own) in others {
                names.extend(own.into_iter().map(|name| (class, name.clone(), None)));
            }
        }
        // The nearest meaning of a name comes first.
        let names = names.into_iter().rev().map(|(class, name, ty)| ((class, name), ty));
        cursor.found.borrow_mut().visible.extend(names);
    }
}
