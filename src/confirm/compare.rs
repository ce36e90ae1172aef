//! Compares what we took each name to mean with what the compiler chose.

use super::facts::{Choice, Declared, Facts, Owner};
use super::program::Program;
use crate::diagnostic::Diagnostic;
use crate::resolutions::{Identity, Item, Meaning, NameKind, Place, Shape, Use};
use crate::source::Span;
use rustc_hash::FxHashMap;

const HELP: &str = "The proofs would be about another program, so this code gets no verdict. If \
                    the compiler here is the one that builds it, please report this as a bug.";

/// One unit's code beside the compiler's reading of it.
pub struct Comparison<'a> {
    program: &'a Program<'a>,
    unit: usize,
    facts: &'a Facts,
    /// By name, in the order of their starts, and the longest first.
    choices: FxHashMap<(NameKind, &'a str), Vec<(Span, &'a Choice)>>,
    /// The patterns of the top-level definitions with their types, in the order of the text.
    bound: Vec<(Span, &'a Shape<usize>)>,
}

impl<'a> Comparison<'a> {
    pub fn new(program: &'a Program<'a>, unit: usize, facts: &'a Facts) -> Comparison<'a> {
        let mut choices: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut bound = Vec::new();
        if let Some(file) = &program.units[unit].files[0] {
            bound.extend(facts.bound.iter().map(|(range, ty)| (file.span(range), ty)));
            bound.sort_by_key(|(span, _)| *span);
            for choice in &facts.choices {
                let name = facts.declarations[choice.declaration].name.as_str();
                let entry = (file.span(&choice.range), choice);
                choices.entry((choice.kind, name)).or_default().push(entry);
            }
        }
        for all in choices.values_mut() {
            all.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        }
        Comparison { program, unit, facts, choices, bound }
    }

    /// The disagreements in one item. A wrong name gives wrong types to others, so types are
    /// reported only when all names agree, and then only the first.
    pub fn item(&self, item: &Item) -> Vec<Diagnostic> {
        let mut uses: Vec<&Use> = item.uses.iter().collect();
        uses.sort_by_key(|used| (used.span, used.kind, &used.name));
        let (mut names, mut types) = (Vec::new(), None);
        // Code is typed more than once where it is polymorphic, or serves several handlers. The
        // compiler's variable is then that of one of the copies.
        let is_same = |one: &&Use, other: &&Use| {
            (one.span, one.kind, &one.name) == (other.span, other.kind, &other.name)
        };
        for copies in uses.chunk_by(is_same) {
            let first = copies[0];
            let found = self.choices_at(first);
            let Some(&nearest) = found.first() else {
                // The compiler turns the standard `x |> f` into `f x`, and keeps any other.
                if !matches!(first.name.as_str(), "|>" | "@@") {
                    names.push(self.other_name(first, None));
                }
                continue;
            };
            let is_meant = |choice: &&Choice| copies.iter().any(|it| self.is_meant(it, choice));
            let meant: Vec<&Choice> = found.iter().copied().filter(is_meant).collect();
            let has_type = |used: &Use, choice: &Choice| {
                self.is_instance(&choice.ty, self.type_of(used), &mut FxHashMap::default())
            };
            if meant.is_empty() {
                names.push(self.other_name(first, Some(nearest)));
            } else if types.is_none() {
                let wrong = copies.iter().find(|used| !meant.iter().any(|it| has_type(used, it)));
                types = wrong.map(|used| self.other_type(used, meant[0]));
            }
        }
        if !names.is_empty() {
            return names;
        }
        let narrower = || item.types.iter().find_map(|(span, ty)| self.narrower_type(*span, *ty));
        types.or_else(narrower).into_iter().collect()
    }

    /// The disagreement, if the definition at `span` is more general for the compiler. Its proof
    /// would not cover all its callers.
    fn narrower_type(&self, span: Span, ty: usize) -> Option<Diagnostic> {
        let ours = &self.program.units[self.unit].resolutions.types[ty];
        let before = &self.bound[..self.bound.partition_point(|(it, _)| it.start < span.end)];
        let message = match before.last().filter(|(it, _)| it.end > span.start) {
            Some((_, theirs)) if self.covers(ours, theirs, &mut FxHashMap::default()) => {
                return None;
            }
            Some((_, theirs)) => format!(
                "iterproof gives this the type `{}`, but OCaml's compiler the more general `{}`.",
                show(ours, &|head| &head.path),
                show(theirs, &|head| &self.facts.declarations[*head].path)
            ),
            None => {
                let message = "OCaml's compiler finds no definition here.";
                return Some(Diagnostic::new(span, message).help(HELP));
            }
        };
        let help = "A proof would not cover all its callers. Write the types of its parameters.";
        Some(Diagnostic::new(span, message).help(help))
    }

    /// The compiler's innermost name around the start of ours, since it gives `a.(i)` the place of
    /// the whole expression. It places the parts of `[a; b]` in its own way, so any may be ours.
    fn choices_at(&self, used: &Use) -> Vec<&'a Choice> {
        let all = self.choices.get(&(used.kind, used.name.as_str())).map_or(&[][..], Vec::as_slice);
        let is_list = matches!(used.name.as_str(), "::" | "[]");
        let limit = if is_list { used.span.end } else { used.span.start + 1 };
        let before = all[..all.partition_point(|(span, _)| span.start < limit)].iter().rev();
        let around = before.filter(|(span, _)| span.end > used.span.start);
        around.map(|(_, choice)| *choice).take(if is_list { usize::MAX } else { 1 }).collect()
    }

