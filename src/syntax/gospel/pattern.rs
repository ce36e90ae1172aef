//! Patterns in specifications.

use super::lexer::Kind;
use super::{Context, Parser};
use crate::diagnostic::Result;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::{construct, literal};

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Result<Pattern> {
        self.nested(|parser| {
            let start = parser.here();
            let first = match <[_; 1]>::try_from(parser.separated(",", Self::aliased_pattern)?) {
                Ok([only]) => only,
                Err(parts) => parser.pattern_since(start, PatternKind::Tuple(parts)),
            };
            if !parser.eat("|") {
                return Ok(first);
            }
            let rest = parser.pattern()?;
            Ok(parser.pattern_since(start, PatternKind::Or(first, rest)))
        })
    }

    /// In Gospel, unlike OCaml, `as` and `:` bind tighter than `,` and `|`.
    fn aliased_pattern(&mut self) -> Result<Pattern> {
        let start = self.here();
        let mut pattern = self.cons_pattern()?;
        loop {
            let kind = if self.eat("as") {
                PatternKind::Alias(pattern, self.name()?)
            } else if self.eat(":") {
                PatternKind::Typed(pattern, self.cast_type()?)
            } else {
                return Ok(pattern);
            };
            self.deepen(1)?;
            pattern = self.pattern_since(start, kind);
        }
    }

    fn cons_pattern(&mut self) -> Result<Pattern> {
        let start = self.here();
        let head = if self.peek().kind == Kind::Upper {
            let constructor = self.upper_path("a constructor")?;
            let arguments = self.pattern_atoms()?;
            self.pattern_since(start, PatternKind::Construct(constructor, arguments))
        } else {
            self.pattern_atom()?
        };
        let cons = construct::path("::", self.here());
        if !self.eat("::") {
            return Ok(head);
        }
        let tail = self.nested(Self::cons_pattern)?;
        Ok(self.pattern_since(start, PatternKind::Construct(cons, vec![head, tail])))
    }

    pub(super) fn at_pattern_atom(&self) -> bool {
        self.at_name()
            || self.at_literal()
            || self.peek().kind == Kind::Upper
            || matches!(self.peek().text, "_" | "(" | "[" | "{")
    }

    pub(super) fn pattern_atoms(&mut self) -> Result<Vec<Pattern>> {
        let mut atoms = Vec::new();
        while self.at_pattern_atom() {
            atoms.push(self.pattern_atom()?);
        }
        Ok(atoms)
    }

    pub(super) fn pattern_atom(&mut self) -> Result<Pattern> {
        let start = self.here();
        let kind = match self.peek().kind {
            Kind::Lower => PatternKind::Variable(self.take_name().text),
            Kind::Upper => PatternKind::Construct(self.upper_path("a constructor")?, Vec::new()),
            Kind::Number if literal::is_float(self.peek().text) => {
                self.advance();
                PatternKind::Unsupported("floating-point patterns".into())
            }
            _ if self.at_literal() || (self.is("-") && self.ahead(1).kind == Kind::Number) => {
                self.literal_pattern()?
            }
            _ if let Some(operator) = self.operator_name() => PatternKind::Variable(operator.text),
            _ if self.eat("_") => PatternKind::Any,
            _ if self.eat("{") => self.record_pattern()?,
            _ if self.eat("[") => {
                let elements = self.terminated("]", Self::pattern)?;
                self.deepen(elements.len())?;
                return Ok(construct::list_pattern(elements, self.since(start)));
            }
            _ if self.eat("(") => {
                if !self.eat(")") {
                    let inside = self.within(Context::Brackets, Self::pattern)?;
                    self.expect(")")?;
                    return Ok(inside);
                }
                PatternKind::Tuple(Vec::new())
            }
            _ => return Err(self.expected("a pattern")),
        };
        Ok(self.pattern_since(start, kind))
    }

    fn literal_pattern(&mut self) -> Result<PatternKind> {
        let negative = self.eat("-");
        Ok(match self.literal()? {
            Literal::Int(value) if negative => PatternKind::Literal(Literal::Int(-value)),
            Literal::Char(first) if self.eat("..") => {
                let error = self.expected("a character");
                let Ok(Literal::Char(last)) = self.literal() else { return Err(error) };
                PatternKind::CharRange(first.min(last), first.max(last))
            }
            literal => PatternKind::Literal(literal),
        })
    }

    fn record_pattern(&mut self) -> Result<PatternKind> {
        if self.is("}") || self.is("_") {
            return Err(self.expected("a field"));
        }
        let fields = self.terminated("}", |parser| {
            if parser.eat("_") {
                return Ok(None);
            }
            let field = parser.lower_path()?;
            let pattern = if parser.eat("=") {
                parser.pattern()?
            } else {
                parser.pattern_since(field.span, PatternKind::Variable(field.name.clone()))
            };
            Ok(Some((field, pattern)))
        })?;
        Ok(PatternKind::Record(fields.into_iter().flatten().collect()))
    }

    pub(super) fn pattern_since(&self, start: Span, kind: PatternKind) -> Pattern {
        construct::pattern(kind, self.since(start))
    }
}
