//! Types, and the questions that several passes ask of them.

use super::{Catalog, Label, Property, Symbol, TypeBody};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use std::sync::{Arc, LazyLock};

/// How many parts a type may have when it is written out. A few lines can square that number
/// again and again, and every pass walks types in full.
pub const MAX_TYPE_SIZE: usize = 10_000;

pub fn type_too_large(span: Span) -> Diagnostic {
    const _: () = assert!(MAX_TYPE_SIZE == 10_000, "the message states the limit");
    Diagnostic::new(span, "A type here has more than 10,000 parts when it is written out.")
        .help("Define a record or a variant for the part that repeats.")
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// `int` and `integer`.
    Int,
    Bool,
    /// An unknown of inference. None is left in a finished declaration.
    Unknown(u32),
    /// A type variable, bound by the declaration around it.
    Parameter(u32),
    Named(Symbol, Arc<[Type]>),
    /// `unit` is the empty tuple.
    Tuple(Arc<[Type]>),
    /// The domain of an optional argument is an option.
    Arrow(Label, Arc<Type>, Arc<Type>),
}

macro_rules! library_types {
    ($($constant:ident = $theory:literal . $name:literal),* $(,)?) => {
        $(pub static $constant: LazyLock<Symbol> = LazyLock::new(|| Symbol::theory($theory, $name));)*
    };
}

library_types! {
    SEQ = "Seq"."seq", SET = "Fset"."fset", LIST = "List"."list", OPTION = "Option"."option",
    ARRAY = "Array"."array", CHAR = "Char"."char", STRING = "String"."text",
    FLOAT = "Builtin"."float", OPAQUE = "Builtin"."opaque", EXN = "Builtin"."exn",
}

impl Type {
    pub fn unit() -> Type {
        thread_local!(static UNIT: Type = Type::Tuple(Arc::new([])));
        UNIT.with(Type::clone)
    }

    pub fn named(symbol: &Symbol, arguments: impl Into<Arc<[Type]>>) -> Type {
        Type::Named(symbol.clone(), arguments.into())
    }

    pub fn seq(element: Type) -> Type {
        Type::named(&SEQ, [element])
    }

    /// A tuple, or the only component itself.
    pub fn product(mut components: Vec<Type>) -> Type {
        if components.len() == 1 { components.remove(0) } else { Type::Tuple(components.into()) }
    }

