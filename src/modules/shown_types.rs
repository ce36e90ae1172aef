//! OCaml types the clients of a signature with the signature's types. Labels, constructors and
//! fields are chosen by type, so a structure's more general ones must not show through.

use super::checker::Checker;
use crate::tree::{Catalog, Symbol, Type, TypeBody};
use crate::typing::scope::{Module, TypeName, Value};
use rustc_hash::FxHashMap;

/// The types that a signature declares, with those of the structure behind it.
#[derive(Default)]
pub struct ShownTypes(FxHashMap<Symbol, TypeName>);

impl ShownTypes {
    pub fn add(&mut self, own: &Module, shown: &Module) {
        match (own, shown) {
            (Module::Functor(own), Module::Functor(shown)) => {
                self.add(&own.parameter.module, &shown.parameter.module);
                self.add(&own.body.module, &shown.body.module);
            }
            (Module::Structure(own), Module::Structure(shown)) => {
                for (name, declared) in &shown.types {
                    if let (Ok(declared), Some(Ok(own))) = (declared, own.type_for_code(name))
                        && let Type::Named(symbol, _) = &declared.body
                        && declared.body == TypeName::nominal(symbol, own.arity).body
                        && declared.body != own.body
                    {
                        self.0.insert(symbol.clone(), own);
                    }
                }
                for (name, declared) in &shown.modules {
                    if let (Ok(declared), Some(Ok(own))) = (declared, own.modules.get(name)) {
                        self.add(own, declared);
                    }
                }
            }
            _ => {}
        }
    }

    /// Whether an abstract type stands for that of a function.
    pub fn hide_a_function(&self) -> bool {
        self.0.values().any(|own| matches!(own.body, Type::Arrow(..)))
    }

    /// What stands behind the abstract types.
    pub fn hidden(&self, catalog: &dyn Catalog) -> Vec<Type> {
        let is_abstract = |symbol: &Symbol| {
            catalog
                .type_declaration(symbol)
                .is_some_and(|it| matches!(it.body, TypeBody::Abstract(_)))
        };
        self.0.iter().filter(|(it, _)| is_abstract(it)).map(|(_, own)| own.body.clone()).collect()
    }

    fn behind(&self, ty: &Type) -> Type {
        ty.map(&mut |part| {
            let Type::Named(symbol, arguments) = part else { return None };
            let own = self.0.get(symbol)?;
            let arguments: Vec<Type> = arguments.iter().map(|it| self.behind(it)).collect();
            Some(own.body.instantiate(&arguments))
        })
    }
}

impl Checker<'_> {
    /// The structure's `value` at the type that the signature gives it.
    pub(super) fn at_shown_type(
        &self,
        value: Value,
        declared: &Value,
        types: &ShownTypes,
    ) -> Value {
        if value.generics == 0 && value.general.is_none() {
            return value;
        }
        let ty = types.behind(&declared.ty);
        let mut infer = self.infer_code();
        let (_, own) = infer.global(&value);
        match !ty.is_too_large() && infer.types.unify(&own, &ty) {
            true => Value { ty, generics: declared.generics, general: None, ..value },
            false => Value { general: value.general.as_ref().map(|_| ty), ..value },
        }
    }
}
