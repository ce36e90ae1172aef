//! The tokens of Gospel.

use crate::syntax::scan;
use crate::syntax::spec::IterationPattern;
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum Kind {
    #[regex(r"[a-z_][A-Za-z0-9_']*")]
    Lower,
    #[regex(r"[A-Z][A-Za-z0-9_']*")]
    Upper,
    #[regex(r"'[A-Za-z_][A-Za-z0-9_]*")]
    TypeVariable,
    #[regex(r"`[a-z_][A-Za-z0-9_']*`")]
    Backquoted,
    #[regex(r"[0-9]", number)]
    Number,
    #[regex(r"'([^\\'\r\n]|\\[^\r\n][0-9A-Fa-f]*)'")]
    Character,
    #[token("\"", |lexer| extend(lexer, scan::string_end))]
    String,
    /// Unlike OCaml's, none starts with `.`, `:` or `~`, so that `~collection:!r` reads as meant.
    #[regex(r"[=<>+\-*/\\%!$&@^|#][=<>~+\-*/\\%!$&?@^.:|#]*")]
    #[regex(r"~[+\-]\.?|:=|::|\?[!$&?@^|#]+")]
    Operator,
    #[regex(r"[()\[\]{},;.:~?]|\.\.|\{:|:\}|\[\||\|\]")]
    Punctuation,
    #[token("(*", |lexer| extend(lexer, scan::comment_end))]
    Comment,
    #[regex(r#"\[@([^\]"]|"([^"\\]|\\[^\n])*")*\]"#)]
    Attribute,
    /// A word that is never a name, except after a dot.
    Keyword,
    Invalid,
    /// The end of one comment.
    End,
}

pub fn is_keyword(word: &str) -> bool {
    is_clause_keyword(word)
        || is_declaration_keyword(word)
        || is_word_operator(word)
        || matches!(word, "_" | "and" | "as" | "else" | "exists" | "false" | "forall" | "fun")
        || matches!(word, "if" | "in" | "let" | "match" | "mutable" | "not" | "of" | "old")
        || matches!(word, "private" | "rec" | "then" | "true" | "when" | "with")
}

pub fn is_clause_keyword(word: &str) -> bool {
    matches!(word, "requires" | "ensures" | "checks" | "raises" | "modifies" | "consumes")
        || matches!(word, "variant" | "invariant" | "equivalent")
}

pub fn is_declaration_keyword(word: &str) -> bool {
    matches!(word, "function" | "predicate" | "axiom" | "open" | "type" | "val")
}

pub fn is_word_operator(word: &str) -> bool {
    matches!(word, "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr")
}

pub fn iteration_pattern(word: &str) -> Option<IterationPattern> {
    use IterationPattern::*;
    [Folds, Iters, Maps, Filters].into_iter().find(|pattern| pattern.keyword() == word)
}

/// Extends the token to where `end` says that it stops.
fn extend(lexer: &mut Lexer<Kind>, end: fn(&[u8], usize) -> Option<usize>) -> bool {
    let found = end(lexer.source().as_bytes(), lexer.span().start);
    lexer.bump(found.unwrap_or(lexer.source().len()) - lexer.span().end);
    found.is_some()
}

/// Takes the rest of a number, but not the `..` of `s[1..2]`.
fn number(lexer: &mut Lexer<Kind>) {
    let rest = lexer.remainder().as_bytes();
    let exponents: &[u8] = if matches!(rest, [b'x' | b'X', ..]) { b"pP" } else { b"eE" };
    let mut length = 0;
    while let Some(&byte) = rest.get(length) {
        let continues = match byte {
            b'.' => rest.get(length + 1) != Some(&b'.') && !rest[..length].contains(&b'.'),
            b'+' | b'-' => rest[..length].last().is_some_and(|last| exponents.contains(last)),
            _ => byte.is_ascii_alphanumeric() || byte == b'_',
        };
        if !continues {
            break;
        }
        length += 1;
    }
    lexer.bump(length);
}
