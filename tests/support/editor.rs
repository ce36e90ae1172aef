//! A client of `iterproof lsp`.

use super::{PATIENCE, Project};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};

pub struct Editor {
    pub server: Child,
    root: PathBuf,
    messages: Receiver<Value>,
    requests: i64,
    /// Each open file's version and text.
    open: BTreeMap<String, (i64, String)>,
    /// The last of each kind for each URI.
    notifications: BTreeMap<(String, String), Value>,
}

impl Editor {
    pub fn start(project: &Project) -> Editor {
        Editor::connect(project, &mut project.command(&["lsp"])).initialized(json!({}))
    }

    pub fn connect(project: &Project, command: &mut Command) -> Editor {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(
            move || while read(&mut output).is_some_and(|it| sender.send(it).is_ok()) {},
        );
        let root = project.root().canonicalize().unwrap();
        let (requests, open, notifications) = Default::default();
        Editor { server, root, messages, requests, open, notifications }
    }

    pub fn initialized(mut self, capabilities: Value) -> Editor {
        let answer = self.request("initialize", json!({ "capabilities": capabilities }));
        assert!(answer["result"]["capabilities"].is_object(), "{answer}");
        self.notify("initialized", json!({}));
        self
    }

    pub fn uri(&self, file: &str) -> String {
        let path = self.root.join(file).display().to_string();
        format!("file://{}", path.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        );
    }

    /// The whole response.
    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        let request = json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params });
        self.send_body(&request.to_string());
        self.wait_for(|message| message["id"] == id)
    }

    /// Reads up to the message that is wanted.
    #[track_caller]
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let Ok(message) = self.messages.recv_timeout(PATIENCE) else {
                panic!("the server went silent after {:#?}", self.notifications)
            };
            let (method, params) = (&message["method"], &message["params"]);
            if let Some((method, uri)) = method.as_str().zip(params["uri"].as_str()) {
                self.notifications.insert((method.into(), uri.into()), params.clone());
            }
            if is_wanted(&message) {
                return message;
            }
        }
    }

    #[track_caller]
    pub fn wait_until(&mut self, holds: impl Fn(&Editor) -> bool) {
        while !holds(self) {
            self.wait_for(|_| true);
        }
    }

    /// Reads all that the server has said by the time that it has read all that was sent.
    pub fn catch_up(&mut self) {
        self.request("initialize", Value::Null);
    }

    pub fn open(&mut self, file: &str, text: &str) {
        self.open.insert(file.into(), (1, text.into()));
        let document =
            json!({ "uri": self.uri(file), "languageId": "ocaml", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, file: &str) {
        self.open.remove(file);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(file) } }));
    }

    pub fn text(&self, file: &str) -> &str {
        &self.open[file].1
    }

    pub fn change(&mut self, file: &str, text: &str) {
        let version = self.open[file].0 + 1;
        self.open.insert(file.into(), (version, text.into()));
        let document = json!({ "uri": self.uri(file), "version": version });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", change);
    }

    /// Replaces the first `old` in an open file, which must hold it.
    #[track_caller]
    pub fn edit(&mut self, file: &str, old: &str, new: &str) {
        assert!(self.text(file).contains(old), "{file} does not hold `{old}`");
        self.change(file, &self.text(file).replacen(old, new, 1));
    }

    /// Null unless it is about the present version.
    fn last(&self, method: &str, file: &str) -> &Value {
        let last = self.notifications.get(&(method.into(), self.uri(file)));
        let version = self.open.get(file).map(|(version, _)| *version);
        last.filter(|it| it["version"].as_i64() == version).unwrap_or(&Value::Null)
    }

    pub fn diagnostics(&self, file: &str) -> Vec<Value> {
        let all = &self.last("textDocument/publishDiagnostics", file)["diagnostics"];
        all.as_array().cloned().unwrap_or_default()
    }

    pub fn items(&self, file: &str) -> Vec<Value> {
        self.last("iterproof/status", file)["items"].as_array().cloned().unwrap_or_default()
    }

    /// Such as "f proved, g working".
    pub fn statuses(&self, file: &str) -> String {
        let show = |it: &Value| format!("{} {}", it["name"], it["status"]).replace('"', "");
        self.items(file).iter().map(show).collect::<Vec<_>>().join(", ")
    }

    /// The statuses, once no work is left on the file.
    #[track_caller]
    pub fn verdicts(&mut self, file: &str) -> String {
        self.catch_up();
        self.wait_until(|editor| editor.last("iterproof/status", file)["done"] == true);
        self.statuses(file)
    }

    pub fn quit(&mut self) -> ExitStatus {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        self.server.wait().unwrap()
    }
}

impl Drop for Editor {
    /// Waiting closes the server's input, which ends it.
    fn drop(&mut self) {
        let _ = self.server.wait();
    }
}

fn read(output: &mut impl std::io::BufRead) -> Option<Value> {
    let mut header = String::new();
    (0..2).try_for_each(|_| {
        output.read_line(&mut header).ok().filter(|&count| count > 0).map(drop)
    })?;
    let length = header.strip_prefix("Content-Length: ").expect(&header).trim().parse().unwrap();
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
