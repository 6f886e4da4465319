//! The program, run as an operator would.

mod operating;
mod proxies;

use std::io::Write as _;
use std::process::{Command, Stdio};

fn program(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hallpass"));
    command.args(line.split(' ')).env_clear();
    command
}

/// The exit status, the output and the errors.
fn run_with(line: &str, variables: &[(&str, &str)], input: &str) -> (i32, String, String) {
    let mut command = program(line);
    command.envs(variables.iter().copied()).stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out.trim_end().into(), errors)
}

fn run(line: &str) -> (i32, String, String) {
    run_with(line, &[], "")
}
