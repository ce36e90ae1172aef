//! Iterator clauses, on declarations and on calls.

use super::lexer::iteration_pattern;
use super::{Context, Parser};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::spec::IterationClause;

impl Parser<'_> {
    /// Whether the comment starts with an iterator clause that declares nothing.
    pub fn at_call_clause(&self) -> bool {
        if iteration_pattern(self.peek().text).is_none() || !self.at_clause() {
            return false;
        }
        let mut pairs = self.comment_tokens().zip(self.comment_tokens().skip(1));
        !pairs
            .any(|(sign, label)| sign.text == "~" && matches!(label.text, "permitted" | "complete"))
    }

    /// The clause of a call, if nothing has been read yet.
    pub fn call_clause(&mut self) -> Option<IterationClause> {
        if self.at > 0 {
            return None;
        }
        let clause = self.iteration_clause().and_then(|mut clause| {
            self.expect_boundary()?;
            self.pass_comment_end();
            while self.at_iteration_part() {
                self.iteration_parts(&mut clause)?;
                self.expect_boundary()?;
                self.pass_comment_end();
            }
            Ok(clause)
        });
        clause
            .map_err(|error| {
                self.errors.push(error);
                self.skip_until(|_| false);
                self.pass_comment_end();
            })
            .ok()
    }

    pub(super) fn iteration_clause(&mut self) -> Result<IterationClause> {
        let Some(pattern) = iteration_pattern(self.peek().text) else {
            return Err(self.expected("a clause such as `requires` or `ensures`"));
        };
        let mut clause = IterationClause {
            pattern,
            span: self.here(),
            arguments: Vec::new(),
            structure: None,
            element: None,
            accumulator: None,
        };
        self.advance();
        self.iteration_parts(&mut clause)?;
        Ok(clause)
    }

    pub(super) fn at_iteration_part(&self) -> bool {
        self.is("~") || (self.is("with") && self.ahead(2).text == "=")
    }

    /// Labelled terms and `with` settings, in any order.
    pub(super) fn iteration_parts(&mut self, clause: &mut IterationClause) -> Result<()> {
        loop {
            if self.is("~") {
                let (_, label) = self.label()?;
                self.expect(":")?;
                let term = self.within(Context::IteratorArgument, Self::term)?;
                clause.arguments.push((label, term));
            } else if self.eat("with") {
                self.separated(",", |parser| parser.iteration_setting(clause))?;
            } else {
                return Ok(());
            }
        }
    }

    fn iteration_setting(&mut self, clause: &mut IterationClause) -> Result<()> {
        let (key, place) = (self.peek().text, self.here());
        if !matches!(key, "structure" | "elt" | "accumulator") {
            return Err(self.expected("`structure`, `elt` or `accumulator`"));
        }
        self.advance();
        self.expect("=")?;
        match key {
            "structure" => set_once(&mut clause.structure, self.ty()?, place, "`structure`"),
            "elt" => set_once(&mut clause.element, self.ty()?, place, "`elt`"),
            _ => set_once(&mut clause.accumulator, self.name()?, place, "`accumulator`"),
        }
    }
}

pub(super) fn set_once<T>(slot: &mut Option<T>, value: T, place: Span, what: &str) -> Result<()> {
    if slot.is_some() {
        let message = format!("The specification already has {what}.");
        return Err(Diagnostic::new(place, message).help("Keep only one."));
    }
    *slot = Some(value);
    Ok(())
}
