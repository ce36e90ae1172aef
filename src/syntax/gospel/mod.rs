//! A recursive-descent parser for Gospel, over the tokens of consecutive specification comments.

mod contract;
mod declaration;
pub mod highlight;
mod iteration;
mod lexer;
mod name;
mod pattern;
mod term;
mod types;

pub use lexer::is_clause_keyword;

use super::ast::Attributes;
use super::attribute::Attribute;
use super::{MAX_NESTING, Text};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::{SourceId, Span};
use lexer::Kind;
use logos::Logos;

pub struct Parser<'a> {
    source: SourceId,
    text: &'a Text,
    /// Each comment's tokens are followed by a [`Kind::End`].
    tokens: Vec<Token<'a>>,
    /// Attributes may stand between any two tokens, so they are kept apart, by position.
    attributes: Vec<(u32, Attribute<'a>)>,
    at: usize,
    /// The level of the node being read, and the deepest level that the nodes under it reach.
    depth: usize,
    deepest: usize,
    /// How many tokens' worth of terms chained comparisons have repeated.
    repeated: usize,
    context: Context,
    pub errors: Vec<Diagnostic>,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    text: &'a str,
    start: u32,
    end: u32,
}

/// Decides which words and signs end a term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Clauses,
    TypeClauses,
    /// After the `~label:` of an iterator clause, where `~` starts the next argument.
    IteratorArgument,
    /// No clause can start here.
    Brackets,
}

