//! Answers about specifications and contracts. For all else the answer is null, and ocaml-lsp's stands.

mod completion;
mod names;
mod tokens;

pub use tokens::legend;

use super::building::SharedInterfaces;
use super::document::{Document, Documents};
use super::places::Places;
use super::surviving;
use super::transport::Client;
use crate::build::Inspector;
use crate::project::Listing;
use crate::syntax::editing::{self, Specification};
use crate::tree::Catalog;
use crate::typing::cursor::{Cursor, Found};
use lsp_server::{ErrorCode, Request};
use lsp_types::{SemanticTokensParams, TextDocumentPositionParams, Uri};
use serde_json::{Value, from_value, json};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;

pub struct Queries {
    pub client: Client,
    pub interfaces: SharedInterfaces,
}

pub struct Question {
    pub request: Request,
    /// As they were when it was asked.
    pub open: Documents,
    pub cancel: Arc<AtomicBool>,
}

/// A place in an open file.
struct Point<'a> {
    interfaces: &'a SharedInterfaces,
    open: &'a Documents,
    document: &'a Document,
    offset: usize,
}

/// What typing found at a point.
struct Inspected<'a> {
    found: Found,
    catalog: &'a dyn Catalog,
    places: Places<'a>,
    listing: &'a Listing,
    /// The project's modules that need no path there.
    modules: &'a dyn Fn() -> Vec<String>,
}

type Answer = Result<Value, (ErrorCode, String)>;

impl Queries {
    pub fn run(self, questions: Receiver<Question>) {
        for Question { request: Request { id, method, params }, open, cancel } in questions {
            let answer = match cancel.load(Ordering::SeqCst) {
                true => Err((ErrorCode::RequestCanceled, "The request was cancelled.".into())),
                false => surviving(|| self.answer(&method, params, &open))
                    .unwrap_or_else(|bug| Err((ErrorCode::InternalError, bug.message))),
            };
            match answer {
                Ok(result) => self.client.reply(id, result),
                Err((code, message)) => self.client.refuse(id, code, message),
            }
        }
    }

    fn answer(&self, method: &str, parameters: Value, open: &Documents) -> Answer {
        let invalid = |error: serde_json::Error| (ErrorCode::InvalidParams, error.to_string());
        let find = |uri: &Uri| open.iter().find(|it| it.uri == *uri && !it.is_lost);
        let answer: fn(&Point) -> Value = match method {
            "textDocument/hover" => |point| json!(names::hover(point)),
            "textDocument/definition" => |point| json!(names::definition(point)),
            "textDocument/completion" => |point| json!(completion::items(point)),
            "textDocument/semanticTokens/full" => {
                let asked: SemanticTokensParams = from_value(parameters).map_err(invalid)?;
                return Ok(json!(
                    find(&asked.text_document.uri).and_then(|it| tokens::of(&it.lines))
                ));
            }
            _ => return Err((ErrorCode::MethodNotFound, format!("iterproof has no `{method}`."))),
        };
        let asked: TextDocumentPositionParams = from_value(parameters).map_err(invalid)?;
        Ok(find(&asked.text_document.uri).map_or(Value::Null, |document| {
            let offset = document.lines.offset(asked.position);
            answer(&Point { interfaces: &self.interfaces, open, document, offset })
        }))
    }
}

impl Point<'_> {
    /// The one that the point is in.
    fn specification(&self) -> Option<Specification> {
        let mut all = editing::specifications(&self.document.lines.text).into_iter();
        all.find(|it| (it.content.start..=it.content.end).contains(&self.offset))
    }

    /// Types the file. With a `qualifier`, this also lists the names that may follow it.
    fn inspect<T>(
        &self,
        qualifier: Option<Vec<String>>,
        work: impl FnOnce(Inspected) -> Option<T>,
    ) -> Option<T> {
        let project = self.document.project(self.open).ok()??;
        let listing = &Listing::discover(&project);
        let unit = listing.units.iter().position(|unit| unit.selected)?;
        let file =
            listing.units[unit].files().into_iter().flatten().find(|it| self.document.is(it))?;
        let known = self.interfaces.lock().ok()?.get(&project.root).cloned().unwrap_or_default();
        let (source, offset) = (file.id(), self.offset as u32);
        let cursor = Cursor { source, offset, qualifier, found: Default::default() };
        let inspector = Inspector::new(listing, &known);
        inspector.inspect(unit, &cursor, |catalog| {
            let places = Places::new(listing, self.open, self.document);
            let modules = &|| inspector.modules_in_sight(unit).collect();
            work(Inspected { found: cursor.found.take(), catalog, places, listing, modules })
        })?
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}
