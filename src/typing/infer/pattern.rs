//! Types patterns.

use super::Infer;
use super::data::{Constructor, wrong_arity};
use super::expression::literal_type;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{self, PatternKind as Form};
use crate::tree::{CHAR, EXN, Local, Pattern, PatternKind, Type, covers};

/// The variables of one pattern.
#[derive(Default)]
pub struct Bound {
    pub locals: Vec<Local>,
    /// Those of the left side of an or-pattern, which its right side binds again.
    shared: Vec<Local>,
}

impl Infer<'_, '_> {
    /// Types a pattern against `ty`, and brings its variables into scope.
    pub fn pattern(&mut self, pattern: &ast::Pattern, ty: &Type) -> Result<Pattern> {
        let mut bound = Bound::default();
        let mut typed = self.subpattern(pattern, ty, &mut bound)?;
        if self.polymorphism.enabled && !self.in_term {
            self.prepare_rebuilding(&mut typed);
        }
        bound.locals.iter().for_each(|local| self.locals.bind_variable(local));
        Ok(typed)
    }

    /// A term must have a meaning for every value. In code, a partial match is a goal instead.
    pub(super) fn require_exhaustive<'p>(
        &self,
        patterns: impl Iterator<Item = &'p Pattern>,
        span: Span,
    ) -> Result<()> {
        if !self.in_term || covers(patterns, self.store) {
            return Ok(());
        }
        Err(Diagnostic::new(span, "This pattern matching does not cover every value.")
            .help("A specification must have a meaning in each case: add the missing ones, or `| _ -> ...`."))
    }

    pub(super) fn subpattern(
        &mut self,
        pattern: &ast::Pattern,
        ty: &Type,
        bound: &mut Bound,
    ) -> Result<Pattern> {
        let span = pattern.span;
        let kind = match &*pattern.kind {
            Form::Any => PatternKind::Any,
            Form::Variable(name) => {
                PatternKind::Bind(self.variable(name, ty, span, bound)?, Pattern::any(ty.clone()))
            }
            Form::Alias(inner, name) => {
                let inner = self.subpattern(inner, ty, bound)?;
                let own = self.alias_type(&inner);
                let local = self.variable(&name.text, &own, name.span, bound)?;
                if self.principal.generalises() {
                    self.principal.aliases.push((local.id, ty.clone()));
                }
                PatternKind::Bind(local, inner)
            }
            Form::Literal(literal) => {
                self.expect(&literal_type(literal), ty, span)?;
                PatternKind::Literal(literal.clone())
            }
            Form::CharRange(first, last) => {
                self.expect(&Type::named(&CHAR, []), ty, span)?;
                PatternKind::CharRange(*first.min(last), *first.max(last))
            }
            Form::Tuple(components) => return self.tuple_pattern(components, ty, span, bound),
            Form::Construct(path, written) => {
                let constructor = self.constructor(path, ty)?;
                if constructor.result.is(&EXN) {
                    return Err(Diagnostic::unsupported(
                        span,
                        "an exception that is used as a value",
                    ));
                }
                self.expect(&constructor.result, ty, span)?;
                let arguments = self.argument_patterns(path, &constructor, written, span, bound)?;
                PatternKind::Construct(constructor.symbol, arguments)
            }
            Form::Record(written) => {
                let paths: Vec<_> = written.iter().map(|(path, _)| path).collect();
                let record = self.record_type(&paths, ty, false, span)?;
                self.expect(&record, ty, span)?;
                let mut fields = Vec::new();
                for (symbol, ty, _) in record.fields(self.store) {
                    let mut given =
                        written.iter().filter(|(path, _)| path.name == symbol.short_name());
                    match (given.next(), given.next()) {
                        (Some((path, inner)), None) => {
                            self.record_field(path, &symbol, &record);
                            fields.push((symbol.clone(), self.subpattern(inner, &ty, bound)?))
                        }
                        (_, Some((path, _))) => {
                            return Err(Diagnostic::new(path.span, "This field is matched twice."));
                        }
                        _ => {}
                    }
                }
                PatternKind::Record(fields)
            }
            Form::Or(left, right) => {
                let before = bound.locals.len();
                let left = self.subpattern(left, ty, bound)?;
                let mut again =
                    Bound { locals: Vec::new(), shared: bound.locals[before..].to_vec() };
                let right = self.subpattern(right, ty, &mut again)?;
                if again.locals.len() != again.shared.len()
                    || again.locals.iter().any(|l| !again.shared.contains(l))
                {
                    return Err(Diagnostic::new(
                        span,
                        "Both sides of this `|` must bind the same variables.",
                    ));
                }
                PatternKind::Or(left, right)
            }
            Form::Typed(inner, written) => {
                self.annotation(written, ty, span)?;
                return self.subpattern(inner, ty, bound);
            }
            Form::Exception(_) => {
                return Err(Diagnostic::unsupported(span, "an `exception` pattern in this place"));
            }
            Form::Unsupported(construct) => return Err(Diagnostic::unsupported(span, construct)),
        };
        Ok(Pattern::new(kind, ty.clone()))
    }

    /// A contract with no header reads the code's patterns again, so an annotation that does not
    /// fit in a term may still name OCaml's type, behind a ghost one.
    fn annotation(&mut self, written: &ast::TypeExpr, ty: &Type, span: Span) -> Result<()> {
        let read = |this: &mut Self| {
            let annotated = this.type_of(written)?;
            this.expect(&annotated, ty, span)
        };
        let outcome = read(self);
        if outcome.is_ok() || !self.in_term {
            return outcome;
        }
        self.in_term = false;
        let as_code = read(self);
        self.in_term = true;
        as_code.or(outcome)
    }

    fn variable(&mut self, name: &str, ty: &Type, span: Span, bound: &mut Bound) -> Result<Local> {
        if bound.locals.iter().any(|local| *local.name == *name) {
            return Err(Diagnostic::new(span, format!("`{name}` is bound twice here.")));
        }
        let local = match bound.shared.iter().find(|local| *local.name == *name) {
            Some(local) => {
                self.expect(ty, &local.ty, span)?;
                local.clone()
            }
            None => Local::fresh(name, ty.clone()),
        };
        self.record_binder(&local, span);
        bound.locals.push(local.clone());
        Ok(local)
    }

    pub(super) fn tuple_pattern<'p>(
        &mut self,
        components: impl IntoIterator<Item = &'p ast::Pattern, IntoIter: ExactSizeIterator>,
        ty: &Type,
        span: Span,
        bound: &mut Bound,
    ) -> Result<Pattern> {
        let components = components.into_iter();
        let types = self.types.fresh_many(components.len() as u32);
        self.expect(&Type::Tuple(types.clone().into()), ty, span)?;
        let typed =
            components.zip(&types).map(|(component, ty)| self.subpattern(component, ty, bound));
        Ok(Pattern::new(PatternKind::Tuple(typed.collect::<Result<_>>()?), ty.clone()))
    }

    /// One pattern for each argument of a constructor, however they were written.
    pub(super) fn argument_patterns(
        &mut self,
        path: &ast::Path,
        constructor: &Constructor,
        written: &[ast::Pattern],
        span: Span,
        bound: &mut Bound,
    ) -> Result<Vec<Pattern>> {
        let types = &constructor.arguments;
        let written = match (written, types.as_slice()) {
            ([_, _, ..], [only]) => {
                return Ok(vec![self.tuple_pattern(written, only, span, bound)?]);
            }
            ([only], [] | [_, _, ..]) => match &*only.kind {
                Form::Any => return Ok(types.iter().cloned().map(Pattern::any).collect()),
                Form::Tuple(components) if !components.is_empty() => components,
                _ => written,
            },
            _ => written,
        };
        if written.len() != types.len() {
            return Err(wrong_arity(path, types.len(), span));
        }
        written.iter().zip(types).map(|(pattern, ty)| self.subpattern(pattern, ty, bound)).collect()
    }
}
