//! Sorts the tokens of a specification by how an editor shows them.

use super::lexer::{self, Kind};
use logos::Logos;
use std::ops::Range;

/// Words that the parser knows by their place, and that are ordinary names elsewhere.
const OPENING_WORDS: [&str; 8] =
    ["coercion", "diverges", "ephemeral", "inductive", "lemma", "model", "pure", "trusted"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    Variable,
    Field,
    Label,
    Module,
    Constructor,
    TypeVariable,
    Number,
    String,
    Operator,
    Comment,
}

/// The words that start a clause, a declaration or a term.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    let reserved = "requires ensures checks raises modifies consumes variant invariant function \
        predicate axiom forall exists old not true false folds iters maps filters";
    reserved.split(' ').chain(OPENING_WORDS)
}

/// `content` stands between the delimiters of a specification.
pub fn classify(content: &str) -> Vec<(Range<usize>, TokenClass)> {
    let classify = |(kind, range): (Result<Kind, ()>, Range<usize>)| {
        let word = content.get(range.clone())?;
        let (before, after) = (&content[..range.start], &content[range.end..]);
        let line = before.trim_end_matches([' ', '\t']);
        let opens = line.is_empty() || line.ends_with('\n') || line.ends_with("mutable");
        let is_projected = before.strip_suffix('.').is_some_and(|before| {
            let start = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
            !before.ends_with('.') && !before[start.len()..].starts_with(char::is_uppercase)
        });
        let class = match kind.ok()? {
            Kind::Lower if before.ends_with('~') => TokenClass::Label,
            Kind::Lower if is_projected => TokenClass::Field,
            Kind::Lower if before.ends_with('.') => TokenClass::Variable,
            Kind::Lower if lexer::is_keyword(word) && word != "_" => TokenClass::Keyword,
            Kind::Lower if opens && OPENING_WORDS.contains(&word) => TokenClass::Keyword,
            Kind::Lower if lexer::iteration_pattern(word).is_some() => {
                let has_labels = opens || after.trim_start().starts_with('~');
                if has_labels { TokenClass::Keyword } else { TokenClass::Variable }
            }
            Kind::Lower | Kind::Backquoted => TokenClass::Variable,
            Kind::Upper if after.starts_with('.') => TokenClass::Module,
            Kind::Upper => TokenClass::Constructor,
            Kind::TypeVariable => TokenClass::TypeVariable,
            Kind::Number => TokenClass::Number,
            Kind::Character | Kind::String => TokenClass::String,
            Kind::Operator | Kind::Punctuation => TokenClass::Operator,
            Kind::Comment => TokenClass::Comment,
            Kind::Attribute | Kind::Keyword | Kind::Invalid | Kind::End => return None,
        };
        Some((range, class))
    };
    Kind::lexer(content).spanned().filter_map(classify).collect()
}
