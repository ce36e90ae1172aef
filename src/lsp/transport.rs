//! Messages on standard input and output.
//!
//! `lsp_server` ends its connection at the first malformed message, so frames are read here.

use super::{Event, spawn, worker};
use crate::project::Problem;
use crate::syntax::MAX_FILE_BYTES;
use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use serde::Serialize;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

/// JSON may take six bytes for one.
const LONGEST_MESSAGE: u64 = 8 * MAX_FILE_BYTES as u64;
const LENGTH_HEADER: &str = "content-length:";
/// How long the last messages may wait for a client that does not read them.
const LAST_WAIT: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Client(Sender<Outgoing>);

enum Outgoing {
    Message(Message),
    /// For a message whose `id` is not known, which [`Response`] cannot express.
    ParseError,
    Flush(Sender<()>),
}

impl Client {
    pub fn connect(events: Sender<Event>) -> Result<Client, Problem> {
        let closed = events.clone();
        spawn(move || {
            let mut input = io::stdin().lock();
            while let Ok(Some(event)) = read(&mut input) {
                let _ = events.send(event);
            }
            let _ = events.send(Event::Closed);
        })?;
        let writer = worker(move |outgoing| {
            if write(outgoing).is_err() {
                let _ = closed.send(Event::Closed);
            }
        });
        writer.map(Client)
    }

    pub fn notify(&self, method: &str, parameters: impl Serialize) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    pub fn reply(&self, id: RequestId, result: impl Serialize) {
        self.send(Response::new_ok(id, result).into());
    }

    pub fn refuse(&self, id: RequestId, code: ErrorCode, message: impl Into<String>) {
        self.send(Response::new_err(id, code as i32, message.into()).into());
    }

    pub fn refuse_garbled(&self) {
        let _ = self.0.send(Outgoing::ParseError);
    }

    pub fn flush(&self) {
        let (sender, flushed) = mpsc::channel();
        let _ = self.0.send(Outgoing::Flush(sender));
        let _ = flushed.recv_timeout(LAST_WAIT);
    }

    fn send(&self, message: Message) {
        let _ = self.0.send(Outgoing::Message(message));
    }
}

fn write(outgoing: Receiver<Outgoing>) -> io::Result<()> {
    let mut output = io::stdout();
    outgoing.into_iter().try_for_each(|next| match next {
        Outgoing::Message(message) => message.write(&mut output),
        Outgoing::ParseError => {
            let error = serde_json::json!({
                "code": ErrorCode::ParseError as i32,
                "message": "This is not a JSON-RPC message.",
            });
            let body = format!(r#"{{"jsonrpc":"2.0","id":null,"error":{error}}}"#);
            write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
            output.flush()
        }
        Outgoing::Flush(flushed) => flushed.send(()).or(Ok(())),
    })
}

/// `None` at the end of the input. What is not a frame is passed over, up to the next length.
fn read(input: &mut impl BufRead) -> io::Result<Option<Event>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        if input.take(LONGEST_MESSAGE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once(LENGTH_HEADER), length) {
            (Some((_, digits)), _) => {
                length = digits.trim().parse().ok().filter(|&length| length <= LONGEST_MESSAGE);
            }
            (None, Some(length)) if line.trim().is_empty() => break length,
            // A body that had no usable length may have been an edit.
            (None, None) if line.trim().is_empty() => {
                return Ok(Some(Event::Garbled(String::new())));
            }
            _ => {}
        }
    };
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body)? < length as usize {
        return Ok(None);
    }
    let garbled = |_| Event::Garbled(String::from_utf8_lossy(&body).into_owned());
    Ok(Some(serde_json::from_slice(&body).map_or_else(garbled, Event::Message)))
}
