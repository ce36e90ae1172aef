//! The S-expressions of dune files.

const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

/// A byte offset, and a sentence.
pub type SyntaxError = (usize, &'static str);

impl Sexp {
    pub fn atom(&self) -> Option<&str> {
        match self {
            Sexp::Atom(atom) => Some(atom),
            Sexp::List(_) => None,
        }
    }

    /// The name and the rest of `(name rest...)`.
    pub fn form(&self) -> Option<(&str, &[Sexp])> {
        let Sexp::List(items) = self else { return None };
        let (head, rest) = items.split_first()?;
        Some((head.atom()?, rest))
    }
}

/// The rest of the first `(name rest...)` among `items`.
pub fn field<'a>(items: &'a [Sexp], name: &str) -> Option<&'a [Sexp]> {
    items.iter().filter_map(Sexp::form).find(|(head, _)| *head == name).map(|(_, rest)| rest)
}

pub fn atoms(items: &[Sexp]) -> impl DoubleEndedIterator<Item = &str> {
    items.iter().filter_map(Sexp::atom)
}

pub fn parse(text: &str) -> Result<Vec<Sexp>, SyntaxError> {
    let mut open: Vec<(usize, Vec<Sexp>)> = Vec::new();
    let mut items = Vec::new();
    let mut rest = text.char_indices().peekable();
    while let Some((at, first)) = rest.next() {
        match first {
            '(' if open.len() == MAX_DEPTH => return Err((at, "This list is nested too deeply.")),
            '(' => open.push((at, std::mem::take(&mut items))),
            ')' => {
                let (_, outer) = open.pop().ok_or((at, "This parenthesis closes nothing."))?;
                let list = std::mem::replace(&mut items, outer);
                items.push(Sexp::List(list));
            }
            ';' => while rest.next_if(|&(_, next)| next != '\n').is_some() {},
            // A string that runs to the end of its line.
            '"' if text[at..].starts_with("\"\\|") || text[at..].starts_with("\"\\>") => {
                while rest.next_if(|&(_, next)| next != '\n').is_some() {}
                items.push(Sexp::Atom(String::new()));
            }
            '"' => {
                let mut atom = String::new();
                loop {
                    match rest.next().ok_or((at, "This string is never closed."))?.1 {
                        '"' => break,
                        '\\' => atom.extend(rest.next().map(|(_, escaped)| escaped)),
                        other => atom.push(other),
                    }
                }
                items.push(Sexp::Atom(atom));
            }
            _ if first.is_whitespace() => {}
            _ => {
                let mut atom = String::from(first);
                let continues = |next: char| !next.is_whitespace() && !"();\"".contains(next);
                while let Some((_, next)) = rest.next_if(|&(_, next)| continues(next)) {
                    atom.push(next);
                }
                items.push(Sexp::Atom(atom));
            }
        }
    }
    match open.pop() {
        Some((at, _)) => Err((at, "This parenthesis is never closed.")),
        None => Ok(items),
    }
}
