//! The part of WhyML that the translation needs. Terms and code share [`Expr`].

use super::{Imports, Name};
use crate::core::{Local, LocalId};
use crate::source::Span;
use crate::source_map::{Origin, ProofKind, SiteKind};
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub struct Module {
    pub name: Arc<str>,
    pub imports: Imports,
    pub declarations: Vec<Declaration>,
    /// The variables that something refers to. The others are named so that Why3 does not warn.
    pub mentioned: FxHashSet<LocalId>,
}

pub enum Declaration {
    Types(Vec<TypeDeclaration>),
    Exception(Name, Option<Type>),
    /// `function` and `predicate`, possibly recursive together.
    Logic(Vec<Logic>),
    Inductive {
        name: Name,
        parameters: Vec<Type>,
        cases: Vec<(Name, Expr)>,
    },
    /// A lemma if it has an obligation, otherwise an axiom.
    Fact {
        name: Name,
        statement: Expr,
        obligation: Option<Obligation>,
    },
    Functions {
        recursive: bool,
        functions: Vec<Function>,
    },
    Scope(Name, Vec<Declaration>),
}

/// Whose goal a declaration gives.
#[derive(Clone)]
pub struct Obligation {
    pub item: String,
    pub span: Span,
    pub kind: ProofKind,
    pub inherited: bool,
    pub bare_iterations: Vec<(Span, String)>,
    /// Stands for all that Why3 infers from the body and callers see.
    pub state_use: Option<[u8; 32]>,
}

pub struct TypeDeclaration {
    pub name: Name,
    pub arity: u32,
    pub body: TypeBody,
    pub invariants: Vec<Expr>,
    pub witness: Option<Expr>,
    pub obligation: Option<Obligation>,
}

pub enum TypeBody {
    Opaque,
    Record { is_abstract: bool, fields: Vec<Field> },
    Variant(Vec<(Name, Vec<Type>)>),
}

pub struct Field {
    pub name: Name,
    pub ty: Type,
    pub mutable: bool,
}

/// A predicate when its result is `bool`.
pub struct Logic {
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub result: Type,
    pub body: Option<Expr>,
}

/// A `let`, or a `val` when it has no body.
#[derive(Clone)]
pub struct Function {
    pub name: FunctionName,
    pub kind: FunctionKind,
    pub parameters: Vec<Binder>,
    pub result: Binder,
    pub contract: Contract,
    pub body: Option<Expr>,
    pub obligation: Option<Obligation>,
}

#[derive(Clone)]
pub enum FunctionName {
    Global(Name),
    Local(Variable),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FunctionKind {
    Program,
    Ghost,
    /// Both code and terms can call it.
    Pure,
    /// Only terms can call it.
    Logic,
    Lemma,
}

#[derive(Clone, Default)]
pub struct Contract {
    pub requires: Vec<Expr>,
    pub variant: Vec<Expr>,
    /// `None` leaves them to Why3's inference.
    pub reads: Option<Vec<Expr>>,
    pub writes: Option<Vec<Expr>>,
    pub diverges: bool,
    pub ensures: Vec<Expr>,
    pub raises: Vec<Handler>,
}

/// What holds of an exception in a contract, or what is done about it in code.
#[derive(Clone)]
pub struct Handler {
    pub exception: Name,
    pub payload: Option<Pattern>,
    pub body: Expr,
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Variable(u32),
    Named(Name, Vec<Type>),
    Tuple(Vec<Type>),
    Arrow(Box<Type>, Box<Type>),
}

/// The printer gives it a name close to `name` that captures nothing.
#[derive(Clone)]
pub struct Variable {
    pub id: LocalId,
    pub name: Arc<str>,
}

#[derive(Clone)]
pub struct Binder {
    pub variable: Variable,
    pub ty: Type,
    /// In a lemma, Why3's induction goes by this variable.
    pub inductive: bool,
}

#[derive(Clone)]
pub enum Pattern {
    Any,
    Bool(bool),
    /// `pattern as variable`; a plain variable binds `Any`.
    Bind(Variable, Box<Pattern>),
    Tuple(Vec<Pattern>),
    Construct(Name, Vec<Pattern>),
    Or(Box<Pattern>, Box<Pattern>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Iff,
    Or,
    OrElse,
    And,
    AndThen,
    Equal,
    Different,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
}

#[derive(Clone)]
pub enum Expr {
    Int(i128),
    Bool(bool),
    Variable(Variable),
    Global(Name),
    Apply(Box<Expr>, Vec<Expr>),
    Infix(Operator, Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Tuple(Vec<Expr>),
    Record(Vec<(Name, Expr)>),
    Field(Box<Expr>, Name),
    Assign(Box<Expr>, Name, Box<Expr>),
    Cast(Box<Expr>, Type),
    Old(Box<Expr>),
    /// A term used as ghost code.
    Pure(Box<Expr>),
    Any(Type),
    Absurd,
    Assert(Box<Expr>),
    /// With no variable, the value is dropped.
    Let(Option<Variable>, Box<Expr>, Box<Expr>),
    Functions {
        recursive: bool,
        functions: Vec<Function>,
        body: Box<Expr>,
    },
    Lambda(Vec<Binder>, Box<Expr>),
    Quantifier {
        universal: bool,
        binders: Vec<Binder>,
        body: Box<Expr>,
    },
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A `try` when it has handlers and no cases.
    Match {
        value: Box<Expr>,
        cases: Vec<(Pattern, Expr)>,
        handlers: Vec<Handler>,
    },
    Raise(Name, Option<Box<Expr>>),
    LetException(Name, Option<Type>, Box<Expr>),
    Sequence(Vec<Expr>),
    Loop(Box<Loop>),
    /// The printer records where it is.
    Site(Box<Origin>, Box<Expr>),
    /// Code whose branches Why3 joins again, where it would repeat what follows for each.
    Merged(Box<Expr>),
    /// A formula with the explanation that Why3 gives its goals.
    Explained(String, Box<Expr>),
    /// A formula whose goals carry this number, and that splitting leaves whole.
    Guess(usize, Box<Expr>),
}

#[derive(Clone)]
pub struct Loop {
    pub head: LoopHead,
    pub invariants: Vec<Expr>,
    pub variant: Vec<Expr>,
    pub body: Expr,
}

#[derive(Clone)]
pub enum LoopHead {
    While(Expr),
    For { index: Variable, from: Expr, to: Expr, downward: bool },
}

impl From<&Local> for Variable {
    fn from(local: &Local) -> Variable {
        Variable { id: local.id, name: local.name.clone() }
    }
}

impl Obligation {
    pub fn new(item: &str, span: Span, kind: ProofKind, inherited: bool) -> Obligation {
        let (item, bare_iterations) = (item.into(), Vec::new());
        Obligation { item, span, kind, inherited, bare_iterations, state_use: None }
    }
}

impl Type {
    pub const UNIT: Type = Type::Tuple(Vec::new());
}

impl Function {
    /// A `val` that promises nothing.
    pub fn new(name: FunctionName, parameters: Vec<Binder>, result: Binder) -> Function {
        let (kind, contract) = (FunctionKind::Program, Contract::default());
        Function { name, kind, parameters, result, contract, body: None, obligation: None }
    }
}

impl From<Function> for Declaration {
    fn from(function: Function) -> Declaration {
        Declaration::Functions { recursive: false, functions: vec![function] }
    }
}

impl Pattern {
    pub fn variable(local: &Local) -> Pattern {
        Pattern::Bind(local.into(), Box::new(Pattern::Any))
    }
}

impl Expr {
    pub const UNIT: Expr = Expr::Tuple(Vec::new());

