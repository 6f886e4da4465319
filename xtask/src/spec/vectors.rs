//! That the vectors are what their generators write.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::install::python_tool;
use crate::shell::{Outcome, command, root, run, target};

const FOLDER: &str = "tests/vectors";

pub fn write() -> Outcome {
    generate(&root())
}

/// Writes them in a copy without any, so that one which nothing writes is noticed too.
pub fn check(faults: &mut Vec<String>) -> Outcome {
    let copy = target().join("vectors");
    if copy.exists() {
        fs::remove_dir_all(&copy)?;
    }
    fs::create_dir_all(copy.join("tests"))?;
    for folder in ["docs", FOLDER] {
        run(command(&format!("cp -R {folder}")).arg(copy.join(folder)))?;
    }
    run(command(&format!("find {FOLDER} -name *.json -delete")).current_dir(&copy))?;
    generate(&copy)?;
    if run(command(&format!("diff -rq {FOLDER}")).arg(copy.join(FOLDER))).is_err() {
        faults.push(format!("{FOLDER} is stale: run `cargo xtask spec --fix`"));
    }
    Ok(())
}

fn generate(checkout: &Path) -> Outcome {
    let python = python_tool("python")?;
    // The second reads what the first writes.
    ["encrypt.py", "generate.py"]
        .into_iter()
        .try_for_each(|script| run(Command::new(&python).arg(checkout.join(FOLDER).join(script))))
}
