//! What must hold of the types at each use of a definition: a call, a constant or an iteration.

use super::{Analysis, insert};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{
    Catalog, Definition, Effects, Expr, Function, Home, Property, Provenance, Representation,
    Symbol, Type, Variability, add_new,
};

pub struct Use<'u> {
    pub name: &'u str,
    pub effects: &'u Effects,
    /// Those of its parameters and its result, as it declares them.
    pub types: Vec<&'u Type>,
    /// What its type parameters stand for here.
    pub instance: Vec<Type>,
    pub span: Span,
}

impl<'u> Use<'u> {
    /// The use that `call` makes of a function or a constant.
    pub fn of(
        name: &'u str,
        definition: &'u Definition,
        effects: &'u Effects,
        arguments: &[Expr],
        call: &Expr,
    ) -> Use<'u> {
        let locals = definition.parameters.iter().chain([&definition.result]);
        let types: Vec<&Type> = locals.map(|local| &local.ty).collect();
        let generics = types.iter().map(|ty| ty.generics()).max().unwrap_or(0);
        let actual = arguments.iter().chain([call]).map(|operand| &operand.ty);
        let instance = crate::tree::instance(types.iter().copied().zip(actual), generics);
        Use { name, effects, types, instance, span: call.span }
    }
}

impl Analysis<'_> {
    /// The definition was proved for type parameters that hold no state. Its summary lists what
    /// else it took them to be.
    pub(super) fn check_use(
        &mut self,
        Use { name, effects, types, instance, span }: &Use,
    ) -> Result<()> {
        if instance.iter().any(|ty| ty.is_mutable(self.catalog)) {
            let message = format!(
                "`{name}` is polymorphic, and here one of its type variables stands for a mutable type."
            );
            return Err(Diagnostic::new(*span, message).help(
                "Its contract says nothing of the state behind a type variable. Write a version \
                 for this type, or pass immutable data.",
            ));
        }
        if instance.iter().any(|ty| ty.holds_function(self.catalog)) {
            let mut results = Vec::new();
            types
                .iter()
                .for_each(|ty| results_from_state(ty, self.catalog, &mut Vec::new(), &mut results));
            let hides_function = |ty: &Type| {
                ty.any(&mut |part| {
                    matches!(part, Type::Parameter(_))
                        && part.instantiate(instance).holds_function(self.catalog)
                })
            };
            if results.iter().any(hides_function) {
                return Err(keeps_state(*span));
            }
        }
        for ty in effects.compares.iter().filter_map(|index| instance.get(*index as usize)) {
            let subject = || format!("Here `{name}`, or code that its specification calls,");
            let outcome = self.compared.add(ty, self.catalog);
            outcome.map_err(|obstacle| obstacle.compared_by(&subject(), *span))?;
        }
        self.compared.inherit(effects.assumes.iter().cloned(), instance, self.catalog);
        Ok(())
    }

    /// `call` gives a function value a mutable argument, of which the logic passes a snapshot. A
    /// function in the result could still read the argument itself.
    pub(super) fn check_keeps_no_state(&mut self, call: &Expr) -> Result<()> {
        if call.ty.holds_function(self.catalog) {
            return Err(keeps_state(call.span));
        }
        // A functor's argument may make an abstract type a function.
        let hidden = Representation::hidden_in(&call.ty, self.catalog);
        add_new(&mut self.compared.assumes, hidden.assumptions(Property::FreeOfFunctions));
        Ok(())
    }
}

fn keeps_state(span: Span) -> Diagnostic {
    let message = "Here a function value takes mutable state and returns a function, which could read that state later.";
    Diagnostic::new(span, message).help("Give the function value all its arguments at once.")
}

/// Adds the results of the functions in `ty` that take mutable state.
fn results_from_state(
    ty: &Type,
    catalog: &dyn Catalog,
    entered: &mut Vec<Type>,
    found: &mut Vec<Type>,
) {
    ty.any(&mut |part| {
        match part {
            Type::Arrow(_, domain, range) if domain.is_mutable(catalog) => {
                found.push((**range).clone())
            }
            Type::Named(symbol, arguments)
                if !arguments.is_empty() && insert(entered, part.clone()) =>
            {
                for inner in catalog.type_declaration(symbol).iter().flat_map(|it| it.parts()) {
                    results_from_state(&inner.instantiate(arguments), catalog, entered, found);
                }
            }
            _ => {}
        }
        false
    });
}

/// What the contract of a function or an iterator of OCaml's library does not say.
pub fn library_variability(symbol: &Symbol) -> Variability {
    let is_among =
        |paths: &[&str]| symbol.home == Home::Stdlib && paths.contains(&symbol.path.as_str());
    Variability {
        seeds_table: is_among(&["Hashtbl.create"]),
        walks_table: is_among(&["Hashtbl.iter", "Hashtbl.fold"]),
        ..Variability::default()
    }
}

/// The type that a function of OCaml's library compares with the polymorphic `compare`.
pub fn library_key(function: &Function) -> Option<&Type> {
    if function.provenance != Provenance::Library {
        return None;
    }
    let mut types = function.definition.parameters.iter().map(|parameter| &parameter.ty);
    let mut path = function.symbol.path.rsplit('.');
    match (path.next()?, path.next()?) {
        ("mem" | "assoc" | "assoc_opt" | "mem_assoc" | "remove_assoc", "List")
        | ("mem", "Array") => types.next(),
        (_, "Hashtbl") => types.find_map(|ty| match ty {
            Type::Named(_, arguments) if arguments.len() == 2 => arguments.first(),
            _ => None,
        }),
        _ => None,
    }
}
