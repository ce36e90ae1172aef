//! Terms, with Gospel's precedences, which are not OCaml's.

use super::lexer::{self, Kind};
use super::name::prefix_name;
use super::{Context, Parser};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::{construct, literal};

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Cast,
    Implication,
    Or,
    And,
    Comparison,
    Cons,
    Sum,
    Product,
    Other,
    Backquoted,
    Prefix,
}

/// Chains such as `a < b < c` repeat their middle terms, which doubles a term at each nesting.
const MAX_REPETITION: usize = 16;

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Result<Expr> {
        self.term_at(Level::Cast)
    }

    /// A term, or a tuple with no parentheses.
    fn terms(&mut self) -> Result<Expr> {
        let start = self.here();
        Ok(match <[_; 1]>::try_from(self.separated(",", Self::term)?) {
            Ok([only]) => only,
            Err(parts) => self.term_since(start, ExprKind::Tuple(parts)),
        })
    }

    fn term_at(&mut self, loosest: Level) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.here();
            let mut left = parser.operand()?;
            while let Some(level) = parser.infix_level().filter(|level| *level >= loosest) {
                parser.deepen(1)?;
                left = parser.infix(start, left, level)?;
            }
            Ok(left)
        })
    }

    /// The level of the infix operator that stands here. Gospel decides it by the characters that
    /// an operator contains, not by its first.
    fn infix_level(&self) -> Option<Level> {
        let token = self.peek();
        Some(match token.text {
            ":" => Level::Cast,
            "->" | "<->" => Level::Implication,
            "||" | "\\/" => Level::Or,
            "&&" | "/\\" => Level::And,
            "::" => Level::Cons,
            "mod" | "land" | "lor" | "lxor" => Level::Product,
            "lsl" | "lsr" | "asr" => Level::Other,
            _ if token.kind == Kind::Backquoted => Level::Backquoted,
            "|" | "<-" => return None,
            _ if token.kind != Kind::Operator || self.at_tight_prefix() => return None,
            text if text.contains(['=', '<', '>', '~']) => Level::Comparison,
            text if text.contains(['+', '-']) => Level::Sum,
            text if text.contains(['*', '/', '\\', '%']) => Level::Product,
            _ => Level::Other,
        })
    }

    /// Whether an operator such as `!` stands here, which binds tighter than application.
    fn at_tight_prefix(&self) -> bool {
        let token = self.peek();
        token.kind == Kind::Operator
            && token.text.starts_with(['!', '~', '?'])
            && token.text != "!="
    }

    fn infix(&mut self, start: Span, left: Expr, level: Level) -> Result<Expr> {
        let right_level = match level {
            Level::Cast => {
                self.advance();
                let ty = self.cast_type()?;
                return Ok(self.term_since(start, ExprKind::Typed(left, ty)));
            }
            Level::Comparison => return self.comparisons(start, left),
            Level::Implication | Level::Or | Level::And | Level::Cons => level,
            Level::Sum => Level::Product,
            Level::Product => Level::Other,
            Level::Other => Level::Backquoted,
            Level::Backquoted | Level::Prefix => Level::Prefix,
        };
        let place = self.here();
        let operator = self.advance().text.trim_matches('`');
        let right = self.term_at(right_level)?;
        let kind = match (level, operator) {
            (_, "->") => ExprKind::Connective(Connective::Implies, left, right),
            (_, "<->") => ExprKind::Connective(Connective::Iff, left, right),
            (Level::Or, _) => ExprKind::Connective(Connective::Or, left, right),
            (Level::And, _) => ExprKind::Connective(Connective::And, left, right),
            (Level::Cons, _) => {
                ExprKind::Construct(construct::path("::", place), vec![left, right])
            }
            _ => construct::apply(construct::path(operator, place), [left, right]),
        };
        Ok(self.term_since(start, kind))
    }

    /// `left < b <= c`, as the conjunction of its links.
    fn comparisons(&mut self, start: Span, left: Expr) -> Result<Expr> {
        let operator = construct::path(self.peek().text, self.here());
        self.advance();
        let (right_start, size_before) = (self.here(), self.at + self.repeated);
        let right = self.term_at(Level::Cons)?;
        if self.infix_level() != Some(Level::Comparison) {
            return Ok(self.term_since(start, construct::apply(operator, [left, right])));
        }
        self.repeated += self.at + self.repeated - size_before;
        if self.repeated > MAX_REPETITION * self.tokens.len() {
            let message = "Chained comparisons are nested too deeply here.";
            return Err(Diagnostic::new(right.span, message).help("Name this term with `let`."));
        }
        let link = self.term_since(start, construct::apply(operator, [left, right.clone()]));
        self.deepen(1)?;
        let rest = self.nested(|parser| parser.comparisons(right_start, right))?;
        Ok(self.term_since(start, ExprKind::Connective(Connective::And, link, rest)))
    }

    /// The type of a cast takes a `*` or `->` only if a parenthesis then closes.
    pub(super) fn cast_type(&mut self) -> Result<TypeExpr> {
        let (at, deepest) = (self.at, self.deepest);
        match self.ty() {
            Ok(ty) if self.is(")") => Ok(ty),
            _ => {
                (self.at, self.deepest) = (at, deepest);
                self.applied_type()
            }
        }
    }

    fn operand(&mut self) -> Result<Expr> {
        let start = self.here();
        let kind = match self.peek().text {
            "forall" | "exists" => self.quantifier()?,
            "-" | "-." | "+" | "+." => {
                let sign = self.advance().text;
                let operand = self.term_at(Level::Prefix)?;
                match *operand.kind {
                    ExprKind::Literal(Literal::Int(value)) if sign == "-" => {
                        ExprKind::Literal(Literal::Int(-value))
                    }
                    _ => construct::apply(construct::path(&prefix_name(sign), start), [operand]),
                }
            }
            _ if self.peek().kind != Kind::Keyword => return self.application(),
            _ if self.eat("not") => ExprKind::Not(self.term_at(Level::Comparison)?),
            _ if self.eat("old") => ExprKind::Old(self.term_at(Level::Sum)?),
            _ if self.eat("if") => {
                let condition = self.term()?;
                self.expect("then")?;
                let yes = self.term()?;
                self.expect("else")?;
                ExprKind::If(condition, yes, Some(self.term()?))
            }
            _ if self.eat("let") => self.let_term()?,
            _ if self.eat("fun") => self.lambda()?,
            _ if self.eat("match") => {
                let subject = self.within(Context::Brackets, Self::terms)?;
                self.expect("with")?;
                self.eat("|");
                ExprKind::Match(subject, self.separated("|", Self::case)?)
            }
            _ => return self.application(),
        };
        Ok(self.term_since(start, kind))
    }

    fn quantifier(&mut self) -> Result<ExprKind> {
        let universal = self.advance().text == "forall";
        let mut binders = Vec::new();
        loop {
            let parenthesised = self.eat("(");
            let names = self.binder_names()?;
            let ty = self.annotation()?;
            binders.extend(names.into_iter().map(|name| (name, ty.clone())));
            if parenthesised {
                self.expect(")")?;
            }
            if !(self.eat(",") || self.is("(") || (parenthesised && self.at_name())) {
                break;
            }
        }
        self.expect(".")?;
        Ok(ExprKind::Quantifier { universal, binders, body: self.term()? })
    }

    /// One name or more.
    pub(super) fn binder_names(&mut self) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        while self.peek().kind == Kind::Lower || self.is("_") {
            names.push(self.take_name());
        }
        if names.is_empty() { Err(self.expected("a name")) } else { Ok(names) }
    }

    fn let_term(&mut self) -> Result<ExprKind> {
        let bindings = self.within(Context::Brackets, |parser| {
            parser.separated("and", |parser| {
                let pattern = parser.pattern()?;
                let is_name = matches!(*pattern.kind, PatternKind::Variable(_));
                let parameters = if is_name { parser.parameters()? } else { Vec::new() };
                let result = parser.annotation()?;
                parser.expect("=")?;
                let body = parser.terms()?;
                let span = parser.since(pattern.span);
                Ok(Binding { parameters, result, ..construct::binding(pattern, body, span) })
            })
        })?;
        self.expect("in")?;
        Ok(ExprKind::Let { recursive: false, bindings, body: self.term()? })
    }

    fn parameters(&mut self) -> Result<Vec<Parameter>> {
        let parameter = |pattern| Parameter { label: Label::None, pattern, default: None };
        Ok(self.pattern_atoms()?.into_iter().map(parameter).collect())
    }

    fn lambda(&mut self) -> Result<ExprKind> {
        let parameters = self.parameters()?;
        if parameters.is_empty() {
            return Err(self.expected("a parameter"));
        }
        let result = self.eat(":").then(|| self.tuple_type()).transpose()?;
        self.expect("->")?;
        let body = construct::typed(self.term()?, result);
        Ok(ExprKind::Fun { parameters, body, contract: None })
    }

    fn case(&mut self) -> Result<Case> {
        let pattern = self.pattern()?;
        let guard = self.eat("when").then(|| self.term_at(Level::Or)).transpose()?;
        self.expect("->")?;
        Ok(Case { pattern, guard, body: self.term()? })
    }

    fn application(&mut self) -> Result<Expr> {
        let start = self.here();
        let head = if lexer::is_word_operator(self.peek().text) {
            construct::variable(self.advance().text, start)
        } else {
            self.postfixed()?
        };
        let mut arguments = Vec::new();
        while let Some(argument) = self.argument()? {
            arguments.push(argument);
        }
        let unlabelled = arguments.iter().all(|(label, _)| *label == Label::None);
        let kind = match *head.kind {
            _ if arguments.is_empty() => return Ok(head),
            ExprKind::Construct(path, given) if given.is_empty() && unlabelled => {
                ExprKind::Construct(path, arguments.into_iter().map(|(_, term)| term).collect())
            }
            kind => ExprKind::Apply(Expr::new(kind, head.span), arguments),
        };
        self.deepen(1)?;
        Ok(self.term_since(start, kind))
    }

    fn argument(&mut self) -> Result<Option<(Label, Expr)>> {
        if self.context != Context::IteratorArgument && (self.is("~") || self.is("?")) {
            let (label, name) = self.label()?;
            let value = match self.eat(":") {
                true => self.postfixed()?,
                false => construct::variable(&name.text, name.span),
            };
            return Ok(Some((label, value)));
        }
        let starts_term = self.at_name()
            || self.at_literal()
            || self.at_tight_prefix()
            || self.peek().kind == Kind::Upper
            || matches!(self.peek().text, "(" | "[" | "[|" | "{" | "{:");
        starts_term.then(|| Ok((Label::None, self.postfixed()?))).transpose()
    }

    /// `~name` or `?name`.
    pub(super) fn label(&mut self) -> Result<(Label, Name)> {
        let label = if self.advance().text == "?" { Label::Optional } else { Label::Named };
        let name = self.declared_name()?;
        Ok((label(name.text.clone()), name))
    }

    /// An atom with its fields and indices. `s[i]` indexes, whereas `f [i]` passes a list.
    fn postfixed(&mut self) -> Result<Expr> {
        let start = self.here();
        let mut term = self.atom()?;
        loop {
            let place = self.here();
            let indexes = place.start == self.previous_end()
                && self.ahead(1).text != "]"
                && !matches!(&*term.kind, ExprKind::Construct(_, given) if given.is_empty());
            let kind = if indexes && self.eat("[") {
                self.within(Context::Brackets, |parser| parser.index(term, place))?
            } else if !self.eat(".") {
                return Ok(term);
            } else if self.eat("[") {
                self.within(Context::Brackets, |parser| parser.index(term, place))?
            } else if self.eat("(") {
                let index = self.within(Context::Brackets, Self::term)?;
                self.expect(")")?;
                construct::apply(construct::path(".()", self.since(place)), [term, index])
            } else {
                ExprKind::Field(term, self.lower_path()?)
            };
            self.deepen(1)?;
            term = self.term_since(start, kind);
        }
    }

    /// What follows the `[` of an index, a slice or an update.
    fn index(&mut self, indexed: Expr, bracket: Span) -> Result<ExprKind> {
        let mut operands = vec![indexed];
        let from_start = self.eat("..");
        operands.push(self.term_at(Level::Or)?);
        let name = if from_start {
            "[.._]"
        } else if self.eat("<-") || self.eat("->") {
            operands.push(self.term()?);
            "[<-]"
        } else if !self.eat("..") {
            "[_]"
        } else if self.is("]") {
            "[_..]"
        } else {
            operands.push(self.term()?);
            "[_.._]"
        };
        self.expect("]")?;
        Ok(construct::apply(construct::path(name, self.since(bracket)), operands))
    }

    fn atom(&mut self) -> Result<Expr> {
        let (start, token) = (self.here(), self.peek());
        let kind = match token.kind {
            Kind::Lower | Kind::Upper => self.named()?,
            Kind::Number if literal::is_float(token.text) => {
                ExprKind::Float(self.advance().text.into())
            }
            _ if self.at_literal() => ExprKind::Literal(self.literal()?),
            _ if self.at_tight_prefix() => {
                self.advance();
                construct::apply(construct::path(token.text, start), [self.nested(Self::atom)?])
            }
            _ if let Some(name) = self.operator_name() => {
                named(construct::path(&name.text, name.span))
            }
            _ if self.eat("(") => {
                if !self.eat(")") {
                    let inside = self.within(Context::Brackets, Self::terms)?;
                    self.expect(")")?;
                    return Ok(inside);
                }
                ExprKind::Tuple(Vec::new())
            }
            _ if self.eat("[") => {
                let elements = self.terminated("]", Self::terms)?;
                self.deepen(elements.len())?;
                return Ok(construct::list(elements, self.since(start)));
            }
            _ if self.eat("[|") => ExprKind::Array(self.terminated("|]", Self::terms)?),
            _ if self.eat("{:") => {
                let element = self.within(Context::Brackets, Self::term)?;
                self.expect(":}")?;
                construct::apply(construct::path("{:_:}", self.since(start)), [element])
            }
            _ if self.eat("{") => self.record(start)?,
            _ => return Err(self.expected("a term")),
        };
        Ok(self.term_since(start, kind))
    }

    /// A variable, a constructor, or `M.(term)`.
    fn named(&mut self) -> Result<ExprKind> {
        let start = self.here();
        let mut modules = self.qualifiers();
        let name = match self.peek().kind {
            Kind::Lower | Kind::Upper | Kind::Keyword => self.take_name(),
            _ if let Some(operator) = self.operator_name() => operator,
            _ if matches!(self.peek().text, "(" | "[" | "{") => {
                let name = modules.pop().unwrap_or_default();
                let module = Path { modules, name, span: self.since(start) };
                return Ok(ExprKind::Open(module, self.nested(Self::atom)?));
            }
            _ => return Err(self.expected("a name")),
        };
        Ok(named(Path { modules, name: name.text, span: self.since(start) }))
    }

    /// What follows `{`.
    fn record(&mut self, brace: Span) -> Result<ExprKind> {
        if self.eat("}") {
            return Ok(ExprKind::Variable(construct::path("{}", self.since(brace))));
        }
        let at = self.at;
        let first = self.nested(Self::postfixed)?;
        let base = self.eat("with").then_some(first);
        if base.is_none() {
            self.at = at;
        } else if self.is("}") {
            return Err(self.expected("a field"));
        }
        let fields = self.terminated("}", |parser| {
            let field = parser.lower_path()?;
            let value = match parser.eat("=") {
                true => parser.terms()?,
                false => construct::variable(&field.name, field.span),
            };
            Ok((field, value))
        })?;
        Ok(ExprKind::Record { base, fields })
    }

    fn term_since(&self, start: Span, kind: ExprKind) -> Expr {
        Expr::new(kind, self.since(start))
    }
}

fn named(path: Path) -> ExprKind {
    if path.name == "::" || path.name.starts_with(char::is_uppercase) {
        ExprKind::Construct(path, Vec::new())
    } else {
        ExprKind::Variable(path)
    }
}
