//! A project of one file, for tests.

use super::{Checked, Interface, ProjectModule, UnitSource, World};
use crate::source::SourceId;
use crate::syntax;
use std::sync::Arc;

pub struct OneFile;

impl World for OneFile {
    fn resolve(&self, _: &[String]) -> Option<ProjectModule> {
        None
    }
    fn interface(&self, _: &str) -> Option<Arc<Interface>> {
        None
    }
}

/// Types `source` as `main.ml`, which must have no errors.
#[track_caller]
pub fn check(source: &str) -> Checked {
    let id = SourceId::of("main.ml");
    let file = syntax::parse(id, &source.into(), syntax::FileKind::Implementation);
    let files = UnitSource {
        name: "main".into(),
        implementation: Some(&file),
        interface: None,
        opens: &[],
        belief: Default::default(),
    };
    let checked = super::check(&files, &OneFile);
    assert_eq!(checked.errors, [], "{source}");
    checked
}
