//! The protocol: what the server does at each message, and at each change on disk.

use super::actions;
use super::document::{Document, Documents};
use super::lines::Encoding;
use super::places::note_on;
use super::queries::{self, Question};
use super::results::UnitResults;
use super::round::{Round, Update};
use super::transport::Client;
use super::view::EditorView;
use super::{Ending, Event};
use crate::project::Problem;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{
    CodeActionParams, DiagnosticSeverity, DidChangeTextDocumentParams, DidOpenTextDocumentParams,
    Uri, VersionedTextDocumentIdentifier,
};
use serde_json::{Value, from_value, json};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};

pub struct Session {
    client: Client,
    events: Sender<Event>,
    rounds: Sender<Arc<Round>>,
    questions: Sender<Question>,
    phase: Phase,
    encoding: Encoding,
    /// The one that was touched last comes last.
    open: Documents,
    view: EditorView,
    round: Option<Arc<Round>>,
    /// The questions that have no answer yet, each with what cancels it.
    unanswered: Vec<(RequestId, Weak<AtomicBool>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

impl Session {
    pub fn new(
        client: Client,
        events: Sender<Event>,
        rounds: Sender<Arc<Round>>,
        questions: Sender<Question>,
    ) -> Session {
        let (encoding, open, view, round, unanswered) = Default::default();
        let phase = Phase::Starting;
        Session {
            client,
            events,
            rounds,
            questions,
            phase,
            encoding,
            open,
            view,
            round,
            unanswered,
        }
    }

    pub fn handle(&mut self, event: Event) -> Option<Ending> {
        match event {
            Event::Signal(signal) => return Some(Ending::Signal(signal)),
            Event::Message(Message::Notification(it)) if it.method == "exit" => {
                return Some(self.ending());
            }
            Event::Closed => return Some(self.ending()),
            Event::Message(Message::Request(request)) => self.request(request),
            _ if self.phase != Phase::Serving => {}
            Event::Message(Message::Notification(notification)) => self.notification(notification),
            Event::Message(Message::Response(_)) => {}
            Event::Garbled(text) => {
                self.client.refuse_garbled();
                if text.is_empty() || text.contains("didChange") || text.contains("contentChanges")
                {
                    self.lose(|document| text.contains(document.uri.as_str()));
                }
            }
            Event::Disk(paths) => self.disk_changed(&paths),
            Event::Update(Update { round, unit, results }) => {
                if !round.is_cancelled() {
                    self.view.update(&unit, results);
                    self.view.publish(&self.client, &self.open);
                }
            }
        }
        None
    }

    pub fn end(&mut self) {
        self.cancel_round();
        self.client.flush();
    }

    fn ending(&self) -> Ending {
        if self.phase == Phase::ShutDown { Ending::Agreed } else { Ending::Abrupt }
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let client = self.client.clone();
        match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => client.reply(id, self.initialize(&params)),
            (Phase::Starting, _) => {
                client.refuse(id, ErrorCode::ServerNotInitialized, "Send `initialize` first.")
            }
            (Phase::ShutDown, _) => {
                client.refuse(id, ErrorCode::InvalidRequest, "The server is shut down.")
            }
            (_, "initialize") => {
                client.refuse(id, ErrorCode::InvalidRequest, "The server has started already.")
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.cancel_round();
                client.reply(id, ());
            }
            (_, "textDocument/codeAction") => match from_value::<CodeActionParams>(params) {
                Ok(asked) => {
                    let document = self.document(&asked.text_document.uri).filter(|it| !it.is_lost);
                    let offered = document
                        .and_then(|it| Some(actions::at(it, self.view.actions(it)?, &asked)));
                    client.reply(id, offered.unwrap_or_default());
                }
                Err(error) => client.refuse(id, ErrorCode::InvalidParams, error.to_string()),
            },
            _ => {
                let cancel = Arc::<AtomicBool>::default();
                self.unanswered.retain(|(_, cancel)| cancel.strong_count() > 0);
                self.unanswered.push((id.clone(), Arc::downgrade(&cancel)));
                let request = Request { id, method, params };
                let _ = self.questions.send(Question { request, open: self.open.clone(), cancel });
            }
        }
    }

    /// Reads only what it needs, so that no oddity in the rest can refuse a client.
    fn initialize(&mut self, parameters: &Value) -> Value {
        let offered = parameters["capabilities"]["general"]["positionEncodings"].as_array();
        let mut known =
            offered.into_iter().flatten().filter_map(|it| Encoding::named(it.as_str()?));
        (self.encoding, self.phase) = (known.next().unwrap_or_default(), Phase::Serving);
        json!({
            "serverInfo": { "name": "iterproof", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                // With whole texts, no verdict can be about a text that has drifted from the editor's.
                "textDocumentSync": { "openClose": true, "change": 1 },
                "hoverProvider": true,
                "definitionProvider": true,
                "completionProvider": { "triggerCharacters": [".", "~"] },
                "codeActionProvider": true,
                "semanticTokensProvider": { "legend": queries::legend(), "full": true },
            },
        })
    }

    fn notification(&mut self, Notification { method, params }: Notification) {
        let uri = from_value::<Uri>(params["textDocument"]["uri"].clone()).ok();
        match method.as_str() {
            "textDocument/didOpen" => {
                if let Ok(DidOpenTextDocumentParams { text_document: it }) = from_value(params) {
                    self.opened(it.uri, it.version, &it.text);
                }
            }
            "textDocument/didClose" => uri.into_iter().for_each(|uri| self.closed(&uri)),
            "textDocument/didChange" => match from_value(params) {
                Ok(change) => self.edited(change),
                Err(_) if uri.as_ref().is_some_and(|uri| self.document(uri).is_none()) => {}
                Err(_) => self.lose(|document| Some(&document.uri) == uri.as_ref()),
            },
            "$/cancelRequest" => {
                let id = from_value::<RequestId>(params["id"].clone()).ok();
                let named = self.unanswered.iter().filter(|(other, _)| Some(other) == id.as_ref());
                named
                    .filter_map(|it| it.1.upgrade())
                    .for_each(|it| it.store(true, Ordering::SeqCst));
            }
            _ => {}
        }
    }

    fn opened(&mut self, uri: Uri, version: i32, text: &str) {
        self.closed(&uri);
        let Some(document) = Document::open(uri, version, text, self.encoding) else { return };
        self.view.opened(&document);
        if !document.is_saved() {
            self.view.withdraw_all();
        }
        self.open.push(document.into());
        self.start_round();
    }

    fn closed(&mut self, uri: &Uri) {
        let was_stopped = self.obstacle().is_some();
        let Some(document) = self.take(uri) else { return };
        self.view.closed(&document, &self.open);
        if was_stopped || !document.is_saved() {
            self.view.withdraw_all();
        }
        self.start_round();
    }

    fn edited(&mut self, change: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = change.text_document;
        let Some(old) = self.take(&uri) else {
            // Its opening was not understood, and other files may rest on its text.
            let whole = change.content_changes.last().filter(|it| it.range.is_none());
            return whole.into_iter().for_each(|it| self.opened(uri.clone(), version, &it.text));
        };
        let new = old.edited(version, &change.content_changes);
        self.view.edited(&old, &new);
        if old.real != new.real {
            self.view.withdraw_all();
        }
        self.open.push(new.into());
        self.start_round();
    }

    /// After an edit that could not be read. If it names no open file, it may be of any.
    fn lose(&mut self, is_named: impl Fn(&Document) -> bool) {
        let is_anonymous = !self.open.iter().any(|document| is_named(document));
        for document in self.open.iter_mut().filter(|it| is_anonymous || is_named(it)) {
            Arc::make_mut(document).is_lost = true;
        }
        self.start_round();
    }

    /// Saving an open file changes nothing, unless its encoding or the target of its link changes.
    fn disk_changed(&mut self, paths: &[PathBuf]) {
        let is_held =
            |path: &PathBuf| self.open.iter().any(|it| it.path == *path || it.real == *path);
        let was_read = |path: &PathBuf| self.view.may_have_read(path);
        let mut matters = paths.is_empty() || paths.iter().any(|it| !is_held(it) || was_read(it));
        for document in &mut self.open {
            let now = Document::clone(document).refreshed();
            if (&now.bytes, &now.real) != (&document.bytes, &document.real) {
                (*document, matters) = (now.into(), true);
            }
        }
        if matters {
            self.view.withdraw_all();
            self.start_round();
        }
    }

    fn start_round(&mut self) {
        self.cancel_round();
        if let Some(problem) = self.obstacle() {
            for document in &self.open {
                let note = note_on(document, &problem, DiagnosticSeverity::ERROR);
                self.view.update(&document.unit(), UnitResults::stopped(vec![note]));
            }
        }
        self.view.publish(&self.client, &self.open);
        let (open, targets, events) =
            (self.open.clone(), self.view.targets(&self.open), self.events.clone());
        let round = Arc::new(Round { open, targets, cancel: false.into(), events });
        let _ = self.rounds.send(round.clone());
        self.round = Some(round);
    }

    fn cancel_round(&mut self) {
        self.round.take().inspect(|round| round.cancel.store(true, Ordering::SeqCst));
    }

    /// Why the text of the project is not known.
    fn obstacle(&self) -> Option<Problem> {
        self.open.iter().find_map(|document| {
            let differs =
                |it: &Arc<Document>| it.real == document.real && it.bytes != document.bytes;
            let (fault, help) = match (document.is_lost, self.open.iter().any(differs)) {
                (true, _) => {
                    ("may have had an edit that iterproof could not read", "Edit it again.")
                }
                (_, true) => ("is open twice, with two texts", "Close one of them."),
                _ => return None,
            };
            Some(Problem::new(format!("{} {fault}.", document.real.display())).help(help))
        })
    }

    fn document(&self, uri: &Uri) -> Option<&Document> {
        self.open.iter().find(|document| document.uri == *uri).map(|document| &**document)
    }

    fn take(&mut self, uri: &Uri) -> Option<Arc<Document>> {
        let at = self.open.iter().position(|document| document.uri == *uri)?;
        Some(self.open.remove(at))
    }
}
