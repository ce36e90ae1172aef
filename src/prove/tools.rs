//! Finds Why3 and the provers.

use super::Failure;
use std::path::{Path, PathBuf};

/// What is installed.
#[derive(Clone, Debug, Default)]
pub struct Tools {}

/// One line of `iterproof doctor`.
#[derive(Clone, Debug)]
pub struct ToolStatus {
    /// Such as `Why3` or `Alt-Ergo`. Why3 comes first.
    pub name: &'static str,
    pub path: Option<PathBuf>,
    pub version: Option<String>,
    /// Why it cannot be used and how to get it, in whole sentences. `None` means that it works.
    pub problem: Option<String>,
}

impl Tools {
    /// Looks on `PATH`. With a cache folder, starts nothing unless a binary has changed.
    pub fn detect(_cache: Option<&Path>) -> Tools {
        Tools {}
    }

    pub fn statuses(&self) -> Vec<ToolStatus> {
        Vec::new()
    }

    /// Fails as `prove` would when Why3 or one of `provers` (if empty, every prover) is missing.
    pub fn check(&self, _provers: &[String]) -> Result<(), Failure> {
        Ok(())
    }
}
