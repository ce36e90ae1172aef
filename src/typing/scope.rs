//! What a module exports, name by name.

use super::ghosts::Ghosts;
pub use super::template::{Functor, Template};
use crate::diagnostic::{Diagnostic, ECHO};
use crate::source::Span;
use crate::tree::{Connective, Definition, Function, Primitive, Symbol, Type};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

#[derive(Clone, Debug, Default, Hash)]
pub struct Scope {
    pub values: Names<Value>,
    /// What terms can call. Only the library gives a name several meanings.
    pub logic: Names<Vec<Value>>,
    pub types: Names<TypeName>,
    /// Exceptions too.
    pub constructors: Names<Symbol>,
    /// Fields and models, the latest last.
    pub fields: Names<Vec<Symbol>>,
    pub modules: Names<Module>,
    pub signatures: Names<Arc<Template>>,
    pub coercions: Vec<Value>,
    pub ghosts: Ghosts,
    /// The values that only some of the supported versions of OCaml have.
    pub version_dependent: BTreeSet<String>,
    /// The types and module types that an `include` gave it, which a later one may hide.
    pub included: BTreeSet<String>,
    /// Set when it includes something unreadable, which may define any name.
    pub opaque: Option<Unusable>,
    /// The library's logical names add to those around them instead of hiding them.
    pub library: bool,
}

/// Among the fields of one name, stands for one that cannot be used and hides the earlier ones.
pub static UNUSABLE_FIELD: LazyLock<Symbol> =
    LazyLock::new(|| Symbol::theory("Builtin", "unusable field"));

pub type Names<T> = BTreeMap<String, Slot<T>>;

/// A name that cannot be used still hides the earlier ones.
pub type Slot<T> = Result<T, Unusable>;

/// Why a name cannot be used. It becomes an error only if a contract reaches the name.
#[derive(Clone, Debug, Hash)]
pub enum Unusable {
    /// Its definition has this error.
    Failed(Arc<Diagnostic>),
    /// Its definition has an error that is already reported.
    Reported,
    /// It comes from a library, or a part of the standard one, that has no contracts.
    Foreign,
    /// It comes from applying this functor, which has no contracts.
    ForeignFunctor(Arc<str>),
    /// It is in a module of the project that cannot be read, for this reason.
    Unreadable(Arc<str>),
    /// The module named here may define it.
    Hidden(Arc<str>),
    /// It is a standard value in some versions of OCaml, and an earlier definition in the others.
    VersionDependent,
    /// It is an `external` with no contract.
    External,
    /// An interface declares it with no contract.
    Unspecified,
    /// Its result shares mutable state with its arguments, which a functor's instance hides.
    Shares,
}

#[derive(Clone, Debug, Hash)]
pub struct Value {
    pub target: Target,
    pub ty: Type,
    pub generics: u32,
    /// Its type for OCaml, if specifications or a signature have made `ty` less general.
    pub general: Option<Type>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Target {
    /// With its number of parameters.
    Function(Symbol, usize),
    Iterator(Symbol),
    Primitive(Primitive),
    /// `&&` or `||`, and whether this name is the primitive itself.
    Connective {
        connective: Connective,
        primitive: bool,
    },
    Raise,
    /// `@@`, or `|>` if reversed, and whether this name is the primitive itself.
    Apply {
        reversed: bool,
        primitive: bool,
    },
}

/// A type or an abbreviation, as what it expands to.
#[derive(Clone, Debug, Hash)]
pub struct TypeName {
    pub arity: u32,
    pub body: Type,
}

#[derive(Clone, Debug, Hash)]
pub enum Module {
    Structure(Arc<Scope>),
    Functor(Arc<Functor>),
    /// A dune library or folder, whose members the project resolves.
    Namespace(Vec<String>),
}

pub const VERSION_DEPENDENT: &str =
    "This name is the standard library's in some versions of OCaml, and an earlier one in others.";

pub const UNUSABLE: &str = "Verified code cannot use";

/// The caption of the label that shows where an error starts.
pub const BECAUSE: &str = "because of this";

impl Unusable {
    /// Whether it belongs to a library with no contracts, whose types are abstract to us.
    pub fn is_foreign(&self) -> bool {
        matches!(self, Unusable::Foreign | Unusable::ForeignFunctor(_))
    }

