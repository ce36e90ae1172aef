//! Where a change can alter what a symbolic link leads to.

use std::path::{Path, PathBuf};

/// Systems give up on a path after about as many.
const MOST_LINKS: usize = 40;

/// Each link on the way from `path` and its target, which need not exist. Empty for a path that is
/// not a link itself.
pub fn trail(path: &Path) -> Vec<PathBuf> {
    let mut steps = Vec::new();
    let mut pending = Vec::from_iter(path.is_symlink().then(|| path.to_path_buf()));
    while let Some(link) = pending.pop().filter(|_| steps.len() < 2 * MOST_LINKS) {
        let (Some(folder), Ok(target)) = (link.parent(), link.read_link()) else { continue };
        let target = folder.canonicalize().unwrap_or_else(|_| folder.into()).join(target);
        // Without a final slash, which would make the system follow the link.
        let target = PathBuf::from_iter(&target);
        pending.extend(target.ancestors().filter(|it| it.is_symlink()).map(Path::to_path_buf));
        steps.extend([link, target]);
    }
    steps
}
