//! Reads each goal's position and explanation from tasks printed in Why3's own syntax.

use crate::source_map::TextPosition;
use serde::{Deserialize, Serialize};

/// What Why3 says about one task.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// With `'` spelt `qt`, and perhaps digits added to make it unique.
    pub name: String,
    /// Where the declaration is named.
    pub declaration: Option<Location>,
    /// Where the obligation arises.
    pub location: Option<Location>,
    /// Such as `loop invariant init`.
    pub explanation: Option<String>,
    /// Without positions and attributes.
    pub formula: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Location {
    pub file: String,
    pub start: TextPosition,
    /// Before Why3 1.6 this is on the first line, with a column that may run past its end.
    pub end: TextPosition,
}

impl Label {
    /// Whether it is one obligation, rather than all those of a declaration or a local function.
    pub fn names_an_obligation(&self) -> bool {
        self.explanation.as_ref().is_some_and(|explanation| !explanation.starts_with("VC for"))
    }
}

/// Fails unless the task has exactly one goal.
pub fn read(task: &str) -> Option<Label> {
    let (_, goal) = task.split_once("\ngoal ")?;
    (!goal.contains("\ngoal ")).then(|| read_goal(goal))
}

fn read_goal(text: &str) -> Label {
    let text = text.split("\nend\n").next().unwrap_or(text);
    let (name, rest) = text.split_at(text.find([' ', '\n', ':']).unwrap_or(text.len()));
    let (declaration, _, rest) = read_marks(rest);
    let (location, explanation, mut rest) = read_marks(rest.strip_prefix(':').unwrap_or(rest));
    let mut formula = String::new();
    while !rest.is_empty() {
        let marks = [rest.find("#\""), rest.find("[@")];
        let (plain, marked) =
            rest.split_at(marks.into_iter().flatten().min().unwrap_or(rest.len()));
        formula.push_str(plain);
        let after = read_marks(marked).2;
        rest = if after.len() < marked.len() { after } else { "" };
    }
    Label { name: name.to_string(), declaration, location, explanation, formula }
}

/// Reads the positions and attributes at the start of `text`, and returns what follows.
fn read_marks(mut text: &str) -> (Option<Location>, Option<String>, &str) {
    let (mut location, mut explanation) = (None, None::<&str>);
    loop {
        text = text.trim_start();
        if let Some((attribute, rest)) = text.strip_prefix("[@").and_then(|t| t.split_once(']')) {
            // Ours say more than Why3's, whichever is printed first.
            if let Some(found) = attribute.strip_prefix("expl:")
                && explanation.is_none_or(|old| old == "precondition" || old.starts_with("VC for"))
            {
                explanation = Some(found);
            }
            text = rest;
        } else if let Some((found, rest)) = read_mark(text) {
            location = location.or(Some(found));
            text = rest;
        } else {
            return (location, explanation.map(String::from), text);
        }
    }
}

/// Reads `#"file" line start end#`, or `#"file" line start line end#` from Why3 1.6 on.
fn read_mark(text: &str) -> Option<(Location, &str)> {
    let (file, rest) = text.strip_prefix("#\"")?.split_once("\" ")?;
    let (numbers, rest) = rest.split_once('#')?;
    Some((Location::new(file, numbers)?, rest))
}

impl Location {
    /// Reads the first line of an error, such as `File "a.mlw", line 3, characters 4-9:`.
    pub fn of_error(line: &str) -> Option<(Location, &str)> {
        let (file, rest) = line.strip_prefix("File \"")?.split_once("\", line")?;
        let (numbers, rest) = rest.split_once(':').unwrap_or((rest, ""));
        Some((Location::new(file, numbers)?, rest))
    }

    fn new(file: &str, numbers: &str) -> Option<Location> {
        let numbers = numbers.split(|character: char| !character.is_ascii_digit());
        let numbers: Vec<u32> = numbers.filter_map(|number| number.parse().ok()).collect();
        let ((line, column), (end_line, end_column)) = match numbers[..] {
            [line, start, end] => ((line, start), (line, end)),
            [line, start, end_line, end] => ((line, start), (end_line, end)),
            _ => return None,
        };
        Some(Location {
            file: file.trim_start_matches("./").to_string(),
            start: TextPosition { line, column },
            end: TextPosition { line: end_line, column: end_column },
        })
    }
}
