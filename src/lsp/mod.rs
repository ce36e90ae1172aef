//! The language server.
//!
//! The main thread owns the open texts and all that is shown, and never waits for work. So it can
//! withdraw verdicts at the very edit. One thread builds, one proves, and one answers questions.

mod actions;
mod batches;
mod building;
mod document;
mod insertion;
mod lines;
mod places;
mod proving;
mod queries;
mod results;
mod round;
mod session;
mod transport;
mod view;

use crate::build::STACK_BYTES;
use crate::project::Problem;
use building::Building;
use lsp_server::Message;
use proving::Proving;
use queries::Queries;
use round::Update;
use session::Session;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use transport::Client;

pub struct Server {
    session: Session,
    events: Receiver<Event>,
    sender: Sender<Event>,
    /// Held while provers or the compiler may be running.
    busy: Arc<Mutex<()>>,
    /// For the compiler's files, and the output of files that are in no project.
    scratch: tempfile::TempDir,
}

pub enum Ending {
    /// By `shutdown` and then `exit`.
    Agreed,
    Abrupt,
    Signal(i32),
}

enum Event {
    Message(Message),
    /// What came in the place of a message.
    Garbled(String),
    /// The client has gone.
    Closed,
    Signal(i32),
    /// These paths changed on disk. With none, any may have.
    Disk(Vec<PathBuf>),
    Update(Update),
}

impl Server {
    /// `jobs` provers run at once, and `threads` threads build.
    pub fn start(jobs: usize, threads: usize) -> Result<Server, Problem> {
        let scratch = tempfile::Builder::new().prefix("iterproof-lsp-").tempdir();
        let scratch =
            scratch.map_err(|error| Problem::io("write in", &std::env::temp_dir(), &error))?;
        let (sender, events) = mpsc::channel();
        let (busy, interfaces) =
            (Arc::<Mutex<()>>::default(), building::SharedInterfaces::default());
        let client = Client::connect(sender.clone())?;

        let proving = Proving::new(jobs, busy.clone(), scratch.path().join("compiled"));
        let proofs = worker(|tasks| proving.run(tasks))?;
        let outputs = scratch.path().join("outputs");
        let building = Building::new(threads, outputs, sender.clone(), interfaces.clone(), proofs);
        let rounds = worker(|rounds| building.run(rounds))?;
        let queries = Queries { client: client.clone(), interfaces };
        let questions = worker(|questions| queries.run(questions))?;
        let session = Session::new(client, sender.clone(), rounds, questions);
        Ok(Server { session, events, sender, busy, scratch })
    }

    pub fn on_signal(&self) -> impl Fn(i32) + Send + use<> {
        let sender = self.sender.clone();
        move |signal| drop(sender.send(Event::Signal(signal)))
    }

    /// When it returns, no process that the server started is left, and none will start.
    pub fn run(mut self) -> Ending {
        let ending = self.events.iter().find_map(|event| self.session.handle(event));
        self.session.end();
        // A build is not waited for: it can be killed at any moment, and may wait for a lock.
        std::mem::forget(self.busy.lock());
        drop(self.scratch);
        ending.unwrap_or(Ending::Abrupt)
    }
}

/// Starts a thread that takes its work from a channel.
fn worker<T: Send + 'static>(
    work: impl FnOnce(Receiver<T>) + Send + 'static,
) -> Result<Sender<T>, Problem> {
    let (sender, receiver) = mpsc::channel();
    spawn(move || work(receiver)).map(|()| sender)
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Problem> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    thread
        .map(drop)
        .map_err(|error| Problem::new(format!("iterproof cannot start threads: {error}.")))
}

/// Turns a panic into an error, since the server outlives its bugs.
fn surviving<T>(work: impl FnOnce() -> T) -> Result<T, Problem> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|_| {
        Problem::new("iterproof has a bug that this file brings out.")
            .help("Please report it, with the file and the server's log.")
    })
}
