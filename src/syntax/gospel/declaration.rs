//! Declarations that stand on their own: logical functions, facts, and ghost types and values.

use super::lexer::Kind;
use super::{Context, Parser};
use crate::diagnostic::Result;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::spec::*;

impl Parser<'_> {
    /// Reads all that is left, which stands between two items.
    pub fn declarations(&mut self, items: &mut Vec<Item>) {
        while !self.is_finished() {
            if !self.at_declaration() {
                self.reject_stray();
                continue;
            }
            let start = self.here();
            match self.declaration().and_then(|kind| self.expect_declaration_end().map(|()| kind)) {
                Ok(kind) => items.push(Item { kind, span: self.since(start), annotated: true }),
                Err(error) => {
                    self.errors.push(error);
                    // The clauses that follow belong to the broken declaration.
                    self.skip_clauses();
                }
            }
            self.pass_comment_end();
        }
    }

    fn expect_declaration_end(&self) -> Result<()> {
        match self.at_end() || self.at_declaration() {
            true => Ok(()),
            false => Err(self.expected("another declaration or the end")),
        }
    }

    fn declaration(&mut self) -> Result<ItemKind> {
        let start = self.here();
        Ok(match self.advance().text {
            keyword @ ("function" | "predicate") => {
                ItemKind::Logic(self.logic_functions(keyword == "predicate", start)?)
            }
            keyword @ ("axiom" | "lemma") => {
                let (name, statement) = self.named_statement()?;
                ItemKind::Fact { lemma: keyword == "lemma", name, statement }
            }
            "inductive" => ItemKind::Inductive(Box::new(self.inductive()?)),
            "open" => ItemKind::LogicOpen(self.upper_path("a module")?),
            "type" => self.within(Context::TypeClauses, |parser| {
                let recursive = !parser.eat("nonrec");
                let mut definitions = vec![parser.type_definition(start)?];
                while let (keyword, true) = (parser.here(), parser.eat("and")) {
                    definitions.push(parser.type_definition(keyword)?);
                }
                Ok(ItemKind::Types { recursive, definitions })
            })?,
            _ => {
                let name = self.declared_name()?;
                self.expect(":")?;
                let ty = self.ty()?;
                let attributes = Attributes { ghost: true, ..self.attributes_since(start) };
                self.expect_boundary()?;
                let contract = self.contract();
                let value = ValueDeclaration { name, ty, primitive: None, attributes, contract };
                ItemKind::Value(Box::new(value))
            }
        })
    }

    fn logic_functions(&mut self, mut predicate: bool, start: Span) -> Result<Vec<LogicFunction>> {
        let mut functions = vec![self.logic_function(predicate, start)?];
        while let (keyword, true) = (self.here(), self.eat("and") || self.eat("with")) {
            predicate = self.eat("predicate") || (!self.eat("function") && predicate);
            functions.push(self.logic_function(predicate, keyword)?);
        }
        Ok(functions)
    }

    fn logic_function(&mut self, predicate: bool, keyword: Span) -> Result<LogicFunction> {
        self.eat("rec");
        let name = self.declared_name()?;
        let mut parameters = Vec::new();
        while self.is("(") || self.at_name() {
            parameters.extend(self.logic_parameters()?);
        }
        let omitted = (!predicate).then(|| self.type_since(name.span, TypeKind::Any));
        let result = self.annotation()?.or(omitted);
        let body = self.eat("=").then(|| self.term()).transpose()?;
        let attributes = self.attributes_since(keyword);
        self.expect_boundary()?;
        let mut coercion = false;
        let contract = self.contract_or_coercion(Some(&mut coercion));
        let contract = contract.unwrap_or(Contract { span: name.span, ..Contract::default() });
        Ok(LogicFunction { name, parameters, result, body, contract, coercion, attributes })
    }

    /// `(x y : t)`, `()`, or a name whose type is left to inference.
    fn logic_parameters(&mut self) -> Result<Vec<(Name, TypeExpr)>> {
        let start = self.here();
        if !self.eat("(") {
            return Ok(vec![(self.name()?, self.type_since(start, TypeKind::Any))]);
        }
        if self.eat(")") {
            let name = Name { text: "_".into(), span: self.since(start) };
            return Ok(vec![(name, self.type_since(start, TypeKind::Tuple(Vec::new())))]);
        }
        let names = self.binder_names()?;
        self.expect(":")?;
        let ty = self.within(Context::Brackets, Self::ty)?;
        self.expect(")")?;
        Ok(names.into_iter().map(|name| (name, ty.clone())).collect())
    }

    fn inductive(&mut self) -> Result<Inductive> {
        let name = self.name()?;
        let mut parameters = Vec::new();
        while !self.eat("=") {
            let is_word = |distance: &usize| self.ahead(*distance).kind == Kind::Lower;
            let after_words = (1..).find(|distance| !is_word(distance)).unwrap_or(1);
            if self.is("(") && self.ahead(after_words).text == ":" {
                parameters.extend(self.logic_parameters()?.into_iter().map(|(_, ty)| ty));
            } else if self.eat("(") {
                parameters.push(self.ty()?);
                self.expect(")")?;
            } else {
                parameters.push(self.type_atom()?);
            }
        }
        self.eat("|");
        Ok(Inductive { name, parameters, cases: self.separated("|", Self::named_statement)? })
    }

    fn named_statement(&mut self) -> Result<(Name, Expr)> {
        let name = match self.peek().kind {
            Kind::Upper => self.take_name(),
            _ => self.declared_name()?,
        };
        self.expect(":")?;
        Ok((name, self.term()?))
    }

    /// Cameleer's `with function f = M.g`, after a constraint on a module type.
    pub fn logic_constraints(&mut self, constraints: &mut Vec<Constraint>) {
        while matches!(self.peek().text, "with" | "and")
            && matches!(self.ahead(1).text, "function" | "predicate")
        {
            self.at += 2;
            match self.logic_constraint() {
                Ok(constraint) => constraints.push(constraint),
                Err(error) => {
                    self.errors.push(error);
                    self.skip_until(|_| false);
                }
            }
            self.pass_comment_end();
        }
    }

    fn logic_constraint(&mut self) -> Result<Constraint> {
        let name = self.declared_name()?;
        self.expect("=")?;
        Ok(Constraint::Logic { name, target: self.lower_path()? })
    }
}
