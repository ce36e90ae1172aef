//! Where a unit's translation is kept: its WhyML, its probes, its source maps and its names.

use super::folder::{Folder, UNITS};
use super::state::Written;
use crate::compile::Output;
use crate::project::{Problem, Unit};
use crate::resolutions::Resolutions;
use crate::whyml::{main_path, probe_path};

pub fn write(
    folder: &Folder,
    unit: &Unit,
    mut output: Output,
    resolutions: &Resolutions,
    before: &[Written],
) -> Result<Vec<Written>, Problem> {
    if let Some((top @ ("_iterproof" | "_probes"), _)) = unit.name.split_once('/') {
        return Err(Problem::at(&unit.main, 0..0, format!("iterproof reserves the name `{top}`."))
            .help("Rename the folder."));
    }
    let mut written = Vec::new();
    for (path, text) in texts(&unit.name, &mut output) {
        let text = std::mem::take(text);
        if !text.is_empty() {
            written.push(folder.write_whyml(&path, &text, before)?);
        }
    }
    let resolutions = postcard::to_stdvec(resolutions).unwrap_or_default();
    let rest = postcard::to_stdvec(&(resolutions.len(), &output)).unwrap_or_default();
    let rest = [rest, resolutions].concat();
    written.push(folder.write_private(&private_path(&unit.name), &rest)?);
    Ok(written)
}

/// `None` if a file no longer holds what was written.
pub fn read(folder: &Folder, unit: &str, written: &[Written]) -> Option<Output> {
    let find = |path: &str| written.iter().find(|written| written.path == path);
    let (_, mut output): (usize, Output) =
        postcard::from_bytes(&folder.read(find(&private_path(unit))?)?).ok()?;
    for (path, text) in texts(unit, &mut output) {
        if let Some(written) = find(&path) {
            *text = String::from_utf8(folder.read(written)?).ok()?;
        }
    }
    Some(output)
}

/// The encoded resolutions, which end the private file. It starts with their length.
pub fn read_resolutions(folder: &Folder, unit: &str, written: &[Written]) -> Option<Vec<u8>> {
    let path = private_path(unit);
    let mut bytes = folder.read(written.iter().find(|written| written.path == path)?)?;
    let length: usize = postcard::from_bytes(&bytes).ok()?;
    Some(bytes.split_off(bytes.len().checked_sub(length)?))
}

fn texts<'a>(unit: &str, output: &'a mut Output) -> Vec<(String, &'a mut String)> {
    let probes = output.probes.as_mut().map(|p| (probe_path(unit), &mut p.text));
    std::iter::once((main_path(unit), &mut output.whyml.text)).chain(probes).collect()
}

fn private_path(unit: &str) -> String {
    format!("{UNITS}/{}", &blake3::hash(unit.as_bytes()).to_hex()[..32])
}
