//! Names that WhyML and the provers accept, and the `use` lines that qualify them.
//!
//! A symbol's name has no `'`. So a reserved word followed by `'`, and a name derived from another
//! with `'_`, clash with nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::fmt::Write;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

const WHYML_WORDS: &str = "abstract absurd alias any as assert assume at axiom begin break by \
    check clone coinductive constant continue diverges do done downto else end ensures epsilon \
    exception exists export false float for forall fun function ghost goal if import in inductive \
    invariant label lemma let match meta module mutable not old partial predicate private pure \
    raise raises range reads rec ref requires result return returns scope so then theory to true \
    try type use val variant while with writes bool int real string unit True False";

/// Words of a prover's input language that some release of Why3 writes as they are.
const PROVER_WORDS: &str = "xor of ac case_split cut extends rewriting check_sat check_valid is \
    comprehension mkTuple tupSel include lambda eqrange iand";

/// The files and folders of Why3's own library, which it refuses to tell from ours.
const WHY3_LIBRARY: &str = "algebra array bag bintree bool bv byte_string cursor debug exn \
    floating_point fmap for_drivers function graph hashtbl ieee_float int io list map matrix \
    microc null number ocaml option pigeon pqueue python queue random real ref regexp relations \
    seq set stack string tptp tree ufloat why3 witness coma mach/array mach/bv mach/c mach/float \
    mach/fxp mach/int mach/matrix mach/onetime mach/peano mach/tagset mach/list";

const CURSOR_SUFFIX: &str = "_cursor";

static RESERVED: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| WHYML_WORDS.split(' ').chain(PROVER_WORDS.split(' ')).collect());

/// The path, under the output folder and without `.mlw`, of the WhyML for a unit. It is the unit's
/// own name unless Why3's library has a file of that name: `stack` gives `stack.ml`.
fn file_stem(unit: &str) -> Cow<'_, str> {
    if WHY3_LIBRARY.split(' ').any(|taken| taken.eq_ignore_ascii_case(unit)) {
        Cow::Owned(format!("{unit}.ml"))
    } else {
        Cow::Borrowed(unit)
    }
}

/// The path of a unit's WhyML under the output folder.
pub fn main_path(unit: &str) -> String {
    format!("{}.mlw", file_stem(unit))
}

/// The same for its probes.
pub fn probe_path(unit: &str) -> String {
    format!("_probes/{unit}.mlw")
}

/// The name of a declaration, as the module being written refers to it.
#[derive(Clone, PartialEq)]
pub struct Name {
    pub(super) qualifier: Option<Rc<str>>,
    pub(super) text: Rc<str>,
}

/// Constructors and exceptions start with a capital, and nothing else does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Lower,
    Upper,
}

/// What the scope of an iterator declares.
#[derive(Clone, Copy)]
pub enum CursorMember {
    Permitted,
    Complete,
    Create,
    HasNext,
    Next,
    Finish,
}

/// In the order of [`CursorMember`]. No other global has one of these names, which a scope hides.
const CURSOR_MEMBERS: [&str; 6] = ["permitted", "complete", "create", "has_next", "next", "finish"];

impl From<CursorMember> for Name {
    fn from(member: CursorMember) -> Name {
        Name { qualifier: None, text: CURSOR_MEMBERS[member as usize].into() }
    }
}

impl Name {
    /// For a symbol's name.
    pub fn new(name: &str, case: Case) -> Name {
        let mut text = identifier(name, case);
        if is_reserved(&text) || CURSOR_MEMBERS.contains(&&*text) {
            text.push('\'');
        }
        Name { qualifier: None, text: text.into() }
    }

    /// For something generated on behalf of the symbol called `name`, such as its size function.
    pub fn derived(name: &str, case: Case, purpose: &str) -> Name {
        Name { qualifier: None, text: format!("{}'_{purpose}", identifier(name, case)).into() }
    }

    /// For the scope of the iterator called `name`.
    pub fn cursor_scope(name: &str) -> Name {
        Name { qualifier: None, text: (identifier(name, Case::Upper) + CURSOR_SUFFIX).into() }
    }

    /// `member` of the scope that this names.
    pub fn member(&self, member: CursorMember) -> Name {
        let qualifier = match &self.qualifier {
            Some(module) => format!("{module}.{}", self.text).into(),
            None => self.text.clone(),
        };
        Name { qualifier: Some(qualifier), ..member.into() }
    }
}

fn is_reserved(word: &str) -> bool {
    RESERVED.contains(word)
        || word.strip_prefix("Tuple").or(word.strip_prefix("tuple")).is_some_and(|arity| {
            !arity.is_empty() && arity.bytes().all(|byte| byte.is_ascii_digit())
        })
}

fn identifier(name: &str, case: Case) -> String {
    // Most names need nothing replaced.
    let mut text = match name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        true => name.to_owned(),
        false => name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_"),
    };
    if !text.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        text.insert(0, 'x');
    }
    match case {
        Case::Lower => text[..1].make_ascii_lowercase(),
        Case::Upper => text[..1].make_ascii_uppercase(),
    }
    text
}

