//! The clauses of functions, loops and types.

use super::iteration::set_once;
use super::lexer::{self, Kind};
use super::name::prefix_name;
use super::{Context, Parser};
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::ast::*;
use crate::syntax::construct;
use crate::syntax::spec::*;

impl Parser<'_> {
    /// Reads clauses up to a declaration, across comments, and says whether there were any. After
    /// an error it goes on from the next clause.
    fn clauses(&mut self, mut clause: impl FnMut(&mut Self) -> Result<()>) -> bool {
        let mut found = false;
        loop {
            self.pass_comment_end();
            let joins = self.is("and") || (self.is("with") && self.joins_declarations());
            if self.is_finished() || self.at_declaration() || joins {
                return found;
            }
            found = true;
            let start = self.at;
            if let Err(error) = clause(self).and_then(|()| self.expect_boundary()) {
                self.errors.push(error);
                self.at += usize::from(self.at == start);
                self.skip_until(|parser| {
                    lexer::is_clause_keyword(parser.peek().text) || parser.at_declaration()
                });
            }
        }
    }

    /// Whether this `with` goes on to another logical function.
    fn joins_declarations(&self) -> bool {
        self.context != Context::TypeClauses
            && !matches!(self.ahead(1).text, "structure" | "elt" | "accumulator")
    }

    fn at_boundary(&self) -> bool {
        self.at_end()
            || self.at_clause()
            || self.at_declaration()
            || matches!(self.peek().text, "with" | "and")
    }

    pub(super) fn expect_boundary(&self) -> Result<()> {
        if self.at_boundary() { Ok(()) } else { Err(self.expected("a new clause or the end")) }
    }

    /// The contract of a `let` or a `fun`, where a call's clause can only be misplaced.
    pub fn definition_contract(&mut self) -> Option<Contract> {
        while self.at_call_clause() {
            self.reject_stray();
        }
        self.contract()
    }

    pub fn contract(&mut self) -> Option<Contract> {
        self.contract_or_coercion(None)
    }

    /// `coercion` is where to note that clause, if it is allowed.
    pub(super) fn contract_or_coercion(
        &mut self,
        mut coercion: Option<&mut bool>,
    ) -> Option<Contract> {
        self.pass_comment_end();
        let mut contract = Contract { span: self.here(), ..Contract::default() };
        let mut header_is_lost = false;
        let found = self.clauses(|parser| {
            if parser.at_iteration_part()
                && let Some(clause) = &mut contract.iterator
            {
                parser.iteration_parts(clause)?;
            } else if !parser.at_clause() {
                let header = parser.header().inspect_err(|_| header_is_lost = true)?;
                let place = header.span;
                set_once(&mut contract.header, header, place, "a header")?;
            } else if let Some(coercion) = coercion.as_deref_mut()
                && parser.eat("coercion")
            {
                *coercion = true;
            } else {
                parser.contract_clause(&mut contract)?;
            }
            contract.span = parser.since(contract.span);
            Ok(())
        });
        if header_is_lost {
            // Its clauses would only add errors about the header's names.
            contract = Contract { span: contract.span, ..Contract::default() };
        }
        found.then_some(contract)
    }

    fn contract_clause(&mut self, contract: &mut Contract) -> Result<()> {
        let start = self.here();
        match () {
            _ if self.eat("requires") => contract.requires.push(self.term()?),
            _ if self.eat("ensures") => contract.ensures.push(self.term()?),
            _ if self.eat("checks") => contract.checks.push(self.term()?),
            _ if self.eat("variant") => contract.variant.extend(self.separated(",", Self::term)?),
            _ if self.eat("modifies") => contract.modifies.extend(self.places()?),
            _ if self.eat("consumes") => contract.consumes.extend(self.places()?),
            _ if self.eat("raises") => contract.raises.push(self.raises_cases()?),
            _ if self.eat("pure") => contract.pure = true,
            _ if self.eat("diverges") => contract.diverges = true,
            _ if self.eat("trusted") => contract.trusted = true,
            _ if self.eat("equivalent") => {
                if self.peek().kind != Kind::String {
                    return Err(self.expected("a string"));
                }
                self.advance();
                contract.equivalent = Some(self.since(start));
            }
            _ if self.is("invariant") => return Err(self.stray()),
            _ => {
                let clause = self.iteration_clause()?;
                set_once(&mut contract.iterator, clause, start, "an iterator clause")?;
            }
        }
        Ok(())
    }

    fn places(&mut self) -> Result<Vec<Expr>> {
        let is_empty = self.at_boundary() && self.peek().kind != Kind::Lower;
        if is_empty { Ok(Vec::new()) } else { self.separated(",", Self::term) }
    }

    fn raises_cases(&mut self) -> Result<Vec<RaisesCase>> {
        self.eat("|");
        let mut cases = Vec::new();
        loop {
            let exception = self.upper_path("an exception")?;
            let start = self.here();
            let mut atoms = self.pattern_atoms()?;
            let payload = match atoms.len() {
                0 | 1 => atoms.pop(),
                _ => Some(self.pattern_since(start, PatternKind::Tuple(atoms))),
            };
            let condition = self.eat("->").then(|| self.term()).transpose()?;
            let is_listed = condition.is_none() && self.eat(",");
            cases.push(RaisesCase { exception, payload, condition });
            if !is_listed && !self.eat("|") {
                return Ok(cases);
            }
        }
    }

    fn header(&mut self) -> Result<Header> {
        let start = self.here();
        let results = self.header_results();
        let (name, arguments) = match self.infix_header() {
            Some(header) => header,
            None => {
                let mut name = match self.peek().kind {
                    Kind::Operator if !self.is("=") => self.take_name(),
                    Kind::Lower | Kind::Keyword | Kind::Punctuation => self.declared_name()?,
                    _ => return Err(self.expected("a header or a clause")),
                };
                if name.span.end - name.span.start == name.text.len() as u32 {
                    name.text = prefix_name(&name.text);
                }
                let mut arguments = Vec::new();
                while self.at_pattern_atom() || self.is("~") || self.is("?") {
                    arguments.push(self.header_slot()?);
                }
                (name, arguments)
            }
        };
        let header = Header { results, name, arguments, span: self.since(start) };
        self.expect_boundary().map_err(|error| misspelt_clause(error, &header))?;
        Ok(header)
    }

    /// Reads `a, b =` if it stands here. A ghost result may also be inside the parentheses.
    fn header_results(&mut self) -> Vec<HeaderSlot> {
        let at = self.at;
        let is_ghost = |slot: &HeaderSlot| matches!(slot, HeaderSlot::Ghost(..));
        for parenthesised in [true, false] {
            if (!parenthesised || self.eat("("))
                && let Ok(results) = self.separated(",", Self::header_slot)
                && (!parenthesised || (results.iter().any(is_ghost) && self.eat(")")))
                && self.eat("=")
            {
                return results;
            }
            self.at = at;
        }
        Vec::new()
    }

    /// Reads `a + b` if it stands here.
    fn infix_header(&mut self) -> Option<(Name, Vec<HeaderSlot>)> {
        let at = self.at;
        if let Ok(left) = self.header_slot()
            && (self.peek().kind == Kind::Operator || lexer::is_word_operator(self.peek().text))
            && let name = self.take_name()
            && let Ok(right) = self.header_slot()
        {
            return Some((name, vec![left, right]));
        }
        self.at = at;
        None
    }

    fn header_slot(&mut self) -> Result<HeaderSlot> {
        if self.is("[") && self.ahead(2).text == ":" {
            self.advance();
            let name = self.name()?;
            self.advance();
            let ty = self.ty()?;
            self.expect("]")?;
            return Ok(HeaderSlot::Ghost(name, ty));
        }
        if !self.is("~") && !self.is("?") {
            return Ok(HeaderSlot::Value(Label::None, self.pattern_atom()?));
        }
        let (label, name) = self.label()?;
        let pattern = match self.eat(":") {
            true => self.pattern_atom()?,
            false => construct::pattern(PatternKind::Variable(name.text), name.span),
        };
        Ok(HeaderSlot::Value(label, pattern))
    }

    pub fn loop_spec(&mut self) -> LoopSpec {
        let mut spec = LoopSpec::default();
        self.clauses(|parser| {
            if parser.eat("invariant") {
                spec.invariants.push(parser.term()?);
            } else if parser.eat("variant") {
                spec.variant.extend(parser.separated(",", Self::term)?);
            } else {
                return Err(parser.expected("the loop's `invariant` or `variant`"));
            }
            Ok(())
        });
        spec
    }

    pub fn type_spec(&mut self) -> Option<TypeSpec> {
        let mut spec = TypeSpec::default();
        let found = self.within(Context::TypeClauses, |parser| {
            parser.clauses(|parser| parser.type_clause(&mut spec))
        });
        found.then_some(spec)
    }

    fn type_clause(&mut self, spec: &mut TypeSpec) -> Result<()> {
        if self.eat("ephemeral") {
            spec.ephemeral = true;
        } else if self.eat("invariant") {
            spec.invariants.push(self.term()?);
        } else if self.eat("with") {
            let name = self.name()?;
            if spec.self_name.as_ref().is_none_or(|known| known.text != name.text) {
                let place = name.span;
                set_once(&mut spec.self_name, name, place, "a name for the value")?;
            }
        } else if self.is("mutable") || self.is("model") {
            let mutable = self.eat("mutable");
            self.expect("model")?;
            let name = self.declared_name()?;
            let ty = self.annotation()?;
            let definition = self.eat("=").then(|| self.term()).transpose()?;
            if ty.is_none() && definition.is_none() {
                return Err(self.expected("`:` and the model's type"));
            }
            spec.models.push(Model { name, mutable, ty, definition });
        } else {
            return Err(self.expected("the type's `model`, `invariant` or `ephemeral`"));
        }
        Ok(())
    }
}

/// A misspelt keyword reads as one more name of the header, and the error comes after it.
fn misspelt_clause(error: Diagnostic, header: &Header) -> Diagnostic {
    let arguments = header.arguments.iter().filter_map(|slot| match slot {
        HeaderSlot::Value(_, pattern) => match &*pattern.kind {
            PatternKind::Variable(name) => Some((name, pattern.span)),
            _ => None,
        },
        HeaderSlot::Ghost(..) => None,
    });
    let keywords = "requires ensures checks raises modifies variant folds iters maps filters";
    for (word, span) in [(&header.name.text, header.name.span)].into_iter().chain(arguments) {
        let is_close = |keyword: &&str| strsim::osa_distance(keyword, word) == 1;
        if let Some(keyword) = keywords.split(' ').find(is_close) {
            return error.label(span, "not a clause").help(format!("Did you mean `{keyword}`?"));
        }
    }
    error
}
