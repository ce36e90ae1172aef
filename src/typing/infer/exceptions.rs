//! Types `raise`, handlers and local exceptions.

use super::pattern::Bound;
use super::{Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{self, ConstructorArguments, PatternKind as Form};
use crate::tree::*;

impl<'s> Infer<'_, 's> {
    pub(super) fn raise(&mut self, exception: Expr, ty: Type, span: Span) -> Result<Expr> {
        let kind = match *exception.kind {
            ExprKind::Construct(symbol, mut payload) => ExprKind::Raise(symbol, payload.pop()),
            ExprKind::Local(caught) if self.caught.contains(&caught) => ExprKind::Reraise(caught),
            ExprKind::If(condition, yes, no) => ExprKind::If(
                condition,
                self.raise(yes, ty.clone(), span)?,
                self.raise(no, ty.clone(), span)?,
            ),
            _ => {
                return Err(Diagnostic::unsupported(
                    exception.span,
                    "an exception that is used as a value",
                ));
            }
        };
        Ok(Expr::new(kind, ty, span))
    }

    pub(super) fn let_exception(
        &mut self,
        declared: &ast::Constructor,
        body: &'s ast::Expr,
        hint: &Type,
        span: Span,
    ) -> Result<Expr> {
        let ConstructorArguments::Tuple(arguments) = &declared.arguments else {
            return Err(Diagnostic::unsupported(
                declared.name.span,
                "a local exception that holds a record",
            ));
        };
        let types = self.types_of(arguments)?;
        let name = &declared.name.text;
        // The number keeps apart the local exceptions of one item and of the helpers copied into it.
        let letters: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        let unique = format!("{letters}_{}_{}", self.item_tag, self.local_exceptions.len());
        let symbol = Symbol::new(Home::Nowhere, unique, name.clone());
        let exception = Exception {
            symbol: symbol.clone(),
            payload: (!types.is_empty()).then(|| Type::product(types)),
        };
        self.local_exceptions.push(exception.clone());
        self.locals.bind(name, Meaning::Exception(symbol));
        let body = self.infer(body, hint)?;
        let ty = body.ty.clone();
        Ok(Expr::new(ExprKind::LetException(exception, body), ty, span))
    }

    pub(super) fn try_with(
        &mut self,
        body: &'s ast::Expr,
        cases: &'s [ast::Case],
        hint: &Type,
        span: Span,
    ) -> Result<Expr> {
        let body = self.infer(body, hint)?;
        let ty = body.ty.clone();
        let handlers = self.handlers(cases.iter().map(|case| (&case.pattern, case)), &ty)?;
        Ok(Expr::new(ExprKind::Try { body, cases: None, handlers }, ty, span))
    }

    pub(super) fn match_or_catch(
        &mut self,
        value: &'s ast::Expr,
        cases: &'s [ast::Case],
        hint: &Type,
        span: Span,
    ) -> Result<Expr> {
        let value = self.infer_freely(value)?;
        let caught = |case: &'s ast::Case| match &*case.pattern.kind {
            Form::Exception(pattern) => Some((pattern, case)),
            _ => None,
        };
        if self.in_term || cases.iter().all(|case| caught(case).is_none()) {
            return self.match_value(value, cases, hint, span);
        }
        let returning =
            cases.iter().filter(|case| caught(case).is_none()).map(|case| (&case.pattern, case));
        let (returning, ty) = self.cases(returning, &value.ty, hint)?;
        if returning.is_empty() {
            return Err(Diagnostic::new(
                span,
                "This `match` needs a case that is not an exception.",
            ));
        }
        let handlers = self.handlers(cases.iter().filter_map(caught), &ty)?;
        Ok(Expr::new(ExprKind::Try { body: value, cases: Some(returning), handlers }, ty, span))
    }

    fn handlers(
        &mut self,
        cases: impl Iterator<Item = (&'s ast::Pattern, &'s ast::Case)>,
        ty: &Type,
    ) -> Result<Vec<Handler>> {
        let mut handlers = Vec::new();
        for (pattern, case) in cases {
            // `A | B -> e` is two handlers, each with its own copy of `e`.
            for alternative in alternatives(pattern) {
                handlers.push(self.scoped(|this| {
                    let (catches, payload) = this.caught_by(alternative)?;
                    let case = this.case_body(payload, case, ty)?;
                    Ok(Handler { catches, case: Case { body: this.fit(case.body, ty)?, ..case } })
                })?);
            }
        }
        Ok(handlers)
    }

    fn caught_by(&mut self, pattern: &ast::Pattern) -> Result<(Catches, Pattern)> {
        let all = |name| Ok((Catches::All { name }, Pattern::any(Type::unit())));
        match &*pattern.kind {
            Form::Any => all(None),
            Form::Variable(name) => {
                let local = Local::fresh(name, Type::named(&EXN, []));
                self.locals.bind_variable(&local);
                self.caught.push(local.clone());
                all(Some(local))
            }
            Form::Construct(path, written) => {
                let (symbol, payload) = self.exception_pattern(path, written, pattern.span)?;
                Ok((Catches::One(symbol), payload.unwrap_or_else(|| Pattern::any(Type::unit()))))
            }
            _ => Err(Diagnostic::unsupported(pattern.span, "this pattern in an exception handler")),
        }
    }

    /// An exception, and the pattern of its payload if it has one.
    pub(super) fn exception_pattern(
        &mut self,
        path: &ast::Path,
        written: &[ast::Pattern],
        span: Span,
    ) -> Result<(Symbol, Option<Pattern>)> {
        let exn = Type::named(&EXN, []);
        let constructor = self.constructor(path, &exn)?;
        if constructor.result != exn {
            return Err(Diagnostic::new(
                path.span,
                format!("`{}` is not an exception.", path.name),
            ));
        }
        let mut bound = Bound::default();
        let payload = match (written, constructor.arguments.first()) {
            ([], Some(ty)) if self.in_term => Some(Pattern::any(ty.clone())),
            _ => self.argument_patterns(path, &constructor, written, span, &mut bound)?.pop(),
        };
        bound.locals.iter().for_each(|local| self.locals.bind_variable(local));
        Ok((constructor.symbol, payload))
    }
}

fn alternatives(pattern: &ast::Pattern) -> Vec<&ast::Pattern> {
    match &*pattern.kind {
        Form::Or(left, right) => [alternatives(left), alternatives(right)].concat(),
        _ => vec![pattern],
    }
}
