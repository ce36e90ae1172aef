//! Between offsets in a text and the protocol's positions.

use lsp_types::{Position, Range};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// A text whose offsets are those of spans, so a byte-order mark has a column and no offset.
#[derive(Clone, Debug)]
pub struct Lines {
    pub text: String,
    pub has_mark: bool,
    pub encoding: Encoding,
    starts: Vec<usize>,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    pub fn named(name: &str) -> Option<Encoding> {
        [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32].into_iter().find(|it| it.name() == name)
    }

    fn width(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

impl Lines {
    pub fn new(written: &str, encoding: Encoding) -> Lines {
        let text = written.strip_prefix(BYTE_ORDER_MARK).unwrap_or(written);
        // Unlike OCaml, the protocol ends a line at a lone carriage return too.
        let ends =
            text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        let starts = std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect();
        Lines { text: text.into(), has_mark: text.len() < written.len(), encoding, starts }
    }

    /// An offset past the end is the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = self.text[self.starts[line]..offset].chars();
        let column: u32 = before.map(|character| self.encoding.width(character)).sum();
        Position::new(line as u32, self.margin(line) + column)
    }

    pub fn range(&self, range: std::ops::Range<usize>) -> Range {
        Range::new(self.position(range.start), self.position(range.end))
    }

    /// A column past the end of its line is that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        let Some(&start) = self.starts.get(line) else { return self.text.len() };
        let mut column = self.margin(line);
        let found = self.text[start..].find(|character| {
            column += self.encoding.width(character);
            column > position.character || matches!(character, '\n' | '\r')
        });
        found.map_or(self.text.len(), |found| start + found)
    }

    /// What starts a new line, indented as the one that holds `offset`.
    pub fn line_break(&self, offset: usize) -> String {
        let line = &self.text[self.starts[self.position(offset).line as usize]..];
        let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        format!("{}{indentation}", if self.text.contains("\r\n") { "\r\n" } else { "\n" })
    }

    fn margin(&self, line: usize) -> u32 {
        if line == 0 && self.has_mark { self.encoding.width(BYTE_ORDER_MARK) } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_and_offsets_agree_in_every_encoding() {
        let cases = [(Encoding::Utf8, 9), (Encoding::Utf16, 4), (Encoding::Utf32, 3)];
        for (encoding, column) in cases {
            let lines = Lines::new("\u{feff}é😀a\r\nb\rc\nd", encoding);
            let expected = [("a", 0, column), ("b", 1, 0), ("c", 2, 0), ("d", 3, 0)];
            for (letter, line, column) in expected {
                let offset = lines.text.find(letter).unwrap();
                assert_eq!(lines.position(offset), Position::new(line, column));
                assert_eq!(lines.offset(Position::new(line, column)), offset);
            }
            assert_eq!(lines.offset(Position::new(0, u32::MAX)), "é😀a".len());
            assert_eq!(lines.offset(Position::new(9, 0)), lines.text.len());
        }
    }
}
