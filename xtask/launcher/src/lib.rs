//! Where the workspace is, and how a task calls cargo.

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
};

/// The workspace's folder.
pub fn root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.ancestors().nth(2).expect("the launcher lies two folders inside the workspace")
}

/// Cargo's target folder.
pub fn target() -> PathBuf {
    let given = env::var_os("CARGO_TARGET_DIR").and_then(|dir| std::path::absolute(dir).ok());
    given.unwrap_or_else(|| root().join("target"))
}

/// Cargo with these space-separated arguments, in the caller's folder.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' ')).env("CARGO_TARGET_DIR", target());
    // `cargo run` describes this package in the environment. A build script that watches such a
    // variable would take it for a change, and be run again.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            command.env_remove(&name);
        }
    }
    command
}
