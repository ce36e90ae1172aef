//! Reads the README and the pages under `docs`, as far as the checks need Markdown.

use std::fs;
use std::path::{Path, PathBuf};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Page {
    /// From the repository's root.
    pub path: PathBuf,
    /// The lines outside the fenced blocks.
    pub prose: Vec<String>,
    pub blocks: Vec<Block>,
}

pub struct Block {
    /// The line of the opening fence.
    pub line: usize,
    /// The words after the opening fence.
    pub tags: Vec<String>,
    pub lines: Vec<String>,
}

pub fn all() -> Vec<Page> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let mut paths: Vec<_> =
        docs.map(|it| Path::new("docs").join(it.unwrap().file_name())).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "md"));
    paths.push("README.md".into());
    paths.sort();
    paths.iter().map(|path| Page::read(path)).collect()
}

impl Page {
    pub fn read(path: &Path) -> Page {
        Page::parse(path, &fs::read_to_string(Path::new(ROOT).join(path)).unwrap())
    }

    pub fn parse(path: &Path, text: &str) -> Page {
        let mut page = Page { path: path.into(), prose: Vec::new(), blocks: Vec::new() };
        let mut lines = text.lines().zip(1..);
        let fence = |line: &str| line.trim_start().strip_prefix("```").map(String::from);
        while let Some((text, line)) = lines.next() {
            let Some(tags) = fence(text) else {
                page.prose.push(text.into());
                continue;
            };
            let inside = lines.by_ref().map(|it| it.0).take_while(|it| fence(it).is_none());
            let tags = tags.split_whitespace().map(String::from).collect();
            page.blocks.push(Block { line, tags, lines: inside.map(String::from).collect() });
        }
        page
    }

    /// The targets of its links and images that are in the repository.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        let outside_code = self.prose.iter().flat_map(|line| line.split('`').step_by(2));
        let starts = outside_code.flat_map(|text| text.split("](").skip(1));
        starts.filter_map(|rest| rest.split(')').next()).filter(|target| !target.contains("://"))
    }

    /// The anchors that GitHub gives to its headings.
    pub fn anchors(&self) -> impl Iterator<Item = String> {
        self.prose.iter().filter(|line| line.starts_with('#')).map(|heading| {
            let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
            title.replace(|it: char| !it.is_alphanumeric() && it != '-' && it != '_', "")
        })
    }
}
