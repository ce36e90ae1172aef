//! `iterproof init`. It creates files and appends to them, and overwrites nothing.

use super::{Context, Result, Status};
use crate::project::{self, MANIFEST, Problem};
use crate::report::Tone;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};

const MANIFEST_TEMPLATE: &str = include_str!("../../templates/init/iterproof.toml");
const DUNE_RULE: &str = include_str!("../../templates/init/dune-rule");

pub fn run(context: &Context, dune: bool) -> Result<Status> {
    if dune && project::folder_with(&context.start, "dune-project").is_none() {
        return Err(Problem::new("There is no dune-project in this folder or above it.")
            .help("Run this at the top of a dune project, or leave out `--dune`.")
            .into());
    }
    add(context, MANIFEST, MANIFEST_TEMPLATE, |_| true)?;
    let project = context.project(&[])?;
    let output = project.output();
    // An output folder that holds sources must stay in git.
    if let Ok(relative) = output.strip_prefix(&project.root)
        && !project::holds_sources(&output)
        && output != project.root
    {
        let name = relative.to_string_lossy();
        let is_ignored =
            |text: &str| text.lines().any(|line| line.trim().trim_matches('/') == name);
        add(context, ".gitignore", &format!("{name}/\n"), is_ignored)?;
    }
    if dune {
        if fs::read(context.start.join("dune")).is_ok_and(|text| text.starts_with(b"(* -*-")) {
            return Err(Problem::new("The dune file here is written in OCaml.")
                .help(format!("Have it emit this rule:\n{DUNE_RULE}"))
                .into());
        }
        add(context, "dune", DUNE_RULE, has_rule)?;
    }
    Ok(Status::Success)
}

fn has_rule(dune_file: &str) -> bool {
    let code = dune_file.lines().flat_map(|line| line.split(';').next());
    code.flat_map(str::split_whitespace).collect::<String>().contains("(aliasiterproof)")
}

/// Appends `addition` to the file `name`, unless the file exists and `has_it`.
fn add(context: &Context, name: &str, addition: &str, has_it: impl Fn(&str) -> bool) -> Result<()> {
    let path = context.start.join(name);
    let (verb, separator) = match fs::read(&path) {
        Ok(old) if has_it(&String::from_utf8_lossy(&old)) => {
            context.console.status(Tone::Good, "Kept", name);
            return Ok(());
        }
        Ok(old) => {
            let ends_line = old.is_empty() || old.ends_with(b"\n");
            let is_paragraph = addition.lines().count() > 1 && !old.is_empty();
            ("Extended", "\n".repeat(usize::from(!ends_line) + usize::from(is_paragraph)))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => ("Created", String::new()),
        Err(error) => return Err(Problem::io("read", &path, &error).into()),
    };
    let file = File::options().create(true).append(true).open(&path);
    file.and_then(|mut file| file.write_all((separator + addition).as_bytes()))
        .map_err(|error| Problem::io("write", &path, &error))?;
    context.console.status(Tone::Good, verb, name);
    Ok(())
}
