//! The `iterproof` command.

fn main() -> std::process::ExitCode {
    iterproof::run()
}
