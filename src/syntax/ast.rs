//! The syntax tree of OCaml code. Gospel terms share its expressions, patterns and types.

use super::spec::{Contract, Inductive, IterationClause, LogicFunction, LoopSpec, TypeSpec};
use crate::source::Span;

/// An item of a structure or a signature.
#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    /// Whether a specification or one of our attributes stands anywhere in or on the item.
    pub annotated: bool,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// Also a bare expression, as `let _ = e`.
    Let {
        recursive: bool,
        bindings: Vec<Binding>,
    },
    /// `val` or `external`.
    Value(Box<ValueDeclaration>),
    Types {
        recursive: bool,
        definitions: Vec<TypeDefinition>,
    },
    Exception(Box<Constructor>),
    /// `exception E = M.F`.
    ExceptionAlias {
        name: Name,
        target: Path,
    },
    /// `module M (X : S) : T = e` is `Functor(X, S, Constraint(e, T))`. An alias in a signature too.
    Module {
        name: Name,
        body: ModuleExpr,
    },
    /// `module M (X : S) : T` in a signature.
    ModuleDeclaration {
        name: Name,
        signature: ModuleType,
    },
    ModuleType {
        name: Name,
        definition: ModuleType,
    },
    Open(ModuleExpr),
    Include(ModuleExpr),
    IncludeSignature(ModuleType),
    /// `(*@ open M *)`, which code does not see.
    LogicOpen(Path),
    /// Functions and predicates; several when joined by `and` or `with`.
    Logic(Vec<LogicFunction>),
    Inductive(Box<Inductive>),
    Fact {
        lemma: bool,
        name: Name,
        statement: Expr,
    },
    /// What we cannot read. `construct` completes "iterproof cannot model …".
    Unsupported {
        construct: String,
        binds: Binds,
        nature: Nature,
    },
}

/// What an unreadable item does besides hiding names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// It may run code when its module starts.
    Code,
    Declaration,
    /// As `type t := int`: its names end with the signature.
    Substitution,
}

/// The names that an unreadable item hides.
#[derive(Clone, Debug)]
pub enum Binds {
    Names(Vec<(Namespace, String)>),
    /// It may define anything, as a ppx extension can.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Value,
    Type,
    Constructor,
    Field,
    Module,
    ModuleType,
}

/// An identifier. An operator is its bare symbol (`+`, `!`, `mod`, `~-` for negation), and the
/// built-in constructors are `[]` and `::`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub modules: Vec<String>,
    pub name: String,
    pub span: Span,
}

/// A name of a module or a module type, anywhere in a file.
#[derive(Clone, Debug)]
pub struct ModuleUse {
    pub path: Path,
    pub is_type: bool,
    /// Whether the file defines a module with the name that the path starts with.
    pub may_be_local: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Label {
    #[default]
    None,
    Named(String),
    Optional(String),
}

/// Our attributes, wherever on the item they stand (`let[@logic]`, `[@@logic]`).
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    pub logic: bool,
    pub ghost: bool,
    pub lemma: bool,
    pub trusted: bool,
    /// `[@@whyml "Seq.length"]`: the WhyML symbol behind a name of the library.
    pub whyml: Option<String>,
}