    fn type_of(&self, used: &Use) -> &'a Shape<Meaning> {
        &self.program.units[self.unit].resolutions.types[used.ty]
    }

    fn is_meant(&self, used: &Use, choice: &Choice) -> bool {
        let declared = &self.facts.declarations[choice.declaration];
        // A type that we cannot read may repeat the members of one that we can.
        let has_same_type = || match (&choice.ty, self.type_of(used)) {
            (Shape::Named(head, _), Shape::Named(own, _)) if used.kind != NameKind::Value => {
                let head = &self.facts.declarations[*head];
                !head.is_abstract
                    && self.is_declared_by(NameKind::Type, own.identity, head) == Some(true)
            }
            _ => false,
        };
        self.is_declared_by(used.kind, used.meaning.identity, declared)
            .unwrap_or_else(has_same_type)
    }

    /// `None` if we know neither the declaration nor the module that it was found in.
    fn is_declared_by(&self, kind: NameKind, own: Identity, declared: &Declared) -> Option<bool> {
        let by_owner = self.program.owner_holds(self.unit, kind, declared, own);
        let identities = self.program.identities(self.unit, kind, declared);
        if by_owner == Some(false) || identities.is_empty() {
            return by_owner;
        }
        let is_linked = || self.program.declared_as(own).iter().any(|it| identities.contains(it));
        Some(identities.contains(&own) || is_linked())
    }

    /// Whether our type is an instance of the compiler's, which keeps local definitions
    /// polymorphic. Where ours has a variable, what we prove holds of any type.
    fn is_instance(
        &self,
        theirs: &Shape<usize>,
        ours: &'a Shape<Meaning>,
        variables: &mut FxHashMap<u32, &'a Shape<Meaning>>,
    ) -> bool {
        let (theirs, ours): (&[_], &[_]) = match (theirs, ours) {
            (Shape::Unknown, _) | (_, Shape::Unknown | Shape::Variable(_)) => return true,
            (Shape::Variable(number), _) => {
                return may_be_equal(variables.entry(*number).or_insert(ours), ours);
            }
            (Shape::Named(head, theirs), _) => {
                let (declared, kind) = (&self.facts.declarations[*head], NameKind::Type);
                let Shape::Named(Meaning { identity, .. }, ours) = ours else {
                    return may_hide_type(declared);
                };
                if may_hide_type(declared) {
                    let holds = self.program.owner_holds(self.unit, kind, declared, *identity);
                    return holds != Some(false);
                }
                if self.is_declared_by(kind, *identity, declared) != Some(true) {
                    return false;
                }
                (theirs, ours)
            }
            (Shape::Tuple(theirs), Shape::Tuple(ours)) => (theirs, ours),
            (Shape::Arrow(label, theirs), Shape::Arrow(own, ours)) if label == own => {
                (&**theirs, &**ours)
            }
            _ => return false,
        };
        theirs.len() == ours.len()
            && theirs.iter().zip(ours).all(|(it, ours)| self.is_instance(it, ours, variables))
    }

    /// Whether each variable of the compiler's type is a variable of ours, which stands for no
    /// other. Any other difference is left to the comparison of uses.
    fn covers(
        &self,
        ours: &Shape<Meaning>,
        theirs: &'a Shape<usize>,
        variables: &mut FxHashMap<u32, &'a Shape<usize>>,
    ) -> bool {
        let (ours, theirs): (&[_], &[_]) = match (ours, theirs) {
            (Shape::Unknown, _) | (_, Shape::Unknown) => return true,
            (Shape::Variable(number), _) => {
                let both = [*variables.entry(*number).or_insert(theirs), theirs];
                return both[0] == both[1]
                    || !both.iter().any(|it| matches!(it, Shape::Variable(_)));
            }
            (_, Shape::Variable(_)) => return false,
            (Shape::Named(_, ours), Shape::Named(head, theirs))
                if !may_hide_type(&self.facts.declarations[*head]) =>
            {
                (ours, theirs)
            }
            (Shape::Tuple(ours), Shape::Tuple(theirs)) => (ours, theirs),
            (Shape::Arrow(_, ours), Shape::Arrow(_, theirs)) => (&**ours, &**theirs),
            _ => return true,
        };
        ours.iter().zip(theirs).all(|(ours, theirs)| self.covers(ours, theirs, variables))
    }

    fn other_name(&self, used: &Use, choice: Option<&Choice>) -> Diagnostic {
        let program = self.program;
        let declared = choice.map(|choice| &self.facts.declarations[choice.declaration]);
        let ours = program.place_of(used.meaning.identity, &used.name);
        let theirs = declared.map(|declared| program.place_of_declared(self.unit, declared));
        let describe = |path: &str, place: &Option<Place>| match place {
            Some(place) => format!("`{path}`, defined {}", program.describe(place)),
            None => format!("the logical function `{path}`"),
        };
        let chosen = match declared {
            Some(declared) => format!("takes it for {}", describe(&declared.path, &theirs)),
            None => "finds no such name here".into(),
        };
        let own = describe(&used.meaning.path, &ours);
        let message =
            format!("iterproof takes `{}` for {own}, but OCaml's compiler {chosen}.", used.name);
        let mut error = Diagnostic::new(used.span, message).help(HELP);
        for (place, caption) in [(&ours, "iterproof's meaning"), (&theirs, "OCaml's meaning")] {
            if let (Some(Place::Source(span)), true) = (place, ours != theirs) {
                error = error.label(*span, caption);
            }
        }
        error
    }

    fn other_type(&self, used: &Use, choice: &Choice) -> Diagnostic {
        let ours = show(self.type_of(used), &|head| &head.path);
        let theirs = show(&choice.ty, &|head| &self.facts.declarations[*head].path);
        let message = format!(
            "iterproof uses `{}` at the type `{ours}`, but OCaml's compiler at `{theirs}`.",
            used.name
        );
        Diagnostic::new(used.span, message).help(HELP)
    }
}

