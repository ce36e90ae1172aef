//! The parts of an attribute, and the meaning of ours.

use super::ast::Attributes;
use super::scan;

/// `[@name payload]`
#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    /// How many `@` it has.
    pub level: usize,
    pub name: &'a str,
    /// From its first token to just before the closing bracket.
    pub payload: &'a str,
}

impl<'a> Attribute<'a> {
    /// Splits an attribute, given with its brackets.
    pub fn read(text: &'a str) -> Attribute<'a> {
        let inside = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or("");
        let after_signs = inside.trim_start_matches('@');
        let named = skip_layout(after_signs);
        let length = named.bytes().take_while(|&byte| scan::continues_word(byte) || byte == b'.');
        let (name, payload) = named.split_at(length.count());
        Attribute { level: inside.len() - after_signs.len(), name, payload: skip_layout(payload) }
    }

    pub fn is_ours(self) -> bool {
        matches!(self.name, "logic" | "ghost" | "lemma" | "trusted" | "whyml")
    }

    pub fn add_to(self, attributes: &mut Attributes) {
        match self.name {
            "logic" => attributes.logic = true,
            "ghost" => attributes.ghost = true,
            "lemma" => attributes.lemma = true,
            "trusted" => attributes.trusted = true,
            "whyml" => attributes.whyml = Some(self.payload.trim_end().trim_matches('"').into()),
            _ => {}
        }
    }
}

/// Skips white space and comments.
pub fn skip_layout(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match text.starts_with("(*").then(|| scan::comment_end(text.as_bytes(), 0)).flatten() {
            Some(end) => text = &text[end..],
            None => return text,
        }
    }
}
