//! Bad messages, missing tools, cancellation and the end of the server.

use crate::support::eventually;
use crate::*;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let project = Project::new(&[("a.ml", NEXT)]);
    let mut editor = Editor::connect(&project, &mut project.command(&["lsp", "--stdio"]));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    let mut editor = editor.initialized(json!([]));
    editor.open("a.ml", NEXT);
    assert_eq!(editor.verdicts("a.ml"), "next proved");

    for body in ["{", "[]", "{\"id\":1.5}"] {
        editor.send_body(body);
        assert_eq!(editor.wait_for(|it| it["error"].is_object())["error"]["code"], -32700);
    }
    assert_eq!(editor.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!(7))["error"]["code"], -32602);
    let nowhere = json!({ "line": u32::MAX, "character": u32::MAX });
    for uri in [editor.uri("a.ml"), editor.uri("closed.ml"), "untitled:1".into()] {
        let params = json!({ "textDocument": { "uri": uri }, "position": nowhere });
        assert_eq!(editor.request("textDocument/hover", params).get("result"), Some(&Value::Null));
    }
    editor.notify("textDocument/didOpen", json!(null));
    editor.notify("$/cancelRequest", json!({ "id": "none" }));
    ["no/such/folder.ml", "dune"].into_iter().for_each(|file| editor.open(file, NEXT));
    assert_eq!(editor.verdicts("a.ml"), "next proved");

    editor.request("shutdown", Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    assert!(editor.quit().success());
}

#[test]
fn after_an_edit_that_cannot_be_read_nothing_is_proved_until_the_next() {
    let (_project, mut editor) = editing(&[("a.ml", NEXT)]);
    let document = json!({ "uri": editor.uri("a.ml"), "version": 2 });
    let head =
        format!(r#"{{"method":"textDocument/didChange","params":{{"textDocument":{document}"#);
    let bodies =
        [format!("{head}}}}}"), format!(r#"{head},"contentChanges":[{{"text":"\ud800"}}]}}}}"#)];
    let frames = bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    for frame in frames.into_iter().chain(["Content-Length: 99999999999999\r\n\r\n{}".into()]) {
        assert_eq!(editor.verdicts("a.ml"), "next proved");
        editor.send_raw(frame.as_bytes());
        assert_eq!(editor.verdicts("a.ml"), "next unproved");
        assert_says(&editor.diagnostics("a.ml")[0]["message"], "could not read");
        editor.change("a.ml", NEXT);
    }
}

#[test]
fn an_edit_counts_even_if_the_opening_of_its_file_was_lost() {
    let client = "let f x = A.next x\n(*@ r = f x\n    ensures r > x *)\n";
    let (_project, mut editor) = editing(&[("b.ml", client), ("a.ml", NEXT)]);
    assert_eq!(editor.verdicts("b.ml"), "f proved");
    let document = json!({ "uri": editor.uri("a.ml"), "version": 2 });
    let change = json!({ "textDocument": document, "contentChanges": [{ "text": "" }] });
    editor.notify("textDocument/didChange", change);
    assert_eq!(editor.verdicts("b.ml"), "f unproved");
}

#[test]
fn with_no_why3_the_server_says_so_and_still_finds_errors() {
    let project = Project::new(&[("a.ml", NEXT)]);
    let mut command = project.command(&["lsp"]);
    let mut editor =
        Editor::connect(&project, command.env("PATH", project.root())).initialized(json!({}));
    editor.open("a.ml", NEXT);
    assert_eq!(editor.verdicts("a.ml"), "next unproved");
    assert_says(&editor.diagnostics("a.ml")[0]["message"], "Why3");
    editor.edit("a.ml", "r > x", "r > y");
    editor.verdicts("a.ml");
    assert_says(&editor.diagnostics("a.ml")[0]["message"], "`y`");
}

/// Z3, but on a goal that mentions 4242 it notes its number and computes until it is killed.
fn with_endless_prover(project: &Project) -> Editor {
    let real = which::which("z3").unwrap();
    let script = format!(
        "#!/bin/sh\nfor last; do :; done\nif grep -qs 4242 -- \"$last\"; then\n\
         echo $$ >> {:?}\nwhile :; do sleep 0.05; done\nfi\nexec {real:?} \"$@\"\n",
        project.path(".tools/started")
    );
    project.write("iterproof.toml", "[prove]\nprovers = [\"z3\"]\ntimeout = 600\n");
    project.write(".tools/started", "");
    project.write(".tools/z3", script);
    std::fs::set_permissions(project.path(".tools/z3"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", project.path(".tools").display(), std::env::var("PATH").unwrap());
    let mut command = project.command(&["lsp"]);
    command.env("PATH", path).env("TMPDIR", project.path(".tools"));
    Editor::connect(project, &mut command).initialized(json!({}))
}

fn running_provers(project: &Project) -> usize {
    // SAFETY: the null signal only asks whether the process exists.
    let exists = |line: &&str| unsafe { libc::kill(line.parse().unwrap(), 0) } == 0;
    project.read(".tools/started").lines().filter(exists).count()
}

#[test]
fn an_edit_stops_the_provers_and_a_slow_item_delays_no_other() {
    let project = Project::new(&[("a.ml", "")]);
    let mut editor = with_endless_prover(&project);
    editor.open("a.ml", &format!("{NEXT}{}", NEXT.replace("next", "last")));
    assert_eq!(editor.verdicts("a.ml"), "next proved, last proved");
    editor.edit("a.ml", "last x = x + 1", "last x = x + 4242");
    editor.wait_until(|editor| editor.statuses("a.ml") == "next proved, last working");
    eventually("a prover runs", || running_provers(&project) > 0);
    editor.edit("a.ml", "4242", "2");
    assert_eq!(editor.verdicts("a.ml"), "next proved, last proved");
    assert_eq!(running_provers(&project), 0);
}

#[test]
fn no_prover_and_no_temporary_file_outlives_the_server() {
    let project = Project::new(&[("a.ml", "")]);
    for ending in ["exit", "input", "signal"] {
        let mut editor = with_endless_prover(&project);
        editor.open("a.ml", &NEXT.replace("+ 1", "+ 4242"));
        eventually("a prover runs", || running_provers(&project) > 0);
        match ending {
            "exit" => assert!(editor.quit().success()),
            "input" => assert_eq!(editor.server.wait().unwrap().code(), Some(1)),
            _ => {
                let _input = editor.server.stdin.take();
                // SAFETY: the child is not reaped, so the number is still its own.
                unsafe { libc::kill(editor.server.id() as i32, libc::SIGTERM) };
                assert_eq!(editor.server.wait().unwrap().signal(), Some(libc::SIGTERM));
            }
        }
        assert_eq!(running_provers(&project), 0, "{ending}");
        assert_eq!(std::fs::read_dir(project.path(".tools")).unwrap().count(), 2, "{ending}");
    }
}
