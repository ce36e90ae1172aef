//! One problem as text: with source lines for people, or in the OCaml compiler's form for editors.

use super::{Sources, count, printable, some_of};
use crate::project::{Problem, SourceFile, dune_source_root, working_folder};
use crate::source::Span;
use crate::syntax::Text;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};
use std::fmt::Write;
use std::ops::Range;

/// A longer span is shown by its first line.
const MAX_SPAN_LINES: usize = 6;
/// A longer line is not shown.
const MAX_LINE_BYTES: usize = 500;
/// Labels this close share one excerpt.
const NEAR_LINES: u32 = 2;

/// The message, with a count of the other places that have the same cause.
fn message(sources: &Sources, problem: &Problem) -> String {
    let others = problem.place.iter().flat_map(|place| &place.others);
    let others = others.map(|(file, span)| sources.locate(*span, file));
    let others: Vec<_> = others.map(|at| format!("{}:{}", at.file, at.line)).collect();
    if others.is_empty() {
        return problem.message.clone();
    }
    let more = count(others.len(), "more place");
    format!("{}\nThe same cause stops {more}: {}.", problem.message, some_of(&others))
}

pub fn human(sources: &Sources, problem: &Problem, has_color: bool) -> String {
    let mut theme = GraphicalTheme::unicode_nocolor();
    if has_color {
        theme.styles = miette::ThemeStyles::ansi();
    }
    // Wrapping could split a `file.ml:3` that a script looks for.
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut diagnostic = MietteDiagnostic::new(printable(&message(sources, problem)));
    diagnostic.help = problem.help.as_deref().map(printable);
    let mut shown = String::new();
    let Some(place) = &problem.place else {
        let _ = handler.render_report(&mut shown, &diagnostic);
        return shown + "\n";
    };
    let (file, span) = sources.place(place.span, &place.file);
    let text = sources.text(file);
    let lines = |span: Span| {
        let range = shown_range(text.as_str(), span);
        text.position(range.start as u32).line..text.position(range.end as u32).line
    };
    // The first excerpt's header must name the error's own line, so far labels come after it.
    let own = lines(span);
    let (near, far): (Vec<_>, Vec<_>) = place.labels.iter().cloned().partition(|(label, _)| {
        label.source == span.source
            && lines(*label).start <= own.end + NEAR_LINES
            && own.start <= lines(*label).end + NEAR_LINES
    });
    excerpt(&handler, &mut shown, diagnostic, (file, &text), span, &near);
    for (label, caption) in far {
        let Some(file) = sources.file(label) else { continue };
        let note = MietteDiagnostic::new(printable(&caption)).with_severity(Severity::Advice);
        excerpt(&handler, &mut shown, note, (file, &sources.text(file)), label, &[]);
    }
    shown + "\n"
}

fn excerpt(
    handler: &GraphicalReportHandler,
    shown: &mut String,
    mut diagnostic: MietteDiagnostic,
    (file, text): (&SourceFile, &Text),
    span: Span,
    labels: &[(Span, String)],
) {
    let whole = text.as_str();
    let caption = labels.iter().find(|(label, _)| *label == span).map(|(_, caption)| caption);
    let others = labels.iter().filter(|(label, _)| *label != span);
    let marks = std::iter::once((span, caption)).chain(others.map(|(at, text)| (*at, Some(text))));
    let marks: Vec<_> = marks.map(|(at, caption)| (shown_range(whole, at), caption)).collect();
    // Only these lines go to miette, which reads its source from the start for every label.
    let first = marks.iter().map(|(range, _)| range.start).min().unwrap_or(0);
    let last = marks.iter().map(|(range, _)| range.end).max().unwrap_or(0);
    let start = whole[..first].rmatch_indices('\n').nth(1).map_or(0, |(at, _)| at + 1);
    let end = whole[last..].match_indices('\n').nth(1).map_or(whole.len(), |(at, _)| last + at + 1);
    let position = text.position(span.start);
    let lines = &whole[start..end];
    if lines.trim().is_empty() || lines.lines().any(|line| line.len() > MAX_LINE_BYTES) {
        let place = format!("\nat {}:{}:{}", printable(&file.name), position.line, position.column);
        diagnostic.message.push_str(&place);
        let _ = handler.render_report(shown, &diagnostic);
        return;
    }
    let marks = marks.into_iter().enumerate().map(|(index, (range, caption))| {
        let range = SourceSpan::from(range.start - start..range.end - start);
        let caption = caption.map(|caption| printable(caption));
        match index {
            0 => LabeledSpan::new_primary_with_span(caption, range),
            _ => LabeledSpan::new_with_span(caption, range),
        }
    });
    let window = Window {
        name: printable(&file.name),
        text: printable(lines),
        lines_before: text.position(start as u32).line as usize - 1,
    };
    let report = miette::Report::new(diagnostic.with_labels(marks)).with_source_code(window);
    let _ = handler.render_report(shown, report.as_ref());
}