    /// The error for a use of `name` at `span`.
    pub fn at(&self, name: &str, span: Span) -> Diagnostic {
        match self {
            Unusable::Failed(cause) if cause.span.source == span.source => {
                (**cause).clone().label(span, "a contract reaches it from here")
            }
            Unusable::Failed(cause) => Diagnostic {
                span,
                message: match cause.message.starts_with(UNUSABLE) {
                    true => cause.message.clone(),
                    false => format!("{UNUSABLE} `{name}`. {}", cause.message),
                },
                help: cause.help.clone(),
                labels: match cause.labels.first() {
                    Some(first) if first.1 == BECAUSE => vec![first.clone()],
                    _ => vec![(cause.span, BECAUSE.into())],
                },
            },
            Unusable::Reported => Diagnostic::new(span, ECHO),
            Unusable::Foreign => Diagnostic::new(span, format!("iterproof has no contract for `{name}`."))
                .help("Call it from a function with a contract, and mark that one `let[@trusted]`."),
            Unusable::ForeignFunctor(functor) => Diagnostic::new(
                span,
                format!("{UNUSABLE} `{name}`. iterproof has no contract for the functor `{functor}`."),
            )
            .help("Apply it in a file of its own, give that an interface with contracts, and list it under `assume`."),
            Unusable::Unreadable(reason) => Diagnostic::new(span, format!("`{name}` cannot be read: {reason}.")),
            Unusable::Hidden(module) => Diagnostic::new(
                span,
                format!("`{name}` may come from {module}, which iterproof cannot read."),
            )
            .help("Move that below the verified code, or open it only where it is needed."),
            Unusable::VersionDependent => Diagnostic::new(span, VERSION_DEPENDENT)
                .help(format!("Give your own `{name}` another name, or write the module's name before it.")),
            Unusable::External => Diagnostic::new(span, format!("`{name}` is external and has no contract."))
                .help("Write a contract after it. iterproof assumes that contract, and says so."),
            Unusable::Unspecified => Diagnostic::new(
                span,
                format!("`{name}` has no contract in its interface, so nothing is known of what it does."),
            )
            .help("Write a contract after its `val`. A header alone says that it writes and raises nothing."),
            Unusable::Shares => Diagnostic::new(
                span,
                format!("`{name}` returns mutable state of its arguments, which cannot be followed through a functor."),
            )
            .help("Return a copy."),
        }
    }
}

impl Scope {
    pub fn unreadable(cause: Unusable) -> Scope {
        Scope { opaque: Some(cause), ..Scope::default() }
    }

    /// Adds what `other` defines, as `include` does.
    pub fn include(&mut self, mut other: Scope) {
        if let Some(cause) = &other.opaque {
            self.hide_behind(cause);
        }
        for (name, value) in other.values {
            let in_some_versions = other.version_dependent.contains(&name);
            let in_doubt = in_some_versions && self.may_define_otherwise(&name, &value);
            self.add_value(&name, if in_doubt { Err(Unusable::VersionDependent) } else { value });
            if in_doubt {
                other.logic.insert(name, Err(Unusable::VersionDependent));
            } else if in_some_versions {
                self.version_dependent.insert(name);
            }
        }
        self.logic.extend(other.logic);
        let Ghosts { types, constructors, fields, whole_module: _ } = other.ghosts;
        self.ghosts.types.include(&mut self.types, other.types, types);
        self.ghosts.constructors.include(&mut self.constructors, other.constructors, constructors);
        self.ghosts.fields.extend(fields);
        for (name, fields) in other.fields {
            match fields {
                Ok(fields) => fields.into_iter().for_each(|field| self.add_field(&name, field)),
                Err(cause) => drop(self.fields.insert(name, Err(cause))),
            }
        }
        self.included.extend(other.included);
        self.modules.extend(other.modules);
        self.signatures.extend(other.signatures);
        self.coercions.extend(other.coercions);
    }

    /// Gives up the names that something unreadable may define again. OCaml lets it define no type
    /// or module type a second time, unless the first was included too.
    fn hide_behind(&mut self, cause: &Unusable) {
        let pure = self.values.keys().filter(|name| self.shares_with_terms(name));
        let pure: Vec<_> = pure.map(|name| (name.clone(), Err(cause.clone()))).collect();
        self.logic.extend(pure);
        for name in &self.included {
            self.types.entry(name.clone()).and_modify(|slot| *slot = Err(cause.clone()));
            self.signatures.entry(name.clone()).and_modify(|slot| *slot = Err(cause.clone()));
        }
        self.values.clear();
        self.modules.clear();
        self.constructors.values_mut().for_each(|slot| *slot = Err(cause.clone()));
        self.fields.values_mut().for_each(|slot| *slot = Err(cause.clone()));
        self.opaque = Some(cause.clone());
    }

    /// Whether `name` may be another value than `value` here.
    pub fn may_define_otherwise(&self, name: &str, value: &Slot<Value>) -> bool {
        match (self.values.get(name), value) {
            (Some(Ok(own)), Ok(value)) => own.target != value.target,
            (own, _) => own.is_some() || self.opaque.is_some(),
        }
    }

