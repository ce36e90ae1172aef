//! What proofs take for granted of abstract types and of functors' parameters, beyond contracts.
//!
//! The symbols here are those of a parameter as its functor was proved. Copies of a template do
//! not rename them: an application replaces them with what is known of the argument.

use super::{Catalog, Symbol, Type, TypeBody, Variability};

/// What a proof may need of the values behind an abstract type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// OCaml's `=` is equality on them.
    Comparable,
    /// They never change, unless their type is known to be mutable.
    Stateless,
    /// They hold no function.
    FreeOfFunctions,
}

impl Property {
    pub const ALL: [Property; 3] =
        [Property::Comparable, Property::Stateless, Property::FreeOfFunctions];
}

/// What is known of the values behind a type. The default has every property.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Representation {
    pub lacks: Vec<Property>,
    /// The types of functors' parameters that they hold, and whose lacks they will share.
    pub parameters: Vec<Symbol>,
}

/// One thing that a proof took to be true of a functor's parameter.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum ParameterAssumption {
    /// This type has the property.
    Has(Property, Symbol),
    /// It calls this value, and so varies as the argument's does.
    Calls(Symbol),
    /// It uses a polymorphic value with its type variable `index` standing for a type, which must
    /// be comparable if the argument's value compares there. That type holds `variables` of the
    /// caller.
    Instantiates { value: Symbol, index: u32, given: Representation, variables: Vec<u32> },
    /// Code that varies in this way and calls these values gives equal results on equal arguments.
    Deterministic(Variability, Vec<Symbol>),
    /// The parameter is or holds a functor, whose own parameter's type was given such values.
    Gives(Symbol, Representation),
}

impl ParameterAssumption {
    pub fn is_instance(&self) -> bool {
        matches!(self, ParameterAssumption::Instantiates { .. })
    }
}

impl Representation {
    /// For a type that we cannot read.
    pub fn unknown() -> Representation {
        Representation { lacks: Property::ALL.into(), parameters: Vec::new() }
    }

    pub fn of_parameter(symbol: &Symbol) -> Representation {
        Representation { lacks: Vec::new(), parameters: vec![symbol.clone()] }
    }

    /// What the abstract types inside `ty` hide.
    pub fn hidden_in(ty: &Type, catalog: &dyn Catalog) -> Representation {
        let (mut found, mut symbols, mut next) = (Representation::default(), ty.symbols(), 0);
        while let Some(symbol) = symbols.get(next) {
            next += 1;
            let Some(declaration) = catalog.type_declaration(symbol) else { continue };
            if matches!(declaration.body, TypeBody::Abstract(_)) {
                found.absorb(&declaration.representation);
            } else {
                add_new(&mut symbols, declaration.parts().into_iter().flat_map(Type::symbols));
            }
        }
        found
    }

    pub fn has(&self, property: Property) -> bool {
        !self.lacks.contains(&property)
    }

    pub fn absorb(&mut self, other: &Representation) {
        add_new(&mut self.lacks, other.lacks.iter().copied());
        add_new(&mut self.parameters, other.parameters.iter().cloned());
    }

    /// What a proof that needs `property` of such values assumes of parameters.
    pub fn assumptions(&self, property: Property) -> impl Iterator<Item = ParameterAssumption> {
        self.parameters.iter().map(move |symbol| ParameterAssumption::Has(property, symbol.clone()))
    }
}

/// Adds to a small set whose order must not depend on hashing.
pub fn add_new<T: PartialEq>(set: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !set.contains(&item) {
            set.push(item);
        }
    }
}
