//! Puts Why3's refusal of a file in OCaml's terms, at the OCaml line.

use super::labels::Location;
use super::sites::Sites;
use super::{Request, plan};
use crate::diagnostic::Diagnostic;
use crate::whyml::main_path;

const SEPARATE: &str = "Each mutable value must be reached by one name only. Pass distinct values, \
                        or copy one of them.";
const PURE: &str = "What a specification calls must be free of effects and must terminate.";

/// Words of Why3's message, our message, and the way out. The first that fits is used.
const TRANSLATIONS: [(&[&str], &str, &str); 11] = [
    (
        &["illegal alias", "is used twice"],
        "This gives one mutable value two names, which iterproof takes to be separate.",
        SEPARATE,
    ),
    (
        &["prohibits further usage"],
        "This stores or replaces a mutable value that is still used under another name.",
        "Use the value only through its new place afterwards, or store a copy.",
    ),
    (
        &["contains an alias", "mismatches regions"],
        "This shares a mutable value with an argument or a global value in a way that cannot be tracked.",
        SEPARATE,
    ),
    (
        &[
            "instantiates pure type variable",
            "non-pure type",
            "must have pure type",
            "has mutable components",
        ],
        "This puts a mutable value where changes to it cannot be tracked.",
        "Lists, recursive types, collections and exceptions can hold only immutable values.",
    ),
    (
        &["non-updatable component", "of the private type", "of the immutable type"],
        "This changes a value through a part of another whose changes cannot be tracked.",
        "Change the value directly, or through the functions of its type.",
    ),
    (
        &["may not terminate", "cannot prove termination"],
        "This must terminate, and nothing shows that it does.",
        "Add a `variant` to each loop and recursive function that it runs.",
    ),
    (
        &["cannot be used as pure"],
        "This function has effects or reads mutable state, so it cannot be used as a pure function.",
        PURE,
    ),
    (
        &["unlisted exception", "does not specify a post-condition", "uncaught local exception"],
        "This may raise an exception that the contract does not list.",
        "Catch it, or list it in a `raises` clause.",
    ),
    (
        &["unlisted write effect", "which is left out in the specification"],
        "This touches mutable state that the contract does not mention.",
        "List it in a `modifies` clause.",
    ),
    (
        &["ghost modification", "modifies the non-ghost"],
        "Ghost code changes a value that the program uses.",
        "Let ghost code and lemmas change only ghost values.",
    ),
    (
        &["must have monomorphic type"],
        "This module-level value is mutable, so it needs a single type.",
        "Add a type annotation with no type variable.",
    ),
];

pub fn diagnose(
    file: &plan::File,
    location: Option<&Location>,
    detail: &str,
    request: &Request,
) -> Diagnostic {
    // The fault may lie in a unit that this file uses.
    let culprit = location.and_then(|location| {
        let used = request.units.iter().find(|unit| main_path(unit.name) == location.file);
        let own = (file.path == location.file).then_some((file.unit, file.generated));
        Some((used.map(|unit| (unit, &unit.output.whyml)).or(own)?, location))
    });
    let span = culprit.map_or(plan::start_of(file.unit), |((unit, generated), location)| {
        let line = location.start.line;
        let distance =
            |first: u32, last: u32| first.saturating_sub(line) + line.saturating_sub(last);
        let proofs =
            generated.map.proofs.iter().map(|p| (distance(p.first_line, p.last_line), p.span));
        let sites = generated.map.sites.iter();
        let sites = sites.map(|site| (distance(site.start.line, site.end.line), site.origin.span));
        let nearest = proofs.chain(sites).min_by_key(|(distance, _)| *distance);
        let innermost = Sites::new(generated).around(location).first().map(|origin| origin.span);
        innermost.or(nearest.map(|(_, span)| span)).unwrap_or_else(|| plan::start_of(unit))
    });
    let words = detail.split_whitespace().collect::<Vec<_>>().join(" ");
    let lower = words.to_lowercase();
    let known = TRANSLATIONS.iter().find(|(signs, ..)| signs.iter().any(|s| lower.contains(s)));
    if let Some((_, message, help)) = known {
        return Diagnostic::new(span, *message).help(*help);
    }
    let place = match location {
        Some(found) => {
            format!("{}:{}", request.output.join(&found.file).display(), found.start.line)
        }
        None => request.output.join(&file.path).display().to_string(),
    };
    let message = "iterproof failed to translate this into something that Why3 accepts.";
    Diagnostic::new(span, message).help(format!(
        "This is a bug in iterproof; please report it. Marking the function `let[@trusted]` may \
         avoid it. At {place}: {words}"
    ))
}
