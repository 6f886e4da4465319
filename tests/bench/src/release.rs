//! The first release as a contender: its own benchmark program, which serves the same routes.

use std::path::{Path, PathBuf};
use std::process::Command;

const COMMIT: &str = "aa50b17";

/// Builds it on first use, unless `HALLPASS_RELEASE_BENCH` names one that is built.
pub fn program() -> PathBuf {
    if let Some(program) = std::env::var_os("HALLPASS_RELEASE_BENCH") {
        return program.into();
    }
    let bench = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = bench.join("target").join(COMMIT);
    let program = folder.join("target/release/hallpass-bench");
    if !program.exists() {
        let run =
            |command: &mut Command| assert!(command.status().unwrap().success(), "{command:?}");
        std::fs::create_dir_all(&folder).unwrap();
        let archive = folder.join("sources.tar");
        run(Command::new("git")
            .args(["archive", COMMIT, "-o"])
            .arg(&archive)
            .current_dir(bench.join("../..")));
        run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder));
        let build =
            "build --release --locked --manifest-path tests/bench/Cargo.toml --target-dir target";
        run(Command::new("cargo").args(build.split(' ')).current_dir(&folder));
    }
    program
}
