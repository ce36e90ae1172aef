//! The files of `templates/`, embedded in the binary.

use include_dir::{Dir, include_dir};

static STDLIB: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates/stdlib");
static WHYML: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates/whyml");

/// A file of the standard library's contracts, or nothing if there is none of that name.
pub fn stdlib(name: &str) -> &'static str {
    STDLIB.get_file(name).and_then(|file| file.contents_utf8()).unwrap_or_default()
}

/// The names of the files of the standard library's contracts.
pub fn stdlib_files() -> impl Iterator<Item = &'static str> {
    stdlib("ORDER").lines().filter_map(|line| line.split(' ').next())
}

/// The name and text of each file of the WhyML library.
pub fn whyml() -> impl Iterator<Item = (&'static str, &'static str)> {
    WHYML.files().filter_map(|file| file.path().to_str().zip(file.contents_utf8()))
}
