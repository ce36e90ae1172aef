//! A lexical pass that lifts comments and attributes out of OCaml code.
//!
//! The grammar then sees bare code at unchanged offsets, and what was lifted is found again by its
//! anchor: the end of the token before it.

use std::ops::Range;

/// The first byte of the combining accents in UTF-8.
const COMBINING: u8 = 0xCC;

pub struct Scan {
    /// The text with comments and attributes blanked, and each string reduced to `"xxx"`.
    pub code: String,
    /// The `(*@` comments and the attributes, in order.
    pub notes: Vec<Note>,
    /// The opening of a comment, string or attribute that never ends, and which of them it is.
    pub unterminated: Option<(Range<usize>, &'static str)>,
    /// Text that recent versions of OCaml read otherwise than we do, since they know UTF-8.
    pub ambiguity: Option<(Range<usize>, Ambiguity)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ambiguity {
    /// A name with a combining accent, which is the same as the name with an accented letter.
    Accent,
    /// The opening of a quoted string that is not ASCII, such as `{é|`, in code or in a comment.
    QuotedString,
    /// A comment that ends elsewhere if a word such as `é'` takes in its quote, as from OCaml 5.4.
    Comment,
}

pub struct Note {
    pub anchor: usize,
    /// With its delimiters.
    pub range: Range<usize>,
    pub kind: NoteKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoteKind {
    Specification,
    Attribute,
}

/// With `latin1`, each character of `text` stands for one byte of the file.
pub fn scan(text: &str, latin1: bool) -> Scan {
    let bytes = text.as_bytes();
    let mut code = bytes.to_vec();
    let mut notes: Vec<Note> = Vec::new();
    let (mut unterminated, mut ambiguity, mut quoted) = (None, None, None);
    // The brackets that are open inside attributes; those of attributes hold their note's index.
    let mut open: Vec<Option<usize>> = Vec::new();
    let (mut at, mut anchor) = (0, 0);
    while at < bytes.len() {
        let start = at;
        let mut is_token = true;
        let mut or_rest = |end: Option<usize>, width: usize, what| {
            end.unwrap_or_else(|| {
                unterminated = Some((start..start + width, what));
                bytes.len()
            })
        };
        at += 1;
        match &bytes[start..] {
            [b' ' | b'\t' | b'\r' | b'\n' | b'\x0C', ..] => continue,
            [b'(', b'*', ..] => {
                let end = encoded_comment_end(bytes, start, latin1, continues_ascii_word);
                at = or_rest(end, 2, "comment");
                if ambiguity.is_none()
                    && !bytes[start..at].is_ascii()
                    && encoded_comment_end(bytes, start, latin1, continues_word)
                        .is_some_and(|other| other != at)
                {
                    ambiguity = Some((start..start + 2, Ambiguity::Comment));
                }
                if end.is_some() && is_specification(&bytes[start..at]) {
                    notes.push(Note { anchor, range: start..at, kind: NoteKind::Specification });
                }
                quoted = quoted.or_else(|| (start..at).find_map(|it| wide_opening(bytes, it)));
                code[start..at].fill(b' ');
                is_token = false;
            }
            [b'"', ..] => {
                at = or_rest(string_end(bytes, start), 1, "string");
                mask(&mut code[start..at], b"\"", b'x', b'"');
            }
            [b'{', after @ ..] if let Some((delimiter, content)) = quoted_opening(bytes, start) => {
                at = or_rest(quoted_end(bytes, delimiter, content), 1, "string");
                match after {
                    [b'%', b'%', ..] => mask(&mut code[start..at], b"[%%", b'x', b']'),
                    [b'%', ..] => mask(&mut code[start..at], b"[%", b'x', b']'),
                    _ => mask(&mut code[start..at], b"\"", b'x', b'"'),
                }
            }
            [b'{', ..] => quoted = quoted.or_else(|| wide_opening(bytes, start)),
            [b'\'', ..] => at = character_end(bytes, start, true).unwrap_or(at),
            [b'[', b'@', ..] => {
                open.push(Some(notes.len()));
                notes.push(Note { anchor, range: start..start, kind: NoteKind::Attribute });
            }
            [b'[', ..] if !open.is_empty() => open.push(None),
            [b']', ..] if !open.is_empty() => {
                if let Some(index) = open.pop().flatten() {
                    notes[index].range.end = at;
                    if open.is_empty() {
                        code[notes[index].range.clone()].fill(b' ');
                    }
                }
                is_token = false;
            }
            [b';', b';', ..] => {
                at += 1;
                is_token = false;
            }
            [b'#', after @ ..] if starts_line(bytes, start) && is_line_directive(after) => {
                at = skip(bytes, at, |byte| byte != b'\n');
                code[start..at].fill(b' ');
                is_token = false;
            }
            [first, ..] if starts_word(*first) => {
                at = skip(bytes, at, continues_word);
                let has_accent = bytes[start..at].contains(&COMBINING);
                ambiguity = ambiguity.or(has_accent.then_some((start..at, Ambiguity::Accent)));
            }
            _ => {}
        }
        if is_token && open.is_empty() {
            anchor = at;
        }
    }
    if let Some(&Some(index)) = open.first() {
        let start = notes[index].range.start;
        unterminated = unterminated.or(Some((start..start + 2, "attribute")));
        notes.retain(|note| !note.range.is_empty());
    }
    // With nothing to close it, no version takes it for a string in a file that it accepts.
    let quoted = quoted.filter(|opening| (opening.end..bytes.len()).any(|at| closes(bytes, at)));
    let ambiguity = quoted.map(|it| (it, Ambiguity::QuotedString)).or(ambiguity);
    // Only whole characters were replaced, so the bytes are still UTF-8.
    Scan { code: String::from_utf8(code).unwrap_or_default(), notes, unterminated, ambiguity }
}

/// The text at `start`, if it may open a quoted string and is not ASCII.
fn wide_opening(bytes: &[u8], start: usize) -> Option<Range<usize>> {
    let bar = match bytes[start..] {
        [b'{', b'%', ..] => {
            let in_name = |byte| continues_word(byte) || byte == b'%' || byte == b'.';
            skip(bytes, skip(bytes, skip(bytes, start + 1, in_name), is_blank), continues_word)
        }
        [b'{', ..] => skip(bytes, start + 1, continues_word),
        _ => return None,
    };
    (bytes.get(bar) == Some(&b'|') && !bytes[start..bar].is_ascii()).then_some(start..bar + 1)
}

/// Whether a quoted string with some delimiter ends at `at`.
fn closes(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'|' && bytes.get(skip(bytes, at + 1, continues_word)) == Some(&b'}')
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0C')
}

/// A banner such as `(*@@@@*)` is an ordinary comment.
fn is_specification(comment: &[u8]) -> bool {
    let is_decoration = |byte: &u8| byte.is_ascii_whitespace() || b"()*@".contains(byte);
    comment.starts_with(b"(*@") && !comment.iter().all(is_decoration)
}

fn mask(token: &mut [u8], opening: &[u8], filler: u8, closing: u8) {
    token.fill(filler);
    token.iter_mut().zip(opening).for_each(|(byte, new)| *byte = *new);
    if let Some(last) = token.last_mut() {
        *last = closing;
    }
}

fn starts_line(bytes: &[u8], at: usize) -> bool {
    at == 0 || bytes[at - 1] == b'\n'
}

fn is_line_directive(after_hash: &[u8]) -> bool {
    let is_space = |byte| byte == b' ' || byte == b'\t';
    let number = skip(after_hash, 0, is_space);
    let after = skip(after_hash, number, |byte| byte.is_ascii_digit());
    after > number && after_hash.get(skip(after_hash, after, is_space)) == Some(&b'"')
}

fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}

pub fn continues_word(byte: u8) -> bool {
    starts_word(byte) || byte.is_ascii_digit() || byte == b'\''
}

pub fn is_word_character(character: char) -> bool {
    u8::try_from(character).map_or(true, continues_word)
}

pub fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|character| !is_word_character(character)).filter(|word| !word.is_empty())
}

