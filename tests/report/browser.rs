//! The pages as headless Chromium shows them on a phone's screen.

use crate::page_names;
use crate::support::{Project, Run};
use serde_json::{Value, json};
use std::fs;
use std::path::Path;
use std::process::Command;

/// What `probe.js` says of each page.
fn browse(project: &Project, is_dark: bool) -> Vec<Value> {
    let frame = |name: String| format!("<iframe width=340 src='_why/_report/{name}'></iframe>");
    let frames: String = page_names(project).into_iter().map(frame).collect();
    let script = include_str!("probe.js");
    let scheme = "<meta name=color-scheme content='light dark'>";
    project.write("probe.html", format!("{scheme}<script>{script}</script><body>{frames}"));
    let profile = tempfile::tempdir().unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    chromium.args(["--disable-background-networking", "--disable-component-update"]);
    chromium.args(["--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    chromium.args(["--allow-file-access-from-files", "--dump-dom"]);
    chromium.arg(format!("--blink-settings=preferredColorScheme={}", u8::from(!is_dark)));
    chromium.arg(format!("--user-data-dir={}", profile.path().display()));
    // SAFETY: the call takes nothing and cannot fail.
    if unsafe { libc::geteuid() } == 0 {
        chromium.arg("--no-sandbox");
    }
    let document = Run::of(chromium.arg(project.path("probe.html"))).exits(0).stdout;
    let body = document.rsplit_once("<body>").unwrap().1.split_once("</body>").unwrap().0;
    let pages: Vec<Value> = serde_json::from_str(body).expect(body);
    for page in &pages {
        let faults = [&page["overflows"], &page["foreign"], &page["brokenLinks"]];
        assert_eq!(faults, [&json!(false), &json!(0), &json!([])], "{}", page["heading"]);
        let background = if is_dark { "rgb(15, 19, 24)" } else { "rgb(255, 255, 255)" };
        assert_eq!(page["background"], background);
    }
    pages
}

#[track_caller]
fn headed<'a>(pages: &'a [Value], heading: &str) -> &'a Value {
    pages.iter().find(|page| page["heading"] == heading).expect(heading)
}

#[test]
fn the_totals_come_first_and_each_note_stands_at_its_line() {
    let project = Project::new(&[]);
    let ledger = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/report/ledger");
    for entry in fs::read_dir(ledger).unwrap().flatten().filter(|it| it.path().is_file()) {
        project.write(entry.file_name(), fs::read(entry.path()).unwrap());
    }
    project.run(&["report", "--timeout", "2"]).exits(1);
    let pages = browse(&project, false);
    let tiles = [
        "5 ✓ Proved meets its contract",
        "1 ◐ Conditional rests on what is not proved",
        "1 ✗ Refuted fails on a known input",
        "1 ? Unproved no proof was found",
        "1 ≈ Assumed believed without proof",
        "1 – No contract nothing is claimed",
    ];
    assert_eq!(headed(&pages, "5 of 10 items proved")["tiles"], json!(tiles));
    let amounts = headed(&pages, "amounts.ml");
    assert_eq!(amounts["source"], project.read("amounts.ml"));
    let [inferred, refuted] = &amounts["notes"].as_array().unwrap()[..] else {
        panic!("{amounts}")
    };
    assert_eq!([&inferred["after"], &refuted["after"]], ["L3", "L13"]);
    assert!(inferred["text"].as_str().unwrap().contains("invariant forall"));
    assert!(refuted["text"].as_str().unwrap().contains("distance 0 1 returns -1"));
}

#[test]
fn names_sources_and_messages_stay_text() {
    let markup = "</code></style><script>document.write(1)</script><img src=x onerror=1> &amp; -->";
    let name = format!("<img src=x> \"a'&#?%41 é\\:{}/a.ml", "w".repeat(120));
    let source = format!(
        "(* {markup} é *)\nlet text (_ : int) = \"{markup}\"\n(*@ r = text x\n\tensures x > 0 *)\n"
    );
    let project = Project::new(&[
        (&name, &source),
        ("error.ml", "let f x = x\n(*@ r = f x ensures <script> *)\n"),
        ("crlf.ml", "\u{FEFF}let a = 1\r\n(* \u{202E}\u{1B} *)\r\n"),
        ("empty.ml", ""),
    ]);
    project.write("latin.ml", b"(* \xE9 *)\n");
    project.run(&["report"]).exits(2);
    let pages = browse(&project, true);
    let page = headed(&pages, &name);
    assert_eq!(page["source"], source);
    assert!(page["notes"][0]["text"].as_str().unwrap().contains("</style><script>"), "{page}");
    assert_eq!(headed(&pages, "error.ml")["source"], project.read("error.ml"));
    assert_eq!(headed(&pages, "crlf.ml")["source"], "let a = 1\n(* \u{FFFD}\u{FFFD} *)\n");
    assert_eq!(headed(&pages, "latin.ml")["source"], "(* é *)\n");
}