/// The part of a span that is underlined. The file may have changed since the span was made.
fn shown_range(text: &str, span: Span) -> Range<usize> {
    let start = text.floor_char_boundary(span.start as usize);
    let inside = text[start..text.floor_char_boundary(span.end as usize).max(start)].trim_end();
    let is_long = inside.lines().nth(MAX_SPAN_LINES).is_some();
    let inside = if is_long { inside.lines().next().unwrap_or_default() } else { inside };
    start..start + inside.len()
}

/// Some lines of a file.
struct Window {
    name: String,
    text: String,
    lines_before: usize,
}

impl SourceCode for Window {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let contents = self.text.as_str().read_span(span, before, after)?;
        // Miette counts bytes, and editors count characters.
        let up_to = self.text.get(..contents.span().offset()).unwrap_or_default();
        let column = up_to.chars().rev().take_while(|&character| character != '\n').count();
        let (data, span) = (contents.data(), *contents.span());
        let line = self.lines_before + contents.line();
        // Miette compares this with a line of the whole file to see whether excerpts overlap.
        let line_count = usize::MAX / 2;
        let name = self.name.clone();
        Ok(Box::new(MietteSpanContents::new_named(name, data, span, line, column, line_count)))
    }
}

pub fn ocaml(sources: &Sources, problem: &Problem) -> String {
    let mut shown = String::new();
    if let Some(place) = &problem.place {
        let (file, span) = sources.place(place.span, &place.file);
        shown += &ocaml_place(sources, file, span);
    }
    let indented = |text: &str| text.replace('\n', "\n       ");
    let _ = writeln!(shown, "Error: {}", indented(&message(sources, problem)));
    if let Some(help) = &problem.help {
        let _ = writeln!(shown, "Hint: {}", indented(help));
    }
    if let Some(place) = &problem.place {
        for (label, caption) in place.labels.iter().filter(|(label, _)| *label != place.span) {
            if let Some(file) = sources.file(*label) {
                let _ = writeln!(shown, "{}  {caption}", ocaml_place(sources, file, *label));
            }
        }
    }
    for (file, span) in problem.place.iter().flat_map(|place| &place.others) {
        let (file, span) = sources.place(*span, file);
        let _ = writeln!(shown, "{}  the same cause", ocaml_place(sources, file, span));
    }
    printable(&shown)
}

fn ocaml_place(sources: &Sources, file: &SourceFile, span: Span) -> String {
    let text = sources.text(file);
    let (start, end) = (text.position(span.start), text.position(span.end.max(span.start)));
    let lines = match start.line == end.line {
        true => format!("line {}", start.line),
        false => format!("lines {}-{}", start.line, end.line),
    };
    // An editor looks for the file from the folder where it ran the command.
    let folder = dune_source_root().unwrap_or(working_folder().unwrap_or_default());
    let path = file.path.strip_prefix(folder).unwrap_or(&file.path).display();
    format!("File \"{path}\", {lines}, characters {}-{}:\n", start.byte_column, end.byte_column)
}
