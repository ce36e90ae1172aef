//! Rebuilds when a template is added, removed or edited, since the binary embeds them.

fn main() {
    println!("cargo::rerun-if-changed=templates");
}
