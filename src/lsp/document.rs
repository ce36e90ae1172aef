//! One version of an open file.

use super::lines::{BYTE_ORDER_MARK, Encoding, Lines};
use crate::project::{Buffers, MANIFEST, Problem, Project, SourceFile, folder_with};
use crate::syntax;
use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    /// With no symbolic link in its folder.
    pub path: PathBuf,
    /// With none at all.
    pub real: PathBuf,
    pub version: i32,
    pub lines: Lines,
    /// What saving it would write. A string's length depends on the encoding.
    pub bytes: Arc<[u8]>,
    /// An edit could not be read, so the editor may hold another text.
    pub is_lost: bool,
}

pub type Documents = Vec<Arc<Document>>;

impl Document {
    /// `None` unless it is an OCaml file in a folder that exists.
    pub fn open(uri: Uri, version: i32, text: &str, encoding: Encoding) -> Option<Document> {
        let given = path_of(&uri)?;
        given.extension().filter(|&ending| ending == "ml" || ending == "mli")?;
        let path = given.parent()?.canonicalize().ok()?.join(given.file_name()?);
        let (real, lines, bytes) = (path.clone(), Lines::new(text, encoding), Arc::from([]));
        Some(Document { uri, path, real, version, lines, bytes, is_lost: false }.refreshed())
    }

    pub fn edited(&self, version: i32, changes: &[TextDocumentContentChangeEvent]) -> Document {
        let (mut lines, mut is_lost) = (self.lines.clone(), self.is_lost);
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let Some(range) = range else {
                (lines, is_lost) = (Lines::new(text, lines.encoding), false);
                continue;
            };
            let (start, end) = (lines.offset(range.start), lines.offset(range.end));
            is_lost |= start > end;
            let mark = String::from_iter(lines.has_mark.then_some(BYTE_ORDER_MARK));
            let whole = [&mark, &lines.text[..start], text, &lines.text[end..]].concat();
            lines = Lines::new(&whole, lines.encoding);
        }
        Document { version, lines, is_lost, ..self.clone() }.refreshed()
    }

    /// Looks again at the file on disk, whose encoding an editor keeps for as long as it can.
    pub fn refreshed(self) -> Document {
        let real = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        let saved = self.saved().unwrap_or_default();
        let mark = BYTE_ORDER_MARK.to_string().into_bytes();
        let mark = if self.lines.has_mark || saved.starts_with(&mark) { mark } else { Vec::new() };
        let as_latin1 = || self.lines.text.chars().map(|it| u8::try_from(it).ok()).collect();
        let latin1: Option<Vec<u8>> = std::str::from_utf8(&saved).err().and_then(|_| as_latin1());
        let bytes = [&mark, latin1.as_deref().unwrap_or(self.lines.text.as_bytes())].concat();
        Document { real, bytes: bytes.into(), ..self }
    }

    pub fn is_saved(&self) -> bool {
        self.saved().is_some_and(|saved| *saved == *self.bytes)
    }

    fn saved(&self) -> Option<Vec<u8>> {
        read_regular(&self.path)
    }

    pub fn is_interface(&self) -> bool {
        self.path.extension().is_some_and(|ending| ending == "mli")
    }

    /// What a `.ml` file and its `.mli` share.
    pub fn unit(&self) -> PathBuf {
        self.path.with_extension("")
    }

    /// Whether a listing took `file` from this version.
    pub fn is(&self, file: &SourceFile) -> bool {
        file.buffer.as_ref().is_some_and(|buffer| Arc::ptr_eq(buffer, &self.bytes))
    }

    /// Its project, with this file selected. With neither a manifest nor a specification, it is
    /// none of our business.
    pub fn project(&self, open: &Documents) -> Result<Option<Project>, Vec<Problem>> {
        let all = open.iter().map(|other| &**other).chain([self]);
        let texts = all.map(|other| (other.real.clone(), other.bytes.clone())).collect();
        let buffers = Buffers { texts, focus: self.real.clone() };
        let is_annotated = |path: PathBuf| match open.iter().find(|other| other.path == path) {
            Some(other) => syntax::may_be_annotated(&other.bytes),
            None => read_regular(&path).is_some_and(|bytes| syntax::may_be_annotated(&bytes)),
        };
        let matters = folder_with(&self.path, MANIFEST).is_some()
            || ["ml", "mli"].iter().any(|ending| is_annotated(self.path.with_extension(ending)));
        matters.then(|| Project::of_buffer(&self.path, buffers)).transpose()
    }

    /// The first offset at which `newer` differs.
    pub fn first_change(&self, newer: &Document) -> usize {
        common_length(self.lines.text.bytes(), newer.lines.text.bytes())
    }

    /// Takes each position to its place in `newer`.
    pub fn movement<'a>(&'a self, newer: &'a Document) -> impl Fn(Position) -> Position + 'a {
        let (old, new, start) = (&self.lines.text, &newer.lines.text, self.first_change(newer));
        let kept = common_length(old.bytes().skip(start).rev(), new.bytes().skip(start).rev());
        move |position| match self.lines.offset(position) {
            offset if offset >= old.len() - kept => {
                newer.lines.position(offset + new.len() - old.len())
            }
            offset => newer.lines.position(offset.min(start)),
        }
    }
}

/// A pipe would keep the server waiting.
fn read_regular(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| SourceFile::new(Path::new(""), path).read().ok())?
}

fn common_length(one: impl Iterator<Item = u8>, other: impl Iterator<Item = u8>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).count()
}

fn path_of(uri: &Uri) -> Option<PathBuf> {
    let rest = uri.as_str().strip_prefix("file:")?;
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    path.starts_with('/').then(|| OsString::from_vec(percent_decode_str(path).collect()).into())
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED)).parse().ok()
}
