//! Typed expressions. Code and terms share them; the place of an expression says which it is.

use super::{
    Connective, Definition, EarlyStart, Exception, Iteration, Literal, Local, Surface, Symbol, Type,
};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Expr {
    pub kind: Box<ExprKind>,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum ExprKind {
    Literal(Literal),
    Local(Local),
    /// A global function with all its arguments, or a global value with none. Code may call a
    /// logical function only where it is ghost.
    Call(Symbol, Vec<Expr>),
    Primitive(Primitive, Vec<Expr>),
    /// After inlining, the head is a local function with all its arguments, or a pure function.
    Apply(Expr, Vec<Expr>),
    /// After inlining, only pure function values are left.
    Lambda(Vec<Local>, Expr),
    Construct(Symbol, Vec<Expr>),
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    /// Every field, in the order of the type's declaration.
    Record(Vec<(Symbol, Expr)>),
    /// A field, or a model of an abstract type.
    Field(Expr, Symbol),
    SetField(Expr, Symbol, Expr),
    /// The values are evaluated in no particular order, and none sees the others' names.
    Let(Vec<(Local, Expr)>, Expr),
    /// Local functions that are recursive or have a contract. Others are a `Let` of a `Lambda`.
    Functions {
        recursive: bool,
        functions: Vec<(Local, Definition)>,
        body: Expr,
    },
    If(Expr, Expr, Expr),
    /// May be partial in code; typing makes sure that it is not in a written term.
    Match(Expr, Vec<Case>),
    /// `try body with handlers`, or `match body with cases | exception handlers`, whose `cases`
    /// the handlers do not cover.
    Try {
        body: Expr,
        cases: Option<Vec<Case>>,
        handlers: Vec<Handler>,
    },
    Raise(Symbol, Option<Expr>),
    /// Raises again what the catch-all handler that binds this variable caught.
    Reraise(Local),
    LetException(Exception, Expr),
    /// Each value but the last is dropped.
    Sequence(Vec<Expr>),
    While {
        condition: Expr,
        invariants: Vec<Expr>,
        variant: Vec<Expr>,
        body: Expr,
    },
    For {
        index: Local,
        from: Expr,
        to: Expr,
        downward: bool,
        invariants: Vec<Expr>,
        body: Expr,
    },
    Assert(Expr),
    /// `assert false`.
    Unreachable,
    Iterate(Box<Iteration>),
    /// In an iterator's implementation, a call of its consumer.
    Consume {
        accumulator: Option<Expr>,
        index: Option<Expr>,
        element: Expr,
    },
    /// In code, `And` and `Or` evaluate their right side only if needed.
    Connective(Connective, Expr, Expr),
    Quantifier {
        universal: bool,
        binders: Vec<Local>,
        body: Expr,
    },
    /// The value at the entry of the nearest function that has a [`Definition`].
    Old(Expr),
    /// Gone after staging.
    Surface(Box<Surface>),
    /// The body of a function that OCaml may start before its last argument, each time with a
    /// copy of what may have run by then, if that is known. Gone after inlining.
    Early(Vec<(EarlyStart, Option<Expr>)>, Expr),
    /// Code that OCaml may run here or later. It must have no effect, and what it reads must not
    /// change until the last use of the variable that is bound to this, of type `unit`.
    Watch(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    /// Truncates, in code and in terms.
    Divide,
    Modulo,
    Negate,
    Not,
    /// Structural in code. In terms, extensional on sequences, sets and bags.
    Equal,
    /// On integers, or by OCaml's polymorphic order.
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// OCaml's `compare`, of which only the sign is known.
    Compare,
    /// `==` in code.
    PhysicallyEqual,
}

impl Primitive {
    /// Whether it is one of OCaml's polymorphic, structural comparisons.
    pub fn is_comparison(self) -> bool {
        use Primitive::*;
        matches!(self, Equal | Less | LessOrEqual | Greater | GreaterOrEqual | Compare)
    }
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Case<E = Expr> {
    pub pattern: Pattern,
    pub guard: Option<E>,
    pub body: E,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Handler<E = Expr> {
    pub catches: Catches,
    /// The pattern is about the payload: a tuple for several, `Any` for none or a catch-all.
    pub case: Case<E>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Catches {
    One(Symbol),
    /// `_` or a variable.
    All {
        name: Option<Local>,
    },
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Pattern {
    pub kind: Box<PatternKind>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum PatternKind {
    Any,
    /// `pattern as local`; a plain variable binds `Any`.
    Bind(Local, Pattern),
    Literal(Literal),
    CharRange(u8, u8),
    Tuple(Vec<Pattern>),
    Construct(Symbol, Vec<Pattern>),
    /// Some of the fields.
    Record(Vec<(Symbol, Pattern)>),
    /// Both sides bind the same locals.
    Or(Pattern, Pattern),
}

impl Pattern {
    pub fn new(kind: PatternKind, ty: Type) -> Pattern {
        Pattern { kind: Box::new(kind), ty }
    }

    pub fn any(ty: Type) -> Pattern {
        Pattern::new(PatternKind::Any, ty)
    }

    pub fn variable(local: &Local) -> Pattern {
        Pattern::new(
            PatternKind::Bind(local.clone(), Pattern::any(local.ty.clone())),
            local.ty.clone(),
        )
    }

    /// The local, if the pattern is a plain variable.
    pub fn as_variable(&self) -> Option<&Local> {
        match &*self.kind {
            PatternKind::Bind(local, inner) if *inner.kind == PatternKind::Any => Some(local),
            _ => None,
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr { kind: Box::new(kind), ty, span }
    }

    pub fn unit(span: Span) -> Expr {
        Expr::new(ExprKind::Tuple(Vec::new()), Type::unit(), span)
    }

    pub fn int(value: i128, span: Span) -> Expr {
        Expr::new(ExprKind::Literal(Literal::Int(value)), Type::Int, span)
    }

    pub fn bool(value: bool, span: Span) -> Expr {
        Expr::new(ExprKind::Literal(Literal::Bool(value)), Type::Bool, span)
    }

    pub fn local(local: &Local, span: Span) -> Expr {
        Expr::new(ExprKind::Local(local.clone()), local.ty.clone(), span)
    }

    /// A tuple, or the only component itself.
    pub fn product(mut components: Vec<Expr>, span: Span) -> Expr {
        if components.len() == 1 {
            return components.remove(0);
        }
        let ty = Type::Tuple(components.iter().map(|component| component.ty.clone()).collect());
        Expr::new(ExprKind::Tuple(components), ty, span)
    }

    /// A call of `name` in the WhyML library's module `theory`.
    pub fn theory(theory: &str, name: &str, arguments: Vec<Expr>, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Call(Symbol::theory(theory, name), arguments), ty, span)
    }

    pub fn primitive(primitive: Primitive, arguments: Vec<Expr>, span: Span) -> Expr {
        use Primitive::*;
        let numeric =
            matches!(primitive, Add | Subtract | Multiply | Divide | Modulo | Negate | Compare);
        let ty = if numeric { Type::Int } else { Type::Bool };
        Expr::new(ExprKind::Primitive(primitive, arguments), ty, span)
    }

    pub fn equal(self, other: Expr) -> Expr {
        let span = self.span;
        Expr::primitive(Primitive::Equal, vec![self, other], span)
    }

    pub fn negated(self) -> Expr {
        let span = self.span;
        Expr::primitive(Primitive::Not, vec![self], span)
    }

    pub fn connect(self, connective: Connective, right: Expr) -> Expr {
        let span = self.span;
        Expr::new(ExprKind::Connective(connective, self, right), Type::Bool, span)
    }

    pub fn conjunction(terms: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        let joined = terms.into_iter().reduce(|left, right| left.connect(Connective::And, right));
        joined.unwrap_or_else(|| Expr::bool(true, span))
    }

    pub fn forall(binders: Vec<Local>, body: Expr) -> Expr {
        if binders.is_empty() {
            return body;
        }
        let span = body.span;
        Expr::new(ExprKind::Quantifier { universal: true, binders, body }, Type::Bool, span)
    }

    pub fn lambda(parameters: Vec<Local>, body: Expr, span: Span) -> Expr {
        let ty = Type::function(parameters.iter().map(|p| p.ty.clone()), body.ty.clone());
        Expr::new(ExprKind::Lambda(parameters, body), ty, span)
    }

    /// `let bindings in self`, or `self` alone if there are none.
    pub fn after(self, bindings: Vec<(Local, Expr)>) -> Expr {
        if bindings.is_empty() {
            return self;
        }
        let (ty, span) = (self.ty.clone(), self.span);
        Expr::new(ExprKind::Let(bindings, self), ty, span)
    }

    /// `match value with pattern -> self`.
    pub fn under(self, pattern: Pattern, value: Expr) -> Expr {
        let (ty, span) = (self.ty.clone(), self.span);
        Expr::new(ExprKind::Match(value, vec![Case { pattern, guard: None, body: self }]), ty, span)
    }

    /// `let pattern = value in self`, in its plainest form.
    pub fn binding(self, pattern: Pattern, value: Expr) -> Expr {
        let ignored = matches!(&*pattern.kind, PatternKind::Any)
            || matches!(&*pattern.kind, PatternKind::Tuple(parts) if parts.is_empty());
        match pattern.as_variable() {
            Some(local) => self.after(vec![(local.clone(), value)]),
            None if ignored && value.as_local().is_some() => self,
            None if ignored => self.after(vec![(Local::fresh("_", value.ty.clone()), value)]),
            None => self.under(pattern, value),
        }
    }

    pub fn as_local(&self) -> Option<&Local> {
        match &*self.kind {
            ExprKind::Local(local) => Some(local),
            _ => None,
        }
    }

    /// The operands of the conjunctions at the top of a term.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &*self.kind {
            ExprKind::Connective(Connective::And, left, right) => {
                [left.conjuncts(), right.conjuncts()].concat()
            }
            _ => vec![self],
        }
    }
}
