//! Lists the names of modules and module types in a file, whether or not we can read what is
//! around them.

use crate::source::{SourceId, Span};
use crate::syntax::ast::{ModuleUse, Path};
use crate::syntax::concrete::{ERROR, Node, Tree};
use crate::syntax::scan;
use crate::syntax::text::has_module_keyword;
use rustc_hash::FxHashSet;

/// In the order of the text.
pub fn module_uses(source: SourceId, code: &str, tree: &Tree) -> Vec<ModuleUse> {
    if !has_module_keyword(code) {
        return Vec::new();
    }
    let text = |node: Node| code.get(node.start as usize..node.end as usize).unwrap_or("");
    let (mut bound, mut found) = (FxHashSet::default(), Vec::new());
    for node in tree.descendants(tree.root) {
        let span = Span { source, start: node.start, end: node.end };
        match node.kind {
            "module_name" => drop(bound.insert(text(node))),
            "module_path" | "extended_module_path" => found.push((text(node), span, false)),
            "module_type_path" => found.push((text(node), span, true)),
            // Nothing tells what a name is among the tokens of a syntax error.
            ERROR if has_module_keyword(text(node)) => {
                let paths = text(node).split(|it: char| it != '.' && !scan::is_word_character(it));
                for path in paths.filter(|path| path.starts_with(char::is_uppercase)) {
                    found.extend([false, true].map(|is_type| (path, span, is_type)));
                }
            }
            _ => {}
        }
    }
    let module_use = |(written, span, is_type): (&str, Span, bool)| {
        let mut modules: Vec<String> = scan::words(written).map(String::from).collect();
        let may_be_local = bound.contains(modules.first()?.as_str());
        let name = modules.pop()?;
        Some(ModuleUse { path: Path { modules, name, span }, is_type, may_be_local })
    };
    found.into_iter().filter_map(module_use).collect()
}
