//! The specifications and attributes of a file, waiting for their owners.
//!
//! The specifications between two tokens of code make one stream. Each owner reads its part from
//! the front (a call its clause, then a binding its contract, then a structure its declarations),
//! and whatever nobody reads is an error.

use super::Text;
use super::ast::Attributes;
use super::attribute::{Attribute, skip_layout};
use super::gospel::Parser;
use super::scan::{self, Note, NoteKind, Scan};
use super::spec::IterationClause;
use crate::diagnostic::Diagnostic;
use crate::source::{SourceId, Span};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

pub struct Annotations<'a> {
    /// By anchor, in order.
    streams: Vec<(u32, Parser<'a>)>,
    attributes: Vec<(u32, Attribute<'a>)>,
    /// The anchors of our own attributes, in order.
    ours: Vec<u32>,
    /// For each place where a call could end, the stream that starts with its clause.
    call_ends: FxHashMap<u32, usize>,
    /// How many times an owner has read something.
    pub reads: usize,
    last_read: Span,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Annotations<'a> {
    pub fn new(source: SourceId, text: &'a Text, scan: &Scan) -> Annotations<'a> {
        let mut annotations = Annotations {
            streams: Vec::new(),
            attributes: Vec::new(),
            ours: Vec::new(),
            call_ends: FxHashMap::default(),
            reads: 0,
            last_read: Span::default(),
            errors: Vec::new(),
        };
        scan.notes.iter().for_each(|note| annotations.add(source, text, note));
        annotations.find_call_ends(&scan.code);
        annotations
    }

    fn add(&mut self, source: SourceId, text: &'a Text, note: &Note) {
        let anchor = note.anchor as u32;
        let whole = &text.as_str()[note.range.clone()];
        let span = Span { source, start: note.range.start as u32, end: note.range.end as u32 };
        let (start, content) = match note.kind {
            NoteKind::Specification => (3, whole[3..whole.len() - 2].into()),
            NoteKind::Attribute => {
                let attribute = Attribute::read(whole);
                if attribute.name != "gospel" {
                    self.ours.extend(attribute.is_ours().then_some(anchor));
                    return self.attributes.push((anchor, attribute));
                }
                let Some((start, content)) = gospel_payload(attribute.payload) else {
                    let message = "This `gospel` attribute does not hold one plain string.";
                    let help = "Write the specification between `{|` and `|}`, or in `(*@ … *)`.";
                    return self.errors.push(Diagnostic::new(span, message).help(help));
                };
                (whole.len() - 1 - attribute.payload.len() + start, content)
            }
        };
        if self.streams.last().is_none_or(|(last, _)| *last != anchor) {
            self.streams.push((anchor, Parser::new(source, text)));
        }
        if let Some((_, stream)) = self.streams.last_mut() {
            stream.append(&content, note.range.start + start, span);
        }
    }

    /// A clause may be apart from its call by closing parentheses, `end` and a semicolon.
    fn find_call_ends(&mut self, code: &str) {
        for (index, (anchor, stream)) in self.streams.iter().enumerate() {
            if !stream.at_call_clause() {
                continue;
            }
            let mut before = code.get(..*anchor as usize).unwrap_or("");
            while *self.call_ends.entry(before.len() as u32).or_insert(index) == index {
                let word = before.strip_suffix("end");
                let word =
                    word.filter(|rest| !rest.bytes().last().is_some_and(scan::continues_word));
                let Some(rest) = before.strip_suffix([')', ';']).or(word) else { break };
                before = rest.trim_ascii_end();
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.streams.is_empty() && self.ours.is_empty() && self.errors.is_empty()
    }

    /// Lets an owner read from the specifications that follow the token ending at `anchor`.
    pub fn read<T>(&mut self, anchor: u32, read: impl FnOnce(&mut Parser<'a>) -> T) -> Option<T> {
        let index = self.streams.binary_search_by_key(&anchor, |(anchor, _)| *anchor).ok()?;
        Some(self.read_stream(index, read))
    }

    /// The clause of the call that ends at `end`. The first call to ask gets it.
    pub fn call_clause(&mut self, end: u32) -> Option<IterationClause> {
        let index = *self.call_ends.get(&end)?;
        self.read_stream(index, Parser::call_clause)
    }

    fn read_stream<T>(&mut self, index: usize, read: impl FnOnce(&mut Parser<'a>) -> T) -> T {
        let stream = &mut self.streams[index].1;
        let (before, place) = (stream.progress(), stream.rest_of_comment());
        let result = read(stream);
        if stream.progress() != before {
            self.reads += 1;
            self.last_read = place;
        }
        self.errors.append(&mut stream.errors);
        result
    }

    /// Gives up the specifications in and on something unreadable, and returns the place of one if
    /// there was any. `reads` is the count from before the attempt to read it.
    pub fn abandon(&mut self, anchors: RangeInclusive<u32>, reads: usize) -> Option<Span> {
        let mut place = (self.reads != reads).then_some(self.last_read);
        let first = self.streams.partition_point(|(anchor, _)| anchor < anchors.start());
        let inside = self.streams[first..].iter_mut();
        for (_, stream) in inside.take_while(|(anchor, _)| anchors.contains(anchor)) {
            if !stream.is_finished() {
                place = place.or(Some(stream.rest_of_comment()));
                stream.skip_all();
                self.reads += 1;
            }
        }
        place
    }

    pub fn has_our_attribute(&self, anchors: RangeInclusive<u32>) -> bool {
        let first = self.ours.partition_point(|anchor| anchor < anchors.start());
        self.ours.get(first).is_some_and(|anchor| anchors.contains(anchor))
    }

    /// The attributes that follow the token ending at `anchor`.
    pub fn attributes_at(&self, anchor: u32) -> impl Iterator<Item = Attribute<'a>> {
        let first = self.attributes.partition_point(|(other, _)| *other < anchor);
        let here = self.attributes[first..].iter().take_while(move |(other, _)| *other == anchor);
        here.map(|(_, attribute)| *attribute)
    }

    /// Ours among the `[@…]` after a definition's keywords and the `[@@…]` after its end.
    pub fn attributes_of(&self, keywords: impl Iterator<Item = u32>, end: u32) -> Attributes {
        let mut attributes = Attributes::default();
        let leading = keywords.flat_map(|anchor| self.attributes_at(anchor));
        let trailing = self.attributes_at(end).filter(|attribute| attribute.level == 2);
        leading.chain(trailing).for_each(|attribute| attribute.add_to(&mut attributes));
        attributes
    }

    /// All errors, with one for each specification that found no owner.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        for (_, mut stream) in self.streams {
            while !stream.is_finished() {
                stream.reject_stray();
            }
            self.errors.append(&mut stream.errors);
        }
        self.errors
    }
}

/// Where the text of a `gospel` attribute starts in its payload, and that text with escapes
/// replaced by as many characters, so that positions hold.
pub fn gospel_payload(payload: &str) -> Option<(usize, std::borrow::Cow<'_, str>)> {
    let bytes = payload.as_bytes();
    let (start, content, end) = match bytes {
        [b'"', ..] => {
            let end = scan::string_end(bytes, 0)?;
            (1, without_escapes(&payload[1..end - 1])?.into(), end)
        }
        [b'{', ..] => {
            let (delimiter, start) = scan::quoted_opening(bytes, 0)?;
            let end = scan::quoted_end(bytes, delimiter, start)?;
            (start, payload[start..end - delimiter.len() - 2].into(), end)
        }
        _ => return None,
    };
    // Attributes may follow the string; each is a note of its own.
    let rest = skip_layout(&payload[end..]).trim_end();
    let is_alone = rest.is_empty() || (rest.starts_with("[@") && rest.ends_with(']'));
    is_alone.then_some((start, content))
}

fn without_escapes(mut rest: &str) -> Option<String> {
    let mut plain = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        plain.push_str(match after.as_bytes() {
            [b'\\', b'/', ..] => " \\",
            [b'\\', ..] if before.ends_with('/') => "\\ ",
            [b'n' | b't' | b' ' | b'\r' | b'\n', ..] => "  ",
            _ => return None,
        });
        rest = &after[1..];
    }
    Some(plain + rest)
}
