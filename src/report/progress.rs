//! A progress bar, on a terminal only.

use super::{Console, printable};
use crate::prove::Progress;
use indicatif::ProgressStyle;
use std::sync::OnceLock;

/// It appears with the first progress, and goes when it is dropped.
pub struct ProgressBar {
    is_shown: bool,
    has_color: bool,
    bar: OnceLock<indicatif::ProgressBar>,
}

impl ProgressBar {
    pub fn new(console: &Console) -> ProgressBar {
        let is_shown = console.is_terminal && !console.is_quiet;
        ProgressBar { is_shown, has_color: console.has_color, bar: OnceLock::new() }
    }

    pub fn show(&self, progress: Progress) {
        if !self.is_shown {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let color = if self.has_color { ".cyan.bold" } else { "" };
            let template =
                format!("{{prefix:>12{color}}} [{{bar:27}}] {{pos}}/{{len}}: {{wide_msg}}");
            let style = ProgressStyle::with_template(&template);
            let style =
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            indicatif::ProgressBar::new(0).with_style(style).with_prefix("Proving")
        });
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        bar.set_message(printable(progress.item));
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}