    pub fn call(name: Name, arguments: Vec<Expr>) -> Expr {
        Expr::Global(name).apply(arguments)
    }

    pub fn apply(self, arguments: Vec<Expr>) -> Expr {
        if arguments.is_empty() { self } else { Expr::Apply(Box::new(self), arguments) }
    }

    pub fn infix(self, operator: Operator, right: Expr) -> Expr {
        Expr::Infix(operator, Box::new(self), Box::new(right))
    }

    pub fn equals(self, right: Expr) -> Expr {
        self.infix(Operator::Equal, right)
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Infix(Operator::Equal, left, right) => {
                Expr::Infix(Operator::Different, left, right)
            }
            _ => Expr::Not(Box::new(self)),
        }
    }

    pub fn field(self, name: Name) -> Expr {
        Expr::Field(Box::new(self), name)
    }

    pub fn cast(self, ty: Type) -> Expr {
        Expr::Cast(Box::new(self), ty)
    }

    pub fn old(self) -> Expr {
        Expr::Old(Box::new(self))
    }

    pub fn pure(self) -> Expr {
        Expr::Pure(Box::new(self))
    }

    pub fn merged(self) -> Expr {
        Expr::Merged(Box::new(self))
    }

    pub fn asserted(self) -> Expr {
        Expr::Assert(Box::new(self))
    }

    pub fn choose(self, yes: Expr, no: Expr) -> Expr {
        Expr::If(Box::new(self), Box::new(yes), Box::new(no))
    }

    pub fn matched(self, cases: Vec<(Pattern, Expr)>) -> Expr {
        Expr::Match { value: Box::new(self), cases, handlers: Vec::new() }
    }

    pub fn handled(self, handlers: Vec<Handler>) -> Expr {
        Expr::Match { value: Box::new(self), cases: Vec::new(), handlers }
    }

    /// `let local = value in self`.
    pub fn after(self, local: &Local, value: Expr) -> Expr {
        Expr::Let(Some(local.into()), Box::new(value), Box::new(self))
    }

    /// `self` inside the bindings, of which the first is the outermost.
    pub fn after_all(self, bindings: Vec<(Local, Expr)>) -> Expr {
        bindings.into_iter().rfold(self, |body, (local, value)| body.after(&local, value))
    }

    /// `let _ = self in next`.
    pub fn dropped_before(self, next: Expr) -> Expr {
        Expr::Let(None, Box::new(self), Box::new(next))
    }

    /// Gives the goals of `self`, then goes on to `next` knowing nothing of it.
    pub fn tried_before(self, next: Expr) -> Expr {
        Expr::Any(Type::Bool)
            .choose(self.dropped_before(Expr::UNIT), Expr::UNIT)
            .merged()
            .then(next)
    }

    /// `self; next`.
    pub fn then(self, next: Expr) -> Expr {
        Expr::Sequence(vec![self, next])
    }

    /// `self` in the scope of a local function.
    pub fn with_function(self, function: Function) -> Expr {
        Expr::Functions { recursive: false, functions: vec![function], body: Box::new(self) }
    }

    pub fn at(self, span: Span, kind: SiteKind) -> Expr {
        self.near(span, kind, None)
    }

    pub fn near(self, span: Span, kind: SiteKind, related: Option<Span>) -> Expr {
        Expr::Site(Box::new(Origin { span, kind, related }), Box::new(self))
    }

    pub fn explained(self, explanation: impl Into<String>) -> Expr {
        Expr::Explained(explanation.into(), Box::new(self))
    }

    pub fn without_sites(&self) -> &Expr {
        match self {
            Expr::Site(_, inner) => inner.without_sites(),
            _ => self,
        }
    }
}