    /// Whether the logical `name` is an OCaml value, which terms stop seeing when code does.
    pub fn shares_with_terms(&self, name: &str) -> bool {
        match (self.values.get(name), self.logic.get(name)) {
            (Some(Ok(value)), Some(Ok(logic))) if !self.library => {
                logic.iter().any(|logical| logical.target == value.target)
            }
            _ => false,
        }
    }

    /// The type that OCaml may know by this name, or else the ghost one.
    pub fn type_for_code(&self, name: &str) -> Option<Slot<TypeName>> {
        let any = self.types.get(name)?;
        let real = self.ghosts.types.seen_by_code(&self.types, name).cloned();
        Some(real.or(self.opaque.clone().map(Err)).unwrap_or_else(|| any.clone()))
    }

    pub fn add_type(&mut self, name: &str, ty: Slot<TypeName>, ghost: bool) {
        self.ghosts.types.define(&mut self.types, name, ty, ghost);
    }

    pub fn add_constructor(&mut self, name: &str, constructor: Slot<Symbol>, ghost: bool) {
        self.ghosts.constructors.define(&mut self.constructors, name, constructor, ghost);
    }

    /// Adds a submodule. Its coercions are found by type, so they need no `open`.
    pub fn add_module(&mut self, name: &str, module: Slot<Module>) {
        if let Ok(Module::Structure(inner)) = &module {
            let known =
                |coercion: &&Value| self.coercions.iter().any(|own| own.target == coercion.target);
            let new: Vec<Value> =
                inner.coercions.iter().filter(|coercion| !known(coercion)).cloned().collect();
            self.coercions.extend(new);
        }
        self.modules.insert(name.into(), module);
    }

    pub fn add_field(&mut self, name: &str, field: Symbol) {
        match self.fields.get_mut(name) {
            Some(Ok(fields)) => fields.push(field),
            Some(unusable) => *unusable = Ok(vec![UNUSABLE_FIELD.clone(), field]),
            None => drop(self.fields.insert(name.into(), Ok(vec![field]))),
        }
    }

    pub fn add_value(&mut self, name: &str, value: Slot<Value>) {
        let constant = matches!(&value, Ok(value) if value.is_constant());
        if (constant && !self.library) || self.shares_with_terms(name) {
            self.logic.remove(name);
        }
        self.version_dependent.remove(name);
        self.values.insert(name.into(), value);
    }

    pub fn add_logic(&mut self, name: &str, value: Value) {
        match self.logic.get_mut(name) {
            Some(Ok(overloads)) if self.library => overloads.push(value),
            _ => drop(self.logic.insert(name.into(), Ok(vec![value]))),
        }
    }

    /// The structure that `modules` names below this one.
    pub fn descend(&self, modules: &[&str]) -> Option<&Scope> {
        modules.iter().try_fold(self, |scope, name| match scope.modules.get(*name)? {
            Ok(Module::Structure(inner)) => Some(&**inner),
            _ => None,
        })
    }
}

impl Value {
    pub fn function(symbol: &Symbol, arity: usize, ty: Type, generics: u32) -> Value {
        Value { target: Target::Function(symbol.clone(), arity), ty, generics, general: None }
    }

    /// A function whose parameters have no labels.
    pub fn of(function: &Function) -> Value {
        let Definition { parameters, result, .. } = &function.definition;
        let ty = Type::function(
            parameters.iter().map(|parameter| parameter.ty.clone()),
            result.ty.clone(),
        );
        Value::function(&function.symbol, parameters.len(), ty, function.generics)
    }

    pub fn symbol(&self) -> Option<&Symbol> {
        match &self.target {
            Target::Function(symbol, _) | Target::Iterator(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// What a `let` or a `val` makes of it: a function like any other, never a primitive.
    pub fn renamed(mut self) -> Value {
        if let Target::Connective { primitive, .. } | Target::Apply { primitive, .. } =
            &mut self.target
        {
            *primitive = false;
        }
        self
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.target, Target::Function(_, 0)) && !matches!(self.ty, Type::Arrow(..))
    }
}

impl TypeName {
    pub fn nominal(symbol: &Symbol, arity: u32) -> TypeName {
        TypeName {
            arity,
            body: Type::Named(symbol.clone(), (0..arity).map(Type::Parameter).collect()),
        }
    }
}

/// Splits `Sub.name` into its modules and its name, which may be an operator with dots.
pub fn split_path(path: &str) -> (Vec<&str>, &str) {
    let (mut modules, mut rest) = (Vec::new(), path);
    while let Some((module, tail)) = rest.split_once('.') {
        if !module.starts_with(|first: char| first.is_uppercase() || first == '_') {
            break;
        }
        modules.push(module);
        rest = tail;
    }
    (modules, rest)
}
