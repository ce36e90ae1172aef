//! Finds the marked pieces of generated text around one of Why3's positions.

use super::labels::Location;
use crate::compile::Generated;
use crate::source_map::{Origin, Proof, Site, TextPosition};

/// A generated file, indexed by position.
pub struct Sites<'a> {
    file: &'a Generated,
    line_starts: Vec<usize>,
    /// By start.
    sorted: Vec<&'a Site>,
}

impl<'a> Sites<'a> {
    pub fn new(file: &'a Generated) -> Sites<'a> {
        let breaks = file.text.match_indices('\n').map(|(offset, _)| offset + 1);
        let mut sorted: Vec<&Site> = file.map.sites.iter().collect();
        sorted.sort_by_key(|site| site.start);
        Sites { file, line_starts: std::iter::once(0).chain(breaks).collect(), sorted }
    }

    pub fn inside(&self, proof: &Proof) -> impl Iterator<Item = &'a Origin> {
        let first = self.sorted.partition_point(|site| site.start.line < proof.first_line);
        let sites = self.sorted.iter().skip(first);
        let last_line = proof.last_line;
        sites.take_while(move |site| site.start.line <= last_line).map(|site| &site.origin)
    }

    /// Innermost first: those that hold all of `location`, then those that hold its start.
    pub fn around(&self, location: &Location) -> Vec<&'a Origin> {
        let (start, end) = (self.offset(location.start), self.offset(location.end));
        // Why3 counts brackets as part of an expression, where a site may not.
        let text = self.file.text.get(start..end).unwrap_or_default();
        let start = start + text.len() - text.trim_start_matches(['(', ' ', '\n']).len();
        let end = end - (text.len() - text.trim_end_matches([')', ' ', '\n']).len());
        self.around_offsets(start, end)
    }

    /// The innermost site of the clause that carries this attribute.
    pub fn with_attribute(&self, attribute: &str) -> Option<&'a Origin> {
        let after = self.file.text.find(attribute)? + attribute.len();
        let rest = self.file.text.get(after..)?;
        let start = after + rest.len() - rest.trim_start().len();
        self.around_offsets(start, start).into_iter().next()
    }

    fn around_offsets(&self, start: usize, end: usize) -> Vec<&'a Origin> {
        let ranges = self.sorted.iter().map(|s| (self.offset(s.start), self.offset(s.end), *s));
        let mut found: Vec<_> =
            ranges.filter(|(from, to, _)| (*from..*to).contains(&start)).collect();
        found.sort_by_key(|(from, to, _)| (*to < end, to - from));
        found.into_iter().map(|(_, _, site)| &site.origin).collect()
    }

    fn offset(&self, position: TextPosition) -> usize {
        let line = self.line_starts.get((position.line as usize).saturating_sub(1));
        line.map_or(self.file.text.len(), |start| start + position.column as usize)
    }
}