    pub fn function(parameters: impl DoubleEndedIterator<Item = Type>, result: Type) -> Type {
        parameters.rfold(result, |result, parameter| {
            Type::Arrow(Label::None, Arc::new(parameter), Arc::new(result))
        })
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Type::Tuple(components) if components.is_empty())
    }

    pub fn is(&self, name: &Symbol) -> bool {
        matches!(self, Type::Named(symbol, _) if symbol == name)
    }

    /// The `t` of `t container`.
    pub fn element_of(&self, container: &Symbol) -> Option<&Type> {
        match self {
            Type::Named(symbol, arguments) if symbol == container => arguments.first(),
            _ => None,
        }
    }

    /// Rebuilds the type from the top; `replace` stops the descent where it answers.
    pub fn map(&self, replace: &mut dyn FnMut(&Type) -> Option<Type>) -> Type {
        self.replaced(replace).unwrap_or_else(|| self.clone())
    }

    /// As [`Self::map`], but `None` if nothing is replaced. Parts that stay the same are shared.
    pub fn replaced(&self, replace: &mut dyn FnMut(&Type) -> Option<Type>) -> Option<Type> {
        if let Some(replacement) = replace(self) {
            return Some(replacement);
        }
        let mut all = |parts: &[Type]| {
            let mut numbered = parts.iter().enumerate();
            let (at, new) = numbered.find_map(|(at, ty)| Some((at, ty.replaced(replace)?)))?;
            let rest = parts[at + 1..].iter().map(|ty| ty.map(replace));
            Some(parts[..at].iter().cloned().chain([new]).chain(rest).collect())
        };
        match self {
            Type::Named(symbol, arguments) => Some(Type::Named(symbol.clone(), all(arguments)?)),
            Type::Tuple(components) => Some(Type::Tuple(all(components)?)),
            Type::Arrow(label, domain, range) => {
                let (new_domain, new_range) = (domain.replaced(replace), range.replaced(replace));
                (new_domain.is_some() || new_range.is_some()).then(|| {
                    let domain = new_domain.map_or_else(|| domain.clone(), Arc::new);
                    let range = new_range.map_or_else(|| range.clone(), Arc::new);
                    Type::Arrow(label.clone(), domain, range)
                })
            }
            _ => None,
        }
    }

    /// Whether `test` holds of this type or of a part of it.
    pub fn any(&self, test: &mut dyn FnMut(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Named(_, parts) | Type::Tuple(parts) => parts.iter().any(|ty| ty.any(test)),
                Type::Arrow(_, domain, range) => domain.any(test) || range.any(test),
                _ => false,
            }
    }

    /// Whether it has more than [`MAX_TYPE_SIZE`] parts, which takes no more steps than that.
    pub fn is_too_large(&self) -> bool {
        let mut size = 0;
        self.any(&mut |_| {
            size += 1;
            size > MAX_TYPE_SIZE
        })
    }

    /// The named types in it, the outermost first.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        self.any(&mut |part| {
            if let Type::Named(symbol, _) = part {
                symbols.push(symbol.clone());
            }
            false
        });
        symbols
    }

    /// One more than its highest type parameter.
    pub fn generics(&self) -> u32 {
        let mut count = 0;
        self.any(&mut |part| {
            if let Type::Parameter(index) = part {
                count = count.max(index + 1);
            }
            false
        });
        count
    }

    /// Replaces parameter `i` with `arguments[i]`.
    pub fn instantiate(&self, arguments: &[Type]) -> Type {
        self.map(&mut |ty| match ty {
            Type::Parameter(index) => arguments.get(*index as usize).cloned(),
            _ => None,
        })
    }

    /// Whether a value of this type holds state that code can write.
    pub fn is_mutable(&self, catalog: &dyn Catalog) -> bool {
        match self {
            Type::Named(symbol, arguments) => {
                catalog.type_declaration(symbol).is_some_and(|declaration| declaration.mutable)
                    || arguments.iter().any(|ty| ty.is_mutable(catalog))
            }
            Type::Tuple(components) => components.iter().any(|ty| ty.is_mutable(catalog)),
            _ => false,
        }
    }

    /// Whether a value of this type may hold a function, unless a functor's argument puts one there.
    pub fn holds_function(&self, catalog: &dyn Catalog) -> bool {
        let (mut pending, mut seen) = (vec![self.clone()], Vec::new());
        while let Some(ty) = pending.pop() {
            if ty.any(&mut |part| matches!(part, Type::Arrow(..))) {
                return true;
            }
            for symbol in ty.symbols() {
                let declaration =
                    catalog.type_declaration(&symbol).filter(|_| !seen.contains(&symbol));
                match declaration.as_ref().map(|declaration| &declaration.body) {
                    Some(TypeBody::Record(fields)) => {
                        pending.extend(fields.iter().map(|field| field.ty.clone()))
                    }
                    Some(TypeBody::Variant(cases)) => {
                        pending.extend(cases.iter().flat_map(|(_, parts)| parts).cloned())
                    }
                    Some(TypeBody::Abstract(_)) => {
                        let hidden = declaration.iter().map(|it| &it.representation);
                        if hidden.into_iter().any(|it| !it.has(Property::FreeOfFunctions)) {
                            return true;
                        }
                    }
                    None => continue,
                }
                seen.push(symbol);
            }
        }
        false
    }

    /// The fields or models of a record or abstract type: symbol, type here, and mutability.
    pub fn fields(&self, catalog: &dyn Catalog) -> Vec<(Symbol, Type, bool)> {
        let Type::Named(symbol, arguments) = self else { return Vec::new() };
        let Some(declaration) = catalog.type_declaration(symbol) else { return Vec::new() };
        let (TypeBody::Record(fields) | TypeBody::Abstract(fields)) = &declaration.body else {
            return Vec::new();
        };
        fields.iter().map(|f| (f.symbol.clone(), f.ty.instantiate(arguments), f.mutable)).collect()
    }
}

/// What the type parameters of a declaration stand for at one use, indexed by parameter.
/// `pairs` gives each declared type with the actual one. Parameters that none fixes are `unit`.
pub fn instance<'a>(
    pairs: impl IntoIterator<Item = (&'a Type, &'a Type)>,
    count: u32,
) -> Vec<Type> {
    fn learn(declared: &Type, actual: &Type, found: &mut [Type]) {
        match (declared, actual) {
            (Type::Parameter(index), _) => {
                if let Some(slot) = found.get_mut(*index as usize) {
                    *slot = actual.clone();
                }
            }
            (Type::Named(_, left), Type::Named(_, right))
            | (Type::Tuple(left), Type::Tuple(right)) => {
                left.iter().zip(right.iter()).for_each(|(left, right)| learn(left, right, found));
            }
            (Type::Arrow(_, domain, range), Type::Arrow(_, actual_domain, actual_range)) => {
                learn(domain, actual_domain, found);
                learn(range, actual_range, found);
            }
            _ => {}
        }
    }
    let mut found = vec![Type::unit(); count as usize];
    pairs.into_iter().for_each(|(declared, actual)| learn(declared, actual, &mut found));
    found
}
