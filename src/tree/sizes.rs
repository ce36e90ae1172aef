//! Which values have a size that run time bounds, and what functions do with them.

use super::{ARRAY, CHAR, Catalog, Home, Provenance, STRING, Symbol, Type, TypeBody};
use rustc_hash::FxHashSet;

/// What bounds the size of a value. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SizeBound {
    #[default]
    None,
    /// That an integer counts it, as the length of a list. Only machine integers make this a bound.
    Counted,
    /// A maximum length: that of arrays and strings, which a user's abstract type may hide.
    Limited,
}

/// What a function does with sizes, together with all that it calls. If it both builds a value
/// and measures it, its contract may hold only of arguments for which that value can exist.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub struct Sizes {
    pub builds: SizeBound,
    pub measures: SizeBound,
}

impl Sizes {
    /// What a function may do if its body is unknown.
    pub const ANY: Sizes = Sizes { builds: SizeBound::Limited, measures: SizeBound::Limited };

    pub fn with(self, other: Sizes) -> Sizes {
        Sizes { builds: self.builds.max(other.builds), measures: self.measures.max(other.measures) }
    }

    /// What is left for the callers of code that knows no bounds: the integers that it returns.
    pub fn counted(self) -> Sizes {
        let [builds, measures] = [self.builds, self.measures].map(|it| it.min(SizeBound::Counted));
        Sizes { builds, measures }
    }

    /// What a caller takes a function or an iterator to do, given its `summary`. A contract that
    /// is taken on someone's word is not the result of building anything.
    pub fn of_callee(provenance: Provenance, summary: Option<Sizes>) -> Sizes {
        match provenance {
            Provenance::Library => Sizes::default(),
            Provenance::Assumed | Provenance::Trusted => {
                Sizes { builds: SizeBound::None, ..Sizes::ANY }
            }
            _ => summary.unwrap_or(Sizes::ANY),
        }
    }
}

impl Type {
    /// The strongest bound on a value of this type, or on one that it holds.
    pub fn size_bound(&self, catalog: &dyn Catalog) -> SizeBound {
        let mut bound = SizeBound::None;
        self.holds(catalog, &mut |part| {
            bound = bound.max(part.own_size_bound(catalog));
            bound == SizeBound::Limited
        });
        bound
    }

    /// The bound on a value of this type itself, whatever it holds.
    pub fn own_size_bound(&self, catalog: &dyn Catalog) -> SizeBound {
        let Type::Named(symbol, _) = self else { return SizeBound::None };
        let declared = catalog.type_declaration(symbol);
        let is_abstract =
            declared.as_ref().is_none_or(|it| matches!(it.body, TypeBody::Abstract(_)));
        let is_users = matches!(symbol.home, Home::Section { .. })
            && declared.is_some_and(|it| it.provenance != Provenance::Library);
        let reaches_itself = |part: &Type| part.holds(catalog, &mut |inner| inner.is(symbol));
        if self.is(&ARRAY) || self.is(&STRING) || (is_abstract && is_users) {
            SizeBound::Limited
        } else if (is_abstract && !self.is(&CHAR))
            || declared_parts(symbol, catalog).iter().any(reaches_itself)
        {
            SizeBound::Counted
        } else {
            SizeBound::None
        }
    }

    pub fn holds_integer(&self, catalog: &dyn Catalog) -> bool {
        self.holds(catalog, &mut |part| *part == Type::Int)
    }

    /// Whether `test` holds of this type, or of one that its values hold at any depth.
    fn holds(&self, catalog: &dyn Catalog, test: &mut dyn FnMut(&Type) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![self.clone()], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            if ty.any(test) {
                return true;
            }
            let unseen = ty.symbols().into_iter().filter(|symbol| seen.insert(symbol.clone()));
            pending.extend(unseen.flat_map(|symbol| declared_parts(&symbol, catalog)));
        }
        false
    }
}

fn declared_parts(symbol: &Symbol, catalog: &dyn Catalog) -> Vec<Type> {
    let declaration = catalog.type_declaration(symbol);
    declaration.map_or(Vec::new(), |it| it.parts().into_iter().cloned().collect())
}