/// We see through a signature that has no specification, where OCaml's type is abstract.
fn may_hide_type(declared: &Declared) -> bool {
    let is_standard = declared.unit == "Stdlib"
        || matches!(&declared.owner, Some((Owner::Unit(unit), _)) if unit.starts_with("Stdlib__"));
    declared.is_abstract && !is_standard
}

fn may_be_equal(one: &Shape<Meaning>, other: &Shape<Meaning>) -> bool {
    let all = |one: &[_], other: &[_]| {
        one.len() == other.len() && one.iter().zip(other).all(|(a, b)| may_be_equal(a, b))
    };
    match (one, other) {
        (Shape::Unknown | Shape::Variable(_), _) | (_, Shape::Unknown | Shape::Variable(_)) => true,
        (Shape::Named(a, one), Shape::Named(b, other)) => {
            a.identity == b.identity && all(one, other)
        }
        (Shape::Tuple(one), Shape::Tuple(other)) => all(one, other),
        (Shape::Arrow(a, one), Shape::Arrow(b, other)) => a == b && all(&**one, &**other),
        _ => false,
    }
}

fn show<'s, Head>(ty: &'s Shape<Head>, name: &dyn Fn(&'s Head) -> &'s str) -> String {
    let operand = |ty: &'s Shape<Head>| match ty {
        Shape::Tuple(_) | Shape::Arrow(..) => format!("({})", show(ty, name)),
        _ => show(ty, name),
    };
    let joined = |all: &'s [_], between| Vec::from_iter(all.iter().map(operand)).join(between);
    match ty {
        Shape::Unknown => "_".into(),
        Shape::Variable(number) => format!("'a{number}"),
        Shape::Named(head, arguments) => match arguments.len() {
            0 => name(head).into(),
            1 => format!("{} {}", joined(arguments, ""), name(head)),
            _ => format!("({}) {}", joined(arguments, ", "), name(head)),
        },
        Shape::Tuple(parts) => joined(parts, " * "),
        Shape::Arrow(label, parts) => {
            let colon = if label.is_empty() { "" } else { ":" };
            format!("{label}{colon}{} -> {}", operand(&parts[0]), show(&parts[1], name))
        }
    }
}
