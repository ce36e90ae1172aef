//! The bytes of a source file as text, and positions in that text.

use crate::diagnostic::Diagnostic;
use crate::source::{SourceId, Span};
use std::sync::OnceLock;

/// The largest source file that is read.
pub const MAX_FILE_BYTES: usize = 16 * 1024 * 1024;

/// A decoded file. Spans index [`Text::as_str`], which keeps the file's line endings and has no
/// byte-order mark.
#[derive(Clone, Debug, Default)]
pub struct Text {
    text: String,
    /// Each character stands for one byte of the file.
    pub(super) latin1: bool,
    line_starts: OnceLock<Vec<u32>>,
}

/// A place in a [`Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
    /// In the file's own bytes, from 0, as in OCaml's messages.
    pub byte_column: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    Utf16,
}

/// Reads UTF-8, or Latin-1 if the bytes are not UTF-8.
pub fn decode(bytes: &[u8]) -> Result<Text, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    if is_utf16(bytes) {
        return Err(DecodeError::Utf16);
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    Ok(match std::str::from_utf8(bytes) {
        Ok(text) => Text::from(text),
        Err(_) => {
            let text = bytes.iter().copied().map(char::from).collect();
            Text { text, latin1: true, ..Text::default() }
        }
    })
}

/// Whether the file could hold a specification or one of our attributes. `false` is certain.
pub fn may_be_annotated(bytes: &[u8]) -> bool {
    if is_utf16(bytes) {
        let narrow: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
        return has_marker(&narrow);
    }
    has_marker(bytes)
}

/// Whether the file could name a module type or apply a functor.
pub fn may_match_modules(bytes: &[u8]) -> bool {
    is_utf16(bytes) || has_module_keyword(&String::from_utf8_lossy(bytes))
}

pub fn has_module_keyword(text: &str) -> bool {
    ["module", "include", "open"].iter().any(|keyword| text.contains(keyword))
}

fn has_marker(bytes: &[u8]) -> bool {
    let mut rest = bytes;
    while let Some(at) = rest.iter().position(|&byte| byte == b'@') {
        let (before, after) = rest.split_at(at);
        rest = &after[after.iter().take_while(|&&byte| byte == b'@').count()..];
        // A comment may stand between the bracket and the attribute's name.
        let names = ["gospel", "logic", "lemma", "ghost", "trusted", "whyml", "(*"];
        let is_ours = |name: &&str| rest.trim_ascii_start().starts_with(name.as_bytes());
        if before.ends_with(b"(*") || (before.ends_with(b"[") && names.iter().any(is_ours)) {
            return true;
        }
    }
    false
}

fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [_, 0, _, 0, ..] | [0, _, 0, _, ..])
}

impl DecodeError {
    /// The error, placed at the start of the file.
    pub fn diagnostic(self, source: SourceId) -> Diagnostic {
        let start = Span { source, start: 0, end: 0 };
        match self {
            DecodeError::TooLarge => {
                let limit = MAX_FILE_BYTES >> 20;
                Diagnostic::new(start, format!("This file is larger than {limit} MiB."))
                    .help("Split it, or list it under `exclude` in iterproof.toml.")
            }
            DecodeError::Utf16 => {
                Diagnostic::new(start, "This file is saved as UTF-16, which OCaml does not read.")
                    .help("Save it as UTF-8.")
            }
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text { text: text.to_owned(), ..Text::default() }
    }
}

impl Text {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The place of a span's `start` or `end`. An offset past the end is the end.
    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let starts = self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(breaks).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= offset);
        let before = &self.text[starts[line - 1] as usize..offset];
        let characters = before.chars().count() as u32;
        let byte_column = if self.latin1 { characters } else { before.len() as u32 };
        Position { line: line as u32, column: characters + 1, byte_column }
    }

    /// Appends the bytes that stand for `character` in the file.
    pub(super) fn encode(&self, character: char, bytes: &mut Vec<u8>) {
        match u8::try_from(character) {
            Ok(byte) if self.latin1 => bytes.push(byte),
            _ => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}
