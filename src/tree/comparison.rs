//! Decides on which types OCaml's polymorphic comparisons mean what the logic's do.

use super::{
    ARRAY, CHAR, Catalog, EXN, Effects, FLOAT, LIST, OPAQUE, OPTION, ParameterAssumption, Property,
    Representation, SEQ, SET, STRING, Symbol, Type, TypeBody, add_new,
};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The type parameters that a function compares, and what it assumes of functors' parameters.
#[derive(Default)]
pub struct Compared {
    pub parameters: Vec<u32>,
    pub assumes: Vec<ParameterAssumption>,
    /// The abstract types that it compares, of which a signature's may yet stand for any other.
    pub abstract_types: Vec<Symbol>,
    /// The code is copied into a term, where collections are values wherever they stand.
    in_term: bool,
}

/// Completes "This compares …".
pub struct Obstacle(pub String);

impl Compared {
    pub fn in_terms() -> Compared {
        Compared { in_term: true, ..Compared::default() }
    }

    pub fn add(&mut self, ty: &Type, catalog: &dyn Catalog) -> Result<(), Obstacle> {
        self.visit(ty.element_of(&ARRAY).unwrap_or(ty), catalog, &mut Vec::new())
    }

    /// `entered` lists the declarations already seen. Their own parameters are covered by the
    /// arguments of each use.
    fn visit(
        &mut self,
        ty: &Type,
        catalog: &dyn Catalog,
        entered: &mut Vec<Symbol>,
    ) -> Result<(), Obstacle> {
        match ty {
            Type::Int | Type::Bool | Type::Unknown(_) => Ok(()),
            Type::Parameter(index) => {
                add_new(&mut self.parameters, [*index]);
                Ok(())
            }
            Type::Arrow(..) => {
                Err(Obstacle("functions, on which OCaml raises an exception".into()))
            }
            Type::Tuple(parts) => parts.iter().try_for_each(|ty| self.visit(ty, catalog, entered)),
            Type::Named(symbol, arguments) => {
                if !entered.contains(symbol) {
                    entered.push(symbol.clone());
                    self.declaration(symbol, catalog, entered)?;
                }
                arguments.iter().try_for_each(|ty| self.visit(ty, catalog, entered))
            }
        }
    }

    fn declaration(
        &mut self,
        symbol: &Symbol,
        catalog: &dyn Catalog,
        entered: &mut Vec<Symbol>,
    ) -> Result<(), Obstacle> {
        let among = |symbols: &[&Symbol]| symbols.contains(&symbol);
        let refuse = |what: &str| Err(Obstacle(what.into()));
        let is_logical = among(&[&SEQ, &SET]) || symbol.is("Bag", "bag");
        let is_collection = is_logical || among(&[&ARRAY]);
        if among(&[&CHAR, &STRING, &LIST, &OPTION]) || (self.in_term && is_collection) {
            return Ok(());
        } else if among(&[&FLOAT]) {
            return refuse("floats, among which `nan` differs from itself");
        } else if among(&[&EXN, &OPAQUE]) {
            return refuse("values that iterproof does not model");
        } else if is_logical {
            return refuse("logical collections, which only specifications can compare");
        } else if among(&[&ARRAY]) {
            return refuse("arrays inside other values");
        }
        let hidden = || {
            let path = &symbol.path;
            Obstacle(format!("values of type `{path}`, whose representation decides the answer"))
        };
        let declaration = catalog.type_declaration(symbol).ok_or_else(hidden)?;
        if !matches!(declaration.body, TypeBody::Abstract(_)) {
            let units = vec![Type::unit(); declaration.arity as usize];
            let parts = declaration.parts();
            return parts
                .iter()
                .try_for_each(|ty| self.visit(&ty.instantiate(&units), catalog, entered));
        }
        if declaration.mutable || !declaration.representation.has(Property::Comparable) {
            return Err(hidden());
        }
        add_new(&mut self.abstract_types, [symbol.clone()]);
        add_new(&mut self.assumes, declaration.representation.assumptions(Property::Comparable));
        Ok(())
    }

    /// Adds to a summary what each use of its function has to check.
    pub fn add_to(&self, effects: &mut Effects) {
        add_new(&mut effects.compares, self.parameters.iter().copied());
        add_new(&mut effects.assumes, self.assumes.iter().filter(|it| it.is_instance()).cloned());
    }

    /// Takes over what a callee assumes, when its type parameters stand for `instance`.
    pub fn inherit(
        &mut self,
        assumes: impl Iterator<Item = ParameterAssumption>,
        instance: &[Type],
        catalog: &dyn Catalog,
    ) {
        for mut assumption in assumes {
            if let ParameterAssumption::Instantiates { given, variables, .. } = &mut assumption {
                for ty in
                    std::mem::take(variables).iter().filter_map(|it| instance.get(*it as usize))
                {
                    given.absorb(&representation(ty, catalog));
                    add_new(
                        variables,
                        (0..ty.generics())
                            .filter(|index| ty.any(&mut |part| *part == Type::Parameter(*index))),
                    );
                }
            }
            add_new(&mut self.assumes, [assumption]);
        }
    }
}

/// What an abstract type hides if it stands for `ty`, whose type parameters are left to each use.
pub fn representation(ty: &Type, catalog: &dyn Catalog) -> Representation {
    let mut found = Representation::hidden_in(ty, catalog);
    let comparable = Compared::default().add(ty, catalog).is_ok();
    add_new(&mut found.lacks, (!comparable).then_some(Property::Comparable));
    add_new(&mut found.lacks, ty.holds_function(catalog).then_some(Property::FreeOfFunctions));
    found
}

impl Obstacle {
    pub fn compared_by(self, subject: &str, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("{subject} compares {}.", self.0))
            .help("Use pattern matching, or a comparison function that has a contract.")
    }
}
