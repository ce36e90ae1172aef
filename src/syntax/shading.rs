//! Tells code, comments, strings and specifications apart, to colour a file that may not parse.

use super::Text;
use super::scan::{self, NoteKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shade {
    Code,
    Keyword,
    String,
    Comment,
    Specification,
}

const KEYWORDS: &str = "and as assert begin class do done downto else end exception external for \
    fun function functor if in include lazy let match module mutable nonrec object of open \
    private rec sig struct then to try type val when while with";

/// One for each byte of the text.
pub fn shades(text: &Text) -> Vec<Shade> {
    let scan = scan::scan(text.as_str(), text.latin1);
    let (written, code) = (text.as_str().as_bytes(), scan.code.as_bytes());
    let mut shades = vec![Shade::Code; written.len()];
    let mut start = 0;
    while start < code.len() {
        let run = |from: usize, accept: &dyn Fn(u8) -> bool| {
            from + code[from..].iter().take_while(|byte| accept(**byte)).count()
        };
        let (end, shade) = match code[start..] {
            [b'\'', b'"', b'\'', ..] => (start + 3, Shade::String),
            [b'\'', b'\\', b'"', b'\'', ..] => (start + 4, Shade::String),
            [b'"', ..] => (code.len().min(run(start + 1, &|it| it != b'"') + 1), Shade::String),
            [b' ', ..] if written[start] != b' ' => (run(start, &|it| it == b' '), Shade::Comment),
            [first, ..] if first != b'\'' && scan::continues_word(first) => {
                let end = run(start, &scan::continues_word);
                let is_keyword = KEYWORDS.split(' ').any(|it| it.as_bytes() == &code[start..end]);
                (end, if is_keyword { Shade::Keyword } else { Shade::Code })
            }
            _ => (start + 1, Shade::Code),
        };
        shades[start..end].fill(shade);
        start = end;
    }
    for note in scan.notes {
        let is_specification = note.kind == NoteKind::Specification;
        shades[note.range].fill(if is_specification {
            Shade::Specification
        } else {
            Shade::Keyword
        });
    }
    shades
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quote_in_a_character_or_a_comment_opens_no_string() {
        let shades = shades(&r#"let q='"'(* "" *)in"if"(*@ x *)"#.into());
        let letters: String = shades.iter().map(|it| b".ksc@"[*it as usize] as char).collect();
        assert_eq!(letters, "kkk...ssscccccccckkssss@@@@@@@@");
    }
}