/// `let pattern parameters : result = body`.
#[derive(Clone, Debug)]
pub struct Binding {
    pub pattern: Pattern,
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeExpr>,
    pub body: Expr,
    pub attributes: Attributes,
    pub contract: Option<Box<Contract>>,
    /// Whether a specification stands anywhere inside the body.
    pub annotated_inside: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub label: Label,
    pub pattern: Pattern,
    pub default: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct ValueDeclaration {
    pub name: Name,
    pub ty: TypeExpr,
    /// The first string of an `external`.
    pub primitive: Option<String>,
    /// `ghost` is set for `(*@ val … *)`.
    pub attributes: Attributes,
    pub contract: Option<Contract>,
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: Name,
    /// Without their quote; `_` for an anonymous one.
    pub parameters: Vec<String>,
    /// The positions of the parameters that have a `+`.
    pub covariant: Vec<u32>,
    /// `type t = manifest` or `type t = manifest = A | B`.
    pub manifest: Option<TypeExpr>,
    pub shape: TypeShape,
    pub private: bool,
    /// `ghost` is set for `(*@ type … *)`.
    pub attributes: Attributes,
    pub spec: Option<TypeSpec>,
}

#[derive(Clone, Debug)]
pub enum TypeShape {
    Abstract,
    Record(Vec<Field>),
    Variant(Vec<Constructor>),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub mutable: bool,
    pub ty: TypeExpr,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub arguments: ConstructorArguments,
    /// Those of an exception.
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ConstructorArguments {
    Tuple(Vec<TypeExpr>),
    Record(Vec<Field>),
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub kind: Box<TypeKind>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Any,
    /// Without its quote.
    Variable(String),
    Named(Path, Vec<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    /// For `?x:int -> …` the domain is `int`.
    Arrow(Label, TypeExpr, TypeExpr),
    Unsupported(String),
}

/// The type variable that stands for a name which `'a.` or `(type a)` binds.
pub fn bound_variable(name: &str, number: usize) -> String {
    format!("{name}/{number}")
}

pub fn is_bound_variable(name: &str) -> bool {
    name.contains('/')
}

#[derive(Clone, Debug)]
pub struct ModuleExpr {
    pub kind: Box<ModuleKind>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ModuleKind {
    Path(Path),
    Structure(Vec<Item>),
    /// A generative `()` is a parameter `_` with an empty signature, given an empty structure.
    Functor(Name, ModuleType, ModuleExpr),
    Apply(ModuleExpr, ModuleExpr),
    Constraint(ModuleExpr, ModuleType),
    Unsupported(String),
}

#[derive(Clone, Debug)]
pub struct ModuleType {
    pub kind: Box<ModuleTypeKind>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ModuleTypeKind {
    Path(Path),
    Signature(Vec<Item>),
    Functor(Name, ModuleType, ModuleType),
    With(ModuleType, Vec<Constraint>),
    Unsupported(String),
}

#[derive(Clone, Debug)]
pub enum Constraint {
    /// `destructive` is `:=`.
    Type {
        path: Path,
        parameters: Vec<String>,
        ty: TypeExpr,
        destructive: bool,
    },
    Module {
        path: Path,
        target: Path,
        destructive: bool,
    },
    /// Cameleer's `[@gospel "with function f = M.g"]`, or `predicate`.
    Logic {
        name: Name,
        target: Path,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// In code, the value that OCaml gives it: `0x7fffffffffffffff` is -1.
    Int(i128),
    Bool(bool),
    Char(u8),
    /// The bytes that OCaml would see, whatever the file's encoding.
    String(Vec<u8>),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: Box<PatternKind>,
    pub span: Span,
}

impl Pattern {
    /// The names that it binds.
    pub fn variables(&self) -> Vec<&str> {
        use PatternKind::*;
        match &*self.kind {
            Variable(name) => vec![name],
            Alias(inner, name) => [inner.variables(), vec![&name.text]].concat(),
            Tuple(parts) | Construct(_, parts) => parts.iter().flat_map(Self::variables).collect(),
            Record(fields) => fields.iter().flat_map(|(_, part)| part.variables()).collect(),
            Or(inner, _) | Typed(inner, _) | Exception(inner) => inner.variables(),
            Any | Literal(_) | CharRange(..) | Unsupported(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    Variable(String),
    Literal(Literal),
    CharRange(u8, u8),
    /// `()` is the empty tuple.
    Tuple(Vec<Pattern>),
    /// The arguments as written: `C (a, b)` has one, Gospel's `C a b` and `a :: b` have two.
    Construct(Path, Vec<Pattern>),
    Record(Vec<(Path, Pattern)>),
    Or(Pattern, Pattern),
    Alias(Pattern, Name),
    Typed(Pattern, TypeExpr),
    Exception(Pattern),
    Unsupported(String),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Box<ExprKind>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// The digits of a float.
    Float(String),
    Variable(Path),
    /// Operators too. In code `a.(i)` applies `Array.get` and `s.[i]` applies `String.get`, as
    /// in OCaml. In terms the indexing forms are named `.()`, `[_]`, `[_.._]`, `[_..]`, `[.._]`
    /// and `[<-]` (also for `f[x -> y]`), and the empty set `{}`.
    Apply(Expr, Vec<(Label, Expr)>),
    /// The arguments as written, as in [`PatternKind::Construct`]. List literals use `::`.
    Construct(Path, Vec<Expr>),
    /// `()` is the empty tuple.
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Record {
        base: Option<Expr>,
        fields: Vec<(Path, Expr)>,
    },
    Field(Expr, Path),
    SetField(Expr, Path, Expr),
    Let {
        recursive: bool,
        bindings: Vec<Binding>,
        body: Expr,
    },
    /// A result annotation is a [`ExprKind::Typed`] around the body.
    Fun {
        parameters: Vec<Parameter>,
        body: Expr,
        contract: Option<Box<Contract>>,
    },
    Function(Vec<Case>),
    If(Expr, Expr, Option<Expr>),
    /// A refutation `-> .` is `assert false`.
    Match(Expr, Vec<Case>),
    Try(Expr, Vec<Case>),
    /// Two or more.
    Sequence(Vec<Expr>),
    While {
        condition: Expr,
        spec: LoopSpec,
        body: Expr,
    },
    For {
        index: Pattern,
        from: Expr,
        to: Expr,
        downward: bool,
        spec: LoopSpec,
        body: Expr,
    },
    Assert(Expr),
    Typed(Expr, TypeExpr),
    LetException(Box<Constructor>, Expr),
    LetModule(Name, ModuleExpr, Expr),
    /// `let open M in e` and `M.(e)`.
    Open(Path, Expr),
    /// A call, possibly through `|>` or `@@`, with the clause that follows it.
    Iteration(Expr, Box<IterationClause>),
    /// Terms only. `a < b <= c` is the conjunction of its links; `not` is a [`Self::Not`].
    Connective(Connective, Expr, Expr),
    Not(Expr),
    Quantifier {
        universal: bool,
        binders: Vec<(Name, Option<TypeExpr>)>,
        body: Expr,
    },
    Old(Expr),
    /// Completes "iterproof cannot model …".
    Unsupported(String),
}

/// In terms, `&&` and `/\` are both `And`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        Expr { kind: Box::new(kind), span }
    }
}
