//! Reads what `templates/compiler/read_names.ml` prints of one typed tree.
//!
//! Each line is a word and its fields, with tabs between:
//!
//! - `flags …`: those that the file was compiled with.
//! - `import UNIT DIGEST`: an interface that it was compiled against, or its own.
//! - `declared NAME PATH FORM UNIT FILE START END OWNER MEMBER`: see [`Declared`].
//! - `value`, `constructor` or `field`, then `START END DECLARATION TYPE…`: one use of a name.
//! - `bound START END TYPE…`: the pattern of a `let` at the top of a module.
//!
//! Declarations are numbered from 0. A type is `_`, `' N`, `. DECLARATION COUNT…`, `* COUNT…` or
//! `> LABEL 2…`, where a count is followed by that many types.

use crate::resolutions::{NameKind, Shape};
use std::ops::Range;

#[derive(Debug, Default)]
pub struct Facts {
    pub flags: Vec<String>,
    pub imports: Vec<(String, String)>,
    pub declarations: Vec<Declared>,
    pub choices: Vec<Choice>,
    pub bound: Vec<(Range<u32>, Shape<usize>)>,
}

/// A value, constructor, field or type as the compiler found it. Offsets count a file's bytes.
#[derive(Debug)]
pub struct Declared {
    pub name: String,
    /// As OCaml would print it.
    pub path: String,
    /// It is a type with no constructors or fields, so a signature may be hiding what it is.
    pub is_abstract: bool,
    /// The compilation unit whose text declares it.
    pub unit: String,
    /// The compiler's name for the file of `range`.
    pub file: String,
    /// Empty where the compiler kept none, as for another unit's exception.
    pub range: Range<u32>,
    /// The module in which it was found, and its path from there.
    pub owner: Option<(Owner, String)>,
}

#[derive(Debug, PartialEq)]
pub enum Owner {
    /// The module or the functor's parameter whose name starts at this offset of the same file.
    Binder(u32),
    Unit(String),
}

/// What the compiler chose for one name in the code.
#[derive(Debug)]
pub struct Choice {
    pub kind: NameKind,
    pub range: Range<u32>,
    pub declaration: usize,
    pub ty: Shape<usize>,
}

type Fields<'a> = std::str::Split<'a, char>;

impl Facts {
    /// The error is the first line that is not understood.
    pub fn parse(text: &str) -> Result<Facts, &str> {
        let mut facts = Facts::default();
        for line in text.lines() {
            facts.add(&mut line.split('\t')).ok_or(line)?;
        }
        Ok(facts)
    }

    fn add(&mut self, fields: &mut Fields) -> Option<()> {
        match fields.next()? {
            "flags" => self.flags.extend(fields.map(String::from)),
            "import" => self.imports.push((fields.next()?.into(), fields.next()?.into())),
            "declared" => self.declarations.push(declared(fields)?),
            "bound" => self.bound.push((range(fields)?, self.shape(fields)?)),
            word => {
                let kind = match word {
                    "value" => NameKind::Value,
                    "constructor" => NameKind::Constructor,
                    "field" => NameKind::Field,
                    _ => return None,
                };
                let (range, declaration) = (range(fields)?, self.declaration(fields)?);
                let ty = self.shape(fields)?;
                self.choices.push(Choice { kind, range, declaration, ty });
            }
        }
        Some(())
    }

    fn declaration(&self, fields: &mut Fields) -> Option<usize> {
        fields.next()?.parse().ok().filter(|&number| number < self.declarations.len())
    }

    fn shape(&self, fields: &mut Fields) -> Option<Shape<usize>> {
        Some(match fields.next()? {
            "_" => Shape::Unknown,
            "'" => Shape::Variable(fields.next()?.parse().ok()?),
            "." => Shape::Named(self.declaration(fields)?, self.shapes(fields)?),
            "*" => Shape::Tuple(self.shapes(fields)?),
            ">" => Shape::Arrow(fields.next()?.into(), self.shapes(fields)?.try_into().ok()?),
            _ => return None,
        })
    }

    fn shapes(&self, fields: &mut Fields) -> Option<Vec<Shape<usize>>> {
        (0..fields.next()?.parse().ok()?).map(|_: usize| self.shape(fields)).collect()
    }

    /// Whether the compiler was given the source as it is written, and its usual meaning.
    pub fn has_plain_flags(&self) -> bool {
        const CHANGING: [&str; 8] = [
            "-pp",
            "-ppx",
            "-args",
            "-args0",
            "-noassert",
            "-nolabels",
            "-unsafe",
            "-unsafe-string",
        ];
        !self.flags.iter().any(|flag| CHANGING.contains(&flag.split('=').next().unwrap_or(flag)))
    }
}

fn range(fields: &mut Fields) -> Option<Range<u32>> {
    Some(fields.next()?.parse().ok()?..fields.next()?.parse().ok()?)
}

fn declared(fields: &mut Fields) -> Option<Declared> {
    Some(Declared {
        name: fields.next()?.into(),
        path: fields.next()?.into(),
        is_abstract: fields.next()? == "abstract",
        unit: fields.next()?.into(),
        file: fields.next()?.into(),
        range: range(fields)?,
        owner: match (fields.next()?, fields.next()?.to_owned()) {
            ("", _) => None,
            (owner, member) => match owner.parse() {
                Ok(offset) => Some((Owner::Binder(offset), member)),
                Err(_) => Some((Owner::Unit(owner.into()), member)),
            },
        },
    })
}
