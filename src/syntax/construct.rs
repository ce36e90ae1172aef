//! Builders for the nodes that code and specifications both abbreviate.

use super::ast::*;
use crate::source::Span;

pub fn path(name: &str, span: Span) -> Path {
    Path { modules: Vec::new(), name: name.to_owned(), span }
}

pub fn variable(name: &str, span: Span) -> Expr {
    Expr::new(ExprKind::Variable(path(name, span)), span)
}

pub fn apply(function: Path, arguments: impl IntoIterator<Item = Expr>) -> ExprKind {
    let span = function.span;
    let arguments = arguments.into_iter().map(|argument| (Label::None, argument));
    ExprKind::Apply(Expr::new(ExprKind::Variable(function), span), arguments.collect())
}

pub fn typed(expr: Expr, ty: Option<TypeExpr>) -> Expr {
    let span = expr.span;
    match ty {
        Some(ty) => Expr::new(ExprKind::Typed(expr, ty), span),
        None => expr,
    }
}

pub fn pattern(kind: PatternKind, span: Span) -> Pattern {
    Pattern { kind: Box::new(kind), span }
}

pub fn typed_pattern(inside: Pattern, ty: Option<TypeExpr>) -> Pattern {
    let span = inside.span;
    match ty {
        Some(ty) => pattern(PatternKind::Typed(inside, ty), span),
        None => inside,
    }
}

/// `pattern = body`, with nothing else.
pub fn binding(pattern: Pattern, body: Expr, span: Span) -> Binding {
    Binding {
        pattern,
        parameters: Vec::new(),
        result: None,
        body,
        attributes: Attributes::default(),
        contract: None,
        annotated_inside: false,
        span,
    }
}

pub fn list(elements: Vec<Expr>, span: Span) -> Expr {
    let empty = Expr::new(ExprKind::Construct(path("[]", span), Vec::new()), span);
    let list = elements.into_iter().rfold(empty, |tail, head| {
        let rest = head.span.to(span);
        Expr::new(ExprKind::Construct(path("::", rest), vec![head, tail]), rest)
    });
    Expr { span, ..list }
}

pub fn list_pattern(elements: Vec<Pattern>, span: Span) -> Pattern {
    let empty = pattern(PatternKind::Construct(path("[]", span), Vec::new()), span);
    let list = elements.into_iter().rfold(empty, |tail, head| {
        let rest = head.span.to(span);
        pattern(PatternKind::Construct(path("::", rest), vec![head, tail]), rest)
    });
    Pattern { span, ..list }
}