/// What to call a local variable, before it is told apart from others by `'` and a number.
pub(super) fn local_base(name: &str, mentioned: bool) -> String {
    let stem = name.trim_end_matches('\'');
    let mut text = identifier(stem.trim_start_matches('_'), Case::Lower);
    text.push_str(&name[stem.len()..]);
    if !mentioned {
        text.insert(0, '_');
    } else if is_reserved(&text) {
        text.push('\'');
    }
    text
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    Theory(Arc<str>),
    /// With no unit, a module of the same file.
    Section(Option<Arc<str>>, Arc<str>),
}

/// The modules that one module uses, each under an alias of its own.
#[derive(Default)]
pub struct Imports {
    aliases: FxHashMap<Source, Rc<str>>,
    taken: FxHashSet<Rc<str>>,
    in_order: Vec<(Source, Rc<str>)>,
}

impl Imports {
    /// The exact `name` in a module of our WhyML library.
    pub fn theory(&mut self, theory: &str, name: &str) -> Name {
        Name { qualifier: Some(self.alias(Source::Theory(theory.into()))), text: name.into() }
    }

    /// `name` in a section of another file, or of this one when there is no unit.
    pub fn section(&mut self, unit: Option<&Arc<str>>, section: &Arc<str>, name: Name) -> Name {
        let alias = self.alias(Source::Section(unit.cloned(), section.clone()));
        Name { qualifier: Some(alias), ..name }
    }

    /// Brings in the facts of a section.
    pub fn follow(&mut self, unit: Option<&Arc<str>>, section: &Arc<str>) {
        self.alias(Source::Section(unit.cloned(), section.clone()));
    }

    /// The other files that are used.
    pub fn units(&self) -> impl Iterator<Item = &Arc<str>> {
        self.in_order.iter().filter_map(|(source, _)| match source {
            Source::Section(unit, _) => unit.as_ref(),
            Source::Theory(_) => None,
        })
    }

    fn alias(&mut self, source: Source) -> Rc<str> {
        if let Some(alias) = self.aliases.get(&source) {
            return alias.clone();
        }
        let wanted = match &source {
            Source::Theory(name) | Source::Section(None, name) => name.to_string(),
            Source::Section(Some(unit), section) => {
                let file = unit.rsplit('/').next().unwrap_or(unit);
                let file = identifier(file, Case::Upper);
                if file == **section { file } else { format!("{file}_{section}") }
            }
        };
        let mut alias = wanted.clone();
        let mut attempt = 1;
        while self.taken.contains(&*alias) || alias.ends_with(CURSOR_SUFFIX) || alias == "Int" {
            attempt += 1;
            alias = format!("{wanted}'{attempt}");
        }
        let alias: Rc<str> = alias.into();
        self.taken.insert(alias.clone());
        self.aliases.insert(source.clone(), alias.clone());
        self.in_order.push((source, alias.clone()));
        alias
    }

    /// What follows `use` on each line: the library first, then the sections.
    pub(super) fn lines(&self) -> Vec<String> {
        let (mut theories, mut sections) = (Vec::new(), Vec::new());
        for (source, alias) in &self.in_order {
            match source {
                Source::Theory(name) => {
                    theories.push(format!("_iterproof.{}.{name} as {alias}", name.to_lowercase()));
                }
                Source::Section(None, name) => sections.push(format!("{name} as {alias}")),
                Source::Section(Some(unit), name) => {
                    let path: Vec<_> = file_stem(unit).split('/').map(path_component).collect();
                    sections.push(format!("{}.{name} as {alias}", path.join(".")));
                }
            }
        }
        theories.sort();
        [vec!["int.Int".into()], theories, sections].concat()
    }
}

/// A folder or file in a `use`: a string literal unless it is a plain identifier.
fn path_component(name: &str) -> String {
    if identifier(name, Case::Lower) == name && !RESERVED.contains(name) {
        return name.into();
    }
    let mut text = String::from('"');
    for byte in name.bytes() {
        if (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte) {
            text.push(byte.into());
        } else {
            let _ = write!(text, "\\{byte:03}");
        }
    }
    text + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reserved_words_are_escaped() {
        let lower = |name| Name::new(name, Case::Lower).text.to_string();
        assert_eq!(["xor", "Val", "Total", "next"].map(lower), ["xor'", "val'", "total", "next'"]);
        assert_eq!(&*Name::new("tuple2", Case::Upper).text, "Tuple2'");
        let local = |name| local_base(name, true);
        assert_eq!(
            ["result", "acc'", "a'b", "_", "é"].map(local),
            ["result'", "acc'", "a_b", "x", "x_"]
        );
        assert_eq!(local_base("rest", false), "_rest");
    }

    #[test]
    fn any_path_can_be_used_and_aliases_differ() {
        let mut imports = Imports::default();
        for unit in ["my lib/type/a-b", "é/a_b", "q\"/Seq", "stack"] {
            imports.follow(Some(&unit.into()), &"Seq".into());
        }
        imports.theory("Seq", "seq");
        let expected = [
            "int.Int",
            "_iterproof.seq.Seq as Seq'2",
            r#""my lib"."type"."a-b".Seq as A_b_Seq"#,
            r#""\195\169".a_b.Seq as A_b_Seq'2"#,
            r#""q\034"."Seq".Seq as Seq"#,
            r#""stack.ml".Seq as Stack_Seq"#,
        ];
        assert_eq!(imports.lines(), expected);
    }
}
