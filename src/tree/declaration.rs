//! Declarations. The typed tree and the core share them: `C` is the type of code, `T` of terms.

use super::{
    Case, EarlyStart, Effects, Expr, Implementation, IteratorDeclaration, Local, Symbol, Type,
};
use crate::source::Span;
use std::sync::Arc;

#[derive(Clone, Debug, Hash)]
pub enum Declaration<C = Expr, T = Expr> {
    /// Possibly recursive together.
    Types(Vec<Arc<TypeDeclaration<T>>>),
    Exception(Arc<Exception>),
    Functions {
        recursive: bool,
        functions: Vec<Arc<Function<C, T>>>,
    },
    Inductive(Arc<Inductive<T>>),
    Fact(Arc<Fact<T>>),
    Iterator(Arc<IteratorDeclaration<T>>),
}

/// Why a declaration is believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Provenance {
    /// Its goals are proved here.
    Proved,
    /// It is proved elsewhere: in the functor that this instantiates, or behind this signature.
    Inherited,
    /// A functor's parameter declares it, and each application proves it.
    Parameter,
    /// The user's word: an axiom, an `external`, or an interface with no implementation.
    Assumed,
    /// The user marked it `[@trusted]`.
    Trusted,
    /// Our contract for OCaml's standard library. Functions and iterators of this kind are
    /// declared only by the sections that use them.
    Library,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct TypeDeclaration<T = Expr> {
    pub symbol: Symbol,
    pub arity: u32,
    /// The parameters that are declared covariant.
    pub covariant: Vec<u32>,
    pub body: TypeBody,
    /// The helpers that `model name = term` defines.
    pub defined_models: Vec<Symbol>,
    /// Terms over the fields' locals.
    pub invariants: Vec<T>,
    /// The parameters whose values are compared by code that its invariants call.
    pub compares: Vec<u32>,
    /// It is abstract, and its signature's terms call code that compares its values.
    pub is_compared: bool,
    /// Whether it has a mutable field or model, at any depth.
    pub mutable: bool,
    /// What an abstract type hides.
    pub representation: super::Representation,
    /// It exists only to show that some value meets the postcondition of the global of its name.
    pub stands_for_global: bool,
    pub provenance: Provenance,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum TypeBody {
    /// With its models. Equal models do not make equal values.
    Abstract(Vec<Field>),
    Record(Vec<Field>),
    Variant(Vec<(Symbol, Vec<Type>)>),
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Field {
    pub symbol: Symbol,
    pub ty: Type,
    pub mutable: bool,
    /// Stands for the field in the type's invariants.
    pub local: Local,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Exception {
    pub symbol: Symbol,
    /// A tuple when there are several arguments.
    pub payload: Option<Type>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Function<C = Expr, T = Expr> {
    pub symbol: Symbol,
    /// The name under which its goals are reported.
    pub item: String,
    pub role: Role<T>,
    pub provenance: Provenance,
    /// Its type parameters are numbered below this.
    pub generics: u32,
    pub definition: Definition<C, T>,
    /// Callers know it through a signature or a functor instance, which hide its body from Why3.
    /// So it may write only what its summary lists, and shares nothing with its caller.
    pub boundary: bool,
    /// It is defined in Gospel, so its body is a term even if it is a helper.
    pub is_gospel: bool,
    /// It states a goal about all logical values, so its proof may use no run-time bound.
    pub general: bool,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Role<T = Expr> {
    /// Code, known by its contract. With no parameter, a global of which callers know the
    /// contract only if its type is immutable.
    Program,
    /// Code that terms may call too: `[@logic]` or `pure`.
    Pure,
    /// `[@lemma]`: code whose contract is a fact from then on.
    Lemma,
    /// A Gospel function or predicate. Its body is a term.
    Logic,
    /// Code with no contract, or an abbreviation of the library. It is copied into its callers.
    Helper,
    /// The body of an iterator, which nothing calls.
    Implements(Box<Implementation<T>>),
}

/// A global or local function.
#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Definition<C = Expr, T = Expr> {
    pub parameters: Vec<Local>,
    pub result: Local,
    pub contract: Contract<T>,
    pub body: Option<C>,
    /// Where OCaml may start to run it before its last argument, if that could be told.
    pub early_start: Option<EarlyStart>,
    pub effects: Effects,
    pub termination: Termination,
    pub call_order: CallOrder,
    /// The place of its name.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Contract<T = Expr> {
    /// Whether the user wrote a contract. If not, any exception may escape.
    pub written: bool,
    pub requires: Vec<T>,
    /// When one is false at the entry, the function raises `Invalid_argument`.
    pub checks: Vec<T>,
    pub ensures: Vec<T>,
    pub raises: Vec<Raises<T>>,
    /// Variables and their fields. `None` leaves the writes to be inferred.
    pub modifies: Option<Vec<T>>,
    pub variant: Vec<T>,
    pub diverges: bool,
    /// The mutable fields through which a parameter's pattern names state for the postconditions.
    /// Such a name stands for what the field held at the entry, so the field must still hold it.
    pub unreplaced: Vec<(Symbol, Span)>,
}

/// All that a contract says of one exception.
#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Raises<T = Expr> {
    pub exception: Symbol,
    pub payload: Option<Local>,
    /// Terms that all hold when it escapes.
    pub conditions: Vec<T>,
    pub span: Span,
}

/// Why a recursive function stops.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub enum Termination {
    /// It is not recursive, or its contract has a `variant` or says `diverges`.
    #[default]
    AsWritten,
    /// Recursive calls take these parameters apart, in lexicographic order.
    Structural(Vec<usize>),
}

/// Where a function stands among those that are defined with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub struct CallOrder {
    /// Functions that can call each other share it; any other call goes to a lower one. Only the
    /// calls within a component need a termination argument.
    pub component: usize,
    /// Whether it can call itself, directly or not.
    pub recursive: bool,
    /// In structural recursion, a call that takes nothing apart goes to a lower rank.
    pub rank: usize,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Inductive<T = Expr> {
    pub symbol: Symbol,
    pub generics: u32,
    pub parameters: Vec<Type>,
    pub cases: Vec<(Symbol, T)>,
    /// The type parameters whose values are compared by code that its cases call.
    pub compares: Vec<u32>,
}

/// An axiom or a lemma, as its provenance says.
#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Fact<T = Expr> {
    pub symbol: Symbol,
    pub item: String,
    pub statement: T,
    pub provenance: Provenance,
    pub span: Span,
}

impl<T> Default for Contract<T> {
    fn default() -> Self {
        let (written, requires, checks, ensures, raises, modifies, variant, diverges, unreplaced) =
            Default::default();
        Contract {
            written,
            requires,
            checks,
            ensures,
            raises,
            modifies,
            variant,
            diverges,
            unreplaced,
        }
    }
}

impl<C, T> Definition<C, T> {
    /// Leaves what callers know.
    pub fn forget_body(&mut self) {
        (self.body, self.termination, self.call_order) = Default::default();
        self.contract.variant.clear();
    }

    pub fn new(parameters: Vec<Local>, result: Local, body: Option<C>, span: Span) -> Self {
        let (contract, early_start, effects, termination, call_order) = Default::default();
        Definition {
            parameters,
            result,
            contract,
            body,
            early_start,
            effects,
            termination,
            call_order,
            span,
        }
    }
}

impl<C, T> Declaration<C, T> {
    pub fn functions(&self) -> &[Arc<Function<C, T>>] {
        match self {
            Declaration::Functions { functions, .. } => functions,
            _ => &[],
        }
    }
}

impl<T> TypeDeclaration<T> {
    /// The fields of a record, or the models of an abstract type.
    pub fn fields(&self) -> &[Field] {
        match &self.body {
            TypeBody::Abstract(fields) | TypeBody::Record(fields) => fields,
            TypeBody::Variant(_) => &[],
        }
    }

    /// The types of its fields, its models or its constructors' arguments.
    pub fn parts(&self) -> Vec<&Type> {
        match &self.body {
            TypeBody::Variant(constructors) => {
                constructors.iter().flat_map(|(_, arguments)| arguments).collect()
            }
            _ => self.fields().iter().map(|field| &field.ty).collect(),
        }
    }

    /// Whether one of its parts mentions the type `symbol`.
    pub fn holds(&self, symbol: &Symbol) -> bool {
        self.parts().iter().any(|ty| ty.any(&mut |part| part.is(symbol)))
    }
}

impl Function {
    pub fn new(
        symbol: Symbol,
        role: Role,
        provenance: Provenance,
        definition: Definition,
    ) -> Function {
        Function {
            item: symbol.path.clone(),
            symbol,
            role,
            provenance,
            generics: 0,
            definition,
            boundary: false,
            is_gospel: false,
            general: false,
        }
    }

    pub fn without_body(&self) -> Function {
        let Definition { parameters, result, contract, early_start, effects, termination, .. } =
            &self.definition;
        let definition = Definition {
            parameters: parameters.clone(),
            result: result.clone(),
            contract: contract.clone(),
            body: None,
            early_start: early_start.clone(),
            effects: effects.clone(),
            termination: termination.clone(),
            ..self.definition
        };
        let (symbol, item, role) = (self.symbol.clone(), self.item.clone(), self.role.clone());
        Function { symbol, item, role, definition, ..*self }
    }

    /// What its type parameters stand for in a call.
    pub fn instance(&self, arguments: &[Expr], result: &Type) -> Vec<Type> {
        let declared = self.definition.parameters.iter().map(|parameter| &parameter.ty);
        let pairs = declared.zip(arguments.iter().map(|argument| &argument.ty));
        super::instance(pairs.chain([(&self.definition.result.ty, result)]), self.generics)
    }
}

impl<E> Case<E> {
    pub fn plain(pattern: super::Pattern, body: E) -> Self {
        Case { pattern, guard: None, body }
    }
}