fn continues_ascii_word(byte: u8) -> bool {
    byte.is_ascii() && continues_word(byte)
}

fn skip(bytes: &[u8], from: usize, accept: impl Fn(u8) -> bool) -> usize {
    from + bytes.iter().skip(from).take_while(|&&byte| accept(byte)).count()
}

/// The end of the comment that opens at `start`. As in OCaml, a string in a comment hides `*)`.
pub fn comment_end(bytes: &[u8], start: usize) -> Option<usize> {
    encoded_comment_end(bytes, start, false, continues_ascii_word)
}

fn encoded_comment_end(
    bytes: &[u8],
    start: usize,
    latin1: bool,
    in_word: fn(u8) -> bool,
) -> Option<usize> {
    let (mut at, mut depth) = (start + 2, 1_usize);
    while depth > 0 {
        at = match bytes.get(at..)? {
            [] => return None,
            [b'(', b'*', ..] => {
                depth += 1;
                at + 2
            }
            [b'*', b')', ..] => {
                depth -= 1;
                at + 2
            }
            [b'"', ..] => string_end(bytes, at)?,
            [b'{', ..] if let Some((delimiter, content)) = quoted_opening(bytes, at) => {
                quoted_end(bytes, delimiter, content)?
            }
            [b'\'', b'\'', ..] => at + 2,
            [b'\'', ..] => character_end(bytes, at, latin1).unwrap_or(at + 1),
            // A word takes in the quote that follows it.
            [first, ..] if in_word(*first) && starts_word(*first) => skip(bytes, at, in_word),
            _ => at + 1,
        };
    }
    Some(at)
}

