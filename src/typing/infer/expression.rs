//! Types expressions and terms, form by form.

use super::{Deferred, Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Form};
use crate::syntax::spec::LoopSpec;
use crate::tree::*;
use crate::typing::environment::{Frame, written};
use crate::typing::scope::{Module, Scope, VERSION_DEPENDENT};

const TWO_MEANINGS: &str = "Under `old`, this could mean the function's outcome or the variable \
                            that it hides. Give them different names.";

impl<'s> Infer<'_, 's> {
    /// `hint` is the type that the context would like. It settles overloading, and need not hold.
    pub fn infer(&mut self, expr: &'s ast::Expr, hint: &Type) -> Result<Expr> {
        self.inspect_visible_names(expr.span);
        let typed = self.infer_form(expr, hint)?;
        self.refine_inspected_type();
        self.types.require_small(&typed.ty, expr.span)?;
        Ok(typed)
    }

    fn infer_form(&mut self, expr: &'s ast::Expr, hint: &Type) -> Result<Expr> {
        let span = expr.span;
        let typed = |kind, ty| Ok(Expr::new(kind, ty, span));
        match &*expr.kind {
            Form::Literal(literal) => {
                typed(ExprKind::Literal(literal.clone()), literal_type(literal))
            }
            // A term may name a float, and nothing is known of it.
            Form::Float(digits) => {
                match digits.replace('_', "").parse::<f64>().ok().filter(|_| self.in_term) {
                    Some(value) => {
                        let bits = vec![Expr::int(value.to_bits().into(), span)];
                        Ok(Expr::theory(
                            "Builtin",
                            "float_of_bits",
                            bits,
                            Type::named(&FLOAT, []),
                            span,
                        ))
                    }
                    None => Err(Diagnostic::unsupported(span, "floating-point numbers")),
                }
            }
            Form::Unsupported(construct) => Err(Diagnostic::unsupported(span, construct)),
            Form::Variable(_) | Form::Apply(..) => self.application(expr, Vec::new(), hint, None),
            Form::Iteration(call, clause) => self.application(call, Vec::new(), hint, Some(clause)),
            Form::Construct(path, arguments) => self.construct(path, arguments, hint, span),
            Form::Tuple(components) => self.tuple(components, hint, span),
            Form::Array(elements) => self.array(elements, hint, span),
            Form::Record { base, fields } => self.record(base.as_ref(), fields, hint, span),
            Form::Field(record, path) => {
                let record = self.infer_freely(record)?;
                self.inspect_visible_fields(path.span, &record.ty);
                self.field(record, path, span)
            }
            Form::SetField(record, path, value) => self.set_field(record, path, value, span),
            Form::Let { recursive, bindings, body } => {
                self.scoped(|this| this.let_in(*recursive, bindings, body, hint, span))
            }
            Form::Fun { .. } | Form::Function(_) => self.lambda(expr, hint),
            Form::If(condition, yes, no) => {
                let condition = self.check(condition, &Type::Bool)?;
                let (yes, no) = match no {
                    Some(no) => {
                        let yes = self.infer(yes, hint)?;
                        let no = self.infer(no, &yes.ty)?;
                        self.join(yes, no)?
                    }
                    None => (self.check(yes, &Type::unit())?, Expr::unit(span)),
                };
                let ty = yes.ty.clone();
                typed(ExprKind::If(condition, yes, no), ty)
            }
            Form::Match(value, cases) => self.match_or_catch(value, cases, hint, span),
            Form::Try(body, handlers) => self.try_with(body, handlers, hint, span),
            Form::LetException(constructor, body) => {
                self.scoped(|this| this.let_exception(constructor, body, hint, span))
            }
            Form::Sequence(steps) => {
                let mut sequence = Vec::with_capacity(steps.len());
                for (index, step) in steps.iter().enumerate() {
                    let last = index + 1 == steps.len();
                    sequence.push(if last {
                        self.infer(step, hint)?
                    } else {
                        self.statement(step)?
                    });
                }
                let ty = sequence.last().map_or_else(Type::unit, |last| last.ty.clone());
                typed(ExprKind::Sequence(sequence), ty)
            }
            Form::While { condition, spec, body } => {
                let condition = self.check(condition, &Type::Bool)?;
                let invariants = self.defer_loop(spec, span);
                let body = self.statement(body)?;
                let is_endless = matches!(*condition.kind, ExprKind::Literal(Literal::Bool(true)));
                let form = ExprKind::While { condition, invariants, variant: Vec::new(), body };
                if !is_endless {
                    return typed(form, Type::unit());
                }
                // From OCaml 5.2 on, `while true` has any type.
                let ty = self.types.fresh();
                let after = typed(ExprKind::Unreachable, ty.clone())?;
                typed(ExprKind::Sequence(vec![typed(form, Type::unit())?, after]), ty)
            }
            Form::For { index, from, to, downward, spec, body } => {
                let (from, to) = (self.check(from, &Type::Int)?, self.check(to, &Type::Int)?);
                self.scoped(|this| {
                    let pattern = this.pattern(index, &Type::Int)?;
                    let index = pattern
                        .as_variable()
                        .cloned()
                        .unwrap_or_else(|| Local::fresh("_i", Type::Int));
                    let invariants = this.defer_loop(spec, span);
                    let (downward, body) = (*downward, this.statement(body)?);
                    typed(
                        ExprKind::For { index, from, to, downward, invariants, body },
                        Type::unit(),
                    )
                })
            }
            Form::Assert(condition) => {
                let condition = self.check(condition, &Type::Bool)?;
                // OCaml looks through annotations too.
                match &*condition.kind {
                    ExprKind::Literal(Literal::Bool(false)) => {
                        typed(ExprKind::Unreachable, self.types.fresh())
                    }
                    _ => typed(ExprKind::Assert(condition), Type::unit()),
                }
            }
            Form::Typed(inner, ty) => {
                let ty = self.type_of(ty)?;
                self.check(inner, &ty)
            }
            Form::Open(path, body) => self.scoped(|this| {
                this.open(path);
                this.infer(body, hint)
            }),
            Form::LetModule(name, module, body) => {
                let ast::ModuleKind::Path(path) = &*module.kind else {
                    return Err(Diagnostic::unsupported(
                        module.span,
                        "a module that is defined inside an expression",
                    ));
                };
                let mut scope = Scope::default();
                scope.modules.insert(name.text.clone(), self.environment().module(path));
                self.scoped(|this| {
                    this.locals.open(Frame::Opened(Module::Structure(scope.into())), |_| false);
                    this.infer(body, hint)
                })
            }
            Form::Connective(connective, left, right) => {
                let (left, right) =
                    (self.check(left, &Type::Bool)?, self.check(right, &Type::Bool)?);
                typed(ExprKind::Connective(*connective, left, right), Type::Bool)
            }
            Form::Not(inner) => Ok(Expr { span, ..self.check(inner, &Type::Bool)?.negated() }),
            Form::Quantifier { universal, binders, body } => self.scoped(|this| {
                let mut locals = Vec::new();
                for (name, ty) in binders {
                    let ty = match ty {
                        Some(ty) => this.type_of(ty)?,
                        None => this.types.fresh(),
                    };
                    let local = Local::fresh(&name.text, ty);
                    this.inspect_binder(&local, name.span);
                    locals.push(local);
                }
                locals.iter().for_each(|local| this.locals.bind_variable(local));
                let body = this.check(body, &Type::Bool)?;
                let used = locals.iter().zip(binders).filter(|(local, _)| body.mentions(local));
                this.spoken_of.extend(used.map(|(local, (name, _))| (local.ty.clone(), name.span)));
                typed(
                    ExprKind::Quantifier { universal: *universal, binders: locals, body },
                    Type::Bool,
                )
            }),
            Form::Old(_) if !self.allows_old => {
                Err(Diagnostic::new(span, "`old` has no earlier state to speak of here.").help(
                    "It belongs in `ensures`, `raises` and invariants of loops and iterations.",
                ))
            }
            Form::Old(inner) => {
                let inner = self.scoped(|this| {
                    for name in &this.hidden_at_exit {
                        this.locals.bind(name, Meaning::Forbidden(TWO_MEANINGS));
                    }
                    this.infer(inner, hint)
                })?;
                let ty = inner.ty.clone();
                typed(ExprKind::Old(inner), ty)
            }
        }
    }

    /// An expression whose value is dropped. OCaml only warns when that is not `()`.
    fn statement(&mut self, expr: &'s ast::Expr) -> Result<Expr> {
        let typed = self.infer_freely(expr)?;
        if self.types.is_unknown(&typed.ty) {
            self.dropped.push(typed.ty.clone());
            return Ok(typed);
        } else if self.types.head(&typed.ty).is_unit() {
            return Ok(typed);
        }
        Ok(Expr::unit(expr.span).after(vec![(Local::fresh("_", typed.ty.clone()), typed)]))
    }

    /// Returns a marker that stands for the loop's invariants until they are typed.
    fn defer_loop(&mut self, spec: &'s LoopSpec, span: Span) -> Vec<Expr> {
        let marker = Local::fresh("invariants", Type::Bool);
        self.defer(&marker, Deferred::Loop(spec));
        vec![Expr::local(&marker, span)]
    }

    fn open(&mut self, path: &ast::Path) {
        let frame = Frame::open(self.environment().module(path), &written(path));
        let scope = match &frame {
            Frame::Opened(Module::Structure(scope)) => Some(scope.clone()),
            _ => None,
        };
        let Some(scope) = scope else { return self.locals.open(frame, |_| false) };
        let in_term = self.in_term;
        let in_doubt = scope.version_dependent.iter();
        let in_doubt: Vec<_> =
            in_doubt.filter(|name| self.locals.find(name, in_term).is_some()).collect();
        self.locals.open(frame, |name| {
            scope.opaque.is_some()
                || scope.values.contains_key(name)
                || scope.ghosts.constructors.seen_by_code(&scope.constructors, name).is_some()
                || (in_term
                    && (scope.logic.contains_key(name) || scope.constructors.contains_key(name)))
        });
        for name in in_doubt {
            self.locals.bind(name, Meaning::Forbidden(VERSION_DEPENDENT));
        }
    }

    /// Types the cases of a match on a value of type `matched`, and gives the type of their bodies.
    pub(super) fn cases(
        &mut self,
        cases: impl Iterator<Item = (&'s ast::Pattern, &'s ast::Case)>,
        matched: &Expr,
        hint: &Type,
    ) -> Result<(Vec<Case>, Type)> {
        let mut typed: Vec<Case> = Vec::new();
        for (pattern, case) in cases {
            let hint = match typed.first() {
                Some(first) if !self.types.is_unknown(&first.body.ty) => first.body.ty.clone(),
                _ => hint.clone(),
            };
            typed.push(self.scoped(|this| {
                let outer = this.locals.clone();
                let pattern = this.pattern(pattern, &matched.ty)?;
                let bound: Vec<Local> = pattern.locals().into_iter().cloned().collect();
                this.generalise_locals(&bound, &[matched], &outer);
                this.case_body(pattern, case, &hint)
            })?);
        }
        let ty =
            self.common_type(&typed.iter().map(|case| case.body.ty.clone()).collect::<Vec<_>>());
        let fitted =
            typed.into_iter().map(|case| Ok(Case { body: self.fit(case.body, &ty)?, ..case }));
        Ok((fitted.collect::<Result<_>>()?, ty))
    }

    pub(super) fn case_body(
        &mut self,
        pattern: Pattern,
        case: &'s ast::Case,
        hint: &Type,
    ) -> Result<Case> {
        let guard = case.guard.as_ref().map(|guard| self.check(guard, &Type::Bool)).transpose()?;
        Ok(Case { pattern, guard, body: self.infer(&case.body, hint)? })
    }

    pub(super) fn match_value(
        &mut self,
        value: Expr,
        cases: &'s [ast::Case],
        hint: &Type,
        span: Span,
    ) -> Result<Expr> {
        let (cases, ty) =
            self.cases(cases.iter().map(|case| (&case.pattern, case)), &value, hint)?;
        self.require_exhaustive(
            cases.iter().filter(|case| case.guard.is_none()).map(|case| &case.pattern),
            span,
        )?;
        Ok(Expr::new(ExprKind::Match(value, cases), ty, span))
    }

    /// Types the specifications that were met inside `expr`, and puts them in their places.
    pub fn resume(&mut self, expr: &mut Expr) -> Result<()> {
        if self.deferred.is_empty() {
            return Ok(());
        }
        match &mut *expr.kind {
            ExprKind::While { invariants, variant, .. } => {
                (*invariants, *variant) = self.loop_specification(invariants)?;
            }
            ExprKind::For { invariants, .. } => {
                let variant;
                (*invariants, variant) = self.loop_specification(invariants)?;
                if let Some(term) = variant.first() {
                    return Err(Diagnostic::new(term.span, "A `for` loop takes no `variant`.")
                        .help("It always stops, so remove the clause."));
                }
            }
            ExprKind::Iterate(iteration) => {
                if let Some((locals, Deferred::Iteration(clause, levels))) =
                    self.deferred.remove(&iteration.visited.id)
                {
                    self.resumed(locals, true, |this| {
                        this.iteration_clause(iteration, clause, &levels)
                    })?;
                }
            }
            ExprKind::Functions { functions, .. } => {
                for (name, definition) in functions {
                    if let Some((locals, Deferred::Contract(contract, naming))) =
                        self.deferred.remove(&name.id)
                    {
                        self.resumed(locals, false, |this| {
                            this.local_contract(contract, definition, &naming)
                        })?;
                    }
                }
            }
            _ => {}
        }
        let mut outcome = Ok(());
        expr.children_mut(&mut |child, position| {
            if position == Position::Same && outcome.is_ok() {
                outcome = self.resume(child);
            }
        });
        outcome
    }

    fn resumed<T>(
        &mut self,
        locals: super::Locals,
        allows_old: bool,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.specification(allows_old, |this| {
            this.locals = locals;
            read(this)
        })
    }

    fn loop_specification(&mut self, marker: &[Expr]) -> Result<(Vec<Expr>, Vec<Expr>)> {
        let marker = marker.first().and_then(Expr::as_local);
        let Some((locals, Deferred::Loop(spec))) =
            marker.and_then(|marker| self.deferred.remove(&marker.id))
        else {
            return Ok(Default::default());
        };
        self.resumed(locals, true, |this| {
            Ok((this.formulas(&spec.invariants)?, this.variant(&spec.variant)?))
        })
    }

    pub(super) fn variant(&mut self, terms: &'s [ast::Expr]) -> Result<Vec<Expr>> {
        terms.iter().map(|term| self.infer_freely(term)).collect()
    }
}

pub fn literal_type(literal: &Literal) -> Type {
    match literal {
        Literal::Int(_) => Type::Int,
        Literal::Bool(_) => Type::Bool,
        Literal::Char(_) => Type::named(&CHAR, []),
        Literal::String(_) => Type::named(&STRING, []),
    }
}
