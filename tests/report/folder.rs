//! The pages among the other files of the output folder.

use crate::support::Project;
use crate::{TRUE, page, page_names};

#[test]
fn builds_keep_the_pages_and_reports_remove_the_stale_ones() {
    let project = Project::new(&[("a.ml", TRUE), ("b.ml", "let b = 1\n")]);
    project.run(&["report"]).exits(0);
    assert!(!project.exists("_why/.iterproof/scratch"));
    project.remove("b.ml");
    project.remove("_why/.iterproof");
    project.build().exits(0);
    assert_eq!(page_names(&project).len(), 3);
    project.run(&["report"]).exits(0);
    assert_eq!(page_names(&project).len(), 2);
    project.run(&["clean"]).exits(0);
    assert!(!project.exists("_why"));
}

#[test]
fn the_users_files_are_neither_overwritten_nor_removed() {
    let project = Project::new(&[("a.ml", TRUE), ("_why/_report/index.html", "mine")]);
    project.run(&["report"]).exits(2).says("index.html, and will not overwrite it");
    assert_eq!(page_names(&project), ["index.html"]);
    assert_eq!(page(&project, "index"), "mine");

    project.remove("_why/_report/index.html");
    project.run(&["report"]).exits(0);
    project.write("_why/_report/copy.html", page(&project, "index"));
    project.run(&["report"]).exits(0);
    project.run(&["clean"]).exits(0).says("but for the files that iterproof did not write");
    assert_eq!(page_names(&project), ["copy.html"]);
}

#[test]
fn sources_may_be_named_like_the_report_and_like_each_other() {
    let files = [("_report/index.ml", TRUE), ("a/b.ml", "let x = 1"), ("a-b.ml", "let y = 2")];
    let project = Project::new(&files);
    project.run(&["report"]).exits(0);
    assert_eq!(page_names(&project).len(), 5);
    assert!(project.exists("_why/_report/index.mlw"));
    project.why3_type_checks();
    project.run(&["clean"]).exits(0);
    assert!(!project.exists("_why"));
}