pub fn string_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// The delimiter of the `{id|` or `{%extension id|` at `start`, and where its content begins.
pub fn quoted_opening(bytes: &[u8], start: usize) -> Option<(&[u8], usize)> {
    let mut at = start + 1;
    if bytes.get(at) == Some(&b'%') {
        at += usize::from(bytes.get(at + 1) == Some(&b'%'));
        // Each part of the extension's name follows a sign or a dot.
        loop {
            bytes.get(at + 1).filter(|first| first.is_ascii() && starts_word(**first))?;
            at = skip(bytes, at + 1, continues_ascii_word);
            if bytes.get(at) != Some(&b'.') {
                break;
            }
        }
        at = skip(bytes, at, is_blank);
    }
    let bar = skip(bytes, at, |byte| byte.is_ascii_lowercase() || byte == b'_');
    (bytes.get(bar) == Some(&b'|')).then(|| (&bytes[at..bar], bar + 1))
}

pub fn quoted_end(bytes: &[u8], delimiter: &[u8], content: usize) -> Option<usize> {
    (content..bytes.len()).find_map(|at| {
        let after = bytes[at..].strip_prefix(b"|")?.strip_prefix(delimiter)?;
        after.starts_with(b"}").then_some(at + delimiter.len() + 2)
    })
}

/// The end of the character literal at `start`, unless that quote opens a type variable.
fn character_end(bytes: &[u8], start: usize, latin1: bool) -> Option<usize> {
    let width = match bytes.get(start + 1..)? {
        [b'\\', b'o', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => 5,
        [b'\\', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => 4,
        [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => 4,
        [b'\\', b'\\' | b'"' | b'\'' | b'n' | b't' | b'b' | b'r' | b' ', ..] => 2,
        [0xC2 | 0xC3, ..] if latin1 => 2,
        [b'\r' | b'\n', ..] => {
            let newline = skip(bytes, start + 1, |byte| byte == b'\r');
            bytes.get(newline).filter(|byte| **byte == b'\n')?;
            newline - start
        }
        [b'\'' | b'\\', ..] => return None,
        _ => 1,
    };
    (bytes.get(start + 1 + width) == Some(&b'\'')).then_some(start + width + 2)
}