impl<'a> Parser<'a> {
    pub fn new(source: SourceId, text: &'a Text) -> Parser<'a> {
        Parser {
            source,
            text,
            tokens: Vec::new(),
            attributes: Vec::new(),
            at: 0,
            depth: 0,
            deepest: 0,
            repeated: 0,
            context: Context::Clauses,
            errors: Vec::new(),
        }
    }

    /// Adds the `content` of a comment, which starts at `offset` in the file.
    pub fn append(&mut self, content: &str, offset: usize, comment: Span) {
        let before = self.tokens.len();
        let file = self.text.as_str();
        for (kind, range) in Kind::lexer(content).spanned() {
            let start = file.floor_char_boundary(offset + range.start);
            let end = file.ceil_char_boundary(offset + range.end);
            let text = &file[start..end];
            let kind = match kind.unwrap_or(Kind::Invalid) {
                Kind::Lower if lexer::is_keyword(text) => Kind::Keyword,
                Kind::Comment if text.starts_with("(*@") => Kind::Invalid,
                Kind::Comment => continue,
                Kind::Attribute => match Attribute::read(text) {
                    Attribute { name: "gospel", .. } => Kind::Invalid,
                    attribute => {
                        self.attributes.push((start as u32, attribute));
                        continue;
                    }
                },
                kind => kind,
            };
            self.tokens.push(Token { kind, text, start: start as u32, end: end as u32 });
        }
        if self.tokens.len() > before {
            let start = (offset + content.len()) as u32;
            self.tokens.push(Token { kind: Kind::End, text: "", start, end: comment.end });
        }
    }

    pub fn progress(&self) -> usize {
        self.at
    }

    pub fn is_finished(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub fn skip_all(&mut self) {
        self.at = self.tokens.len();
    }

    /// Skips to the next declaration.
    pub fn skip_clauses(&mut self) {
        while !self.is_finished() && !self.at_declaration() {
            self.at += 1;
        }
    }

    /// The place of what is left of the current comment.
    pub fn rest_of_comment(&self) -> Span {
        let last = self.comment_tokens().last().unwrap_or(self.peek());
        Span { end: last.end, ..self.here() }
    }

    /// Reports the current comment as having no owner, and skips it.
    pub fn reject_stray(&mut self) {
        let error = self.stray();
        self.errors.push(error);
        self.skip_until(|_| false);
        self.pass_comment_end();
    }

    fn stray(&self) -> Diagnostic {
        let (message, help) = if self.at_call_clause() {
            (
                format!("This `{}` clause does not follow a call.", self.peek().text),
                "Put one clause right after the last argument of the call that iterates.",
            )
        } else if self.is("invariant") {
            (
                "This invariant belongs to no loop and no type.".into(),
                "A loop's invariant goes right after `do`, and a type's after its definition.",
            )
        } else if self.at_declaration() {
            (
                "This declaration is not between two items of a module.".into(),
                "Move it before or after the definition that it stands in.",
            )
        } else {
            (
                "This specification is attached to nothing.".into(),
                "Put a contract right after its `let` or `val`, a model after its type, and the \
                 clauses of a loop after `do`.",
            )
        };
        Diagnostic::new(self.rest_of_comment(), message).help(help)
    }

    fn comment_tokens(&self) -> impl Iterator<Item = Token<'a>> {
        self.tokens.iter().skip(self.at).copied().take_while(|token| token.kind != Kind::End)
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens.get(self.at + distance).copied().unwrap_or_else(|| {
            let end = self.tokens.last().map_or(0, |token| token.end);
            Token { kind: Kind::End, text: "", start: end, end }
        })
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn is(&self, text: &str) -> bool {
        self.peek().text == text
    }

    fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    /// Never passes the end of a comment.
    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    fn pass_comment_end(&mut self) {
        self.at += usize::from(self.at_end() && !self.is_finished());
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let token = self.peek();
        let found: String = token.text.lines().next().unwrap_or("").chars().take(30).collect();
        let message = match token.kind {
            Kind::End => format!("The specification ends where {what} is expected."),
            Kind::Invalid if found.starts_with(['(', '[']) => {
                "A specification cannot stand inside another one.".into()
            }
            _ => format!("The specification has `{found}` where {what} is expected."),
        };
        Diagnostic::new(self.here(), message)
    }

    fn here(&self) -> Span {
        let token = self.peek();
        Span { source: self.source, start: token.start, end: token.end }
    }

    fn behind(&self) -> Option<&Token<'a>> {
        self.tokens.get(self.at.checked_sub(1)?)
    }

    fn previous_end(&self) -> u32 {
        self.behind().map_or(0, |token| token.end)
    }

    /// From `start` to the last token read.
    fn since(&self, start: Span) -> Span {
        Span { end: self.previous_end().max(start.start), ..start }
    }

    /// Ours among the attributes from `start` to the next token.
    fn attributes_since(&self, start: Span) -> Attributes {
        let mut attributes = Attributes::default();
        let first = self.attributes.partition_point(|(at, _)| *at < start.start);
        let inside = self.attributes[first..].iter().take_while(|(at, _)| *at < self.peek().start);
        inside.for_each(|(_, attribute)| attribute.add_to(&mut attributes));
        attributes
    }

    fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        while !self.at_end() && !stop(self) {
            self.at += 1;
        }
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(separator) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Elements up to and including `closing`, with `;` between them and maybe after the last.
    fn terminated<T>(
        &mut self,
        closing: &str,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut elements = Vec::new();
        while !self.eat(closing) {
            elements.push(self.within(Context::Brackets, &mut element)?);
            if !self.eat(";") {
                self.expect(closing)?;
                break;
            }
        }
        Ok(elements)
    }

    fn within<T>(&mut self, context: Context, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = read(self);
        self.context = outer;
        result
    }

    /// Reads a node one level down.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        let result = self.deepen(1).and_then(|()| read(self));
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        result
    }

    /// Counts `levels` put above what the current node has read so far, as `a + b + c` does.
    fn deepen(&mut self, levels: usize) -> Result<()> {
        self.deepest += levels;
        if self.deepest <= MAX_NESTING {
            return Ok(());
        }
        let message = format!("This specification is nested more than {MAX_NESTING} levels deep.");
        Err(Diagnostic::new(self.here(), message).help("Split it into several definitions."))
    }
}
