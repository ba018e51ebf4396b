use std::{path::Path, process::Command};

fn main() {
    // The window's files are embedded, so a new build of them is a new build of this program.
    println!("cargo:rerun-if-changed=../ui/dist");
    // `./dev` builds them first. `cargo install` and a bare `cargo build` start without them.
    if !Path::new("../ui/dist/index.html").exists() {
        if !Path::new("../node_modules").exists() {
            npm(&["ci", "--no-audit", "--no-fund"]);
        }
        npm(&["run", "build"]);
    }
    tauri_build::build();
}

fn npm(arguments: &[&str]) {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    let status = Command::new(program).args(arguments).current_dir("..").stdout(std::io::stderr()).status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "`npm {}` failed. Building the window takes Node.js 20.19+ or 22.12+, with npm.",
        arguments.join(" ")
    );
}
