//! The `hallpass` command.

mod commands;
mod config;
mod connect;
mod options;
mod serve;
mod watched;

use std::process::ExitCode;

use tracing::Level;

use crate::commands::Nobody;
use crate::options::{Command, Options, USAGE};

type Fault = Box<dyn std::error::Error + Send + Sync>;

#[tokio::main]
async fn main() -> ExitCode {
    let options = match Options::read(std::env::args_os().skip(1).collect()) {
        Ok(Some(options)) => options,
        Ok(None) => {
            return commands::print(USAGE).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
        }
        Err(fault) => {
            eprintln!(
                "hallpass: {fault}\nRun `hallpass --help` for the commands and their options."
            );
            return ExitCode::from(2);
        }
    };
    let level =
        if matches!(options.command, Command::Serve(_)) { Level::INFO } else { Level::WARN };
    tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).init();
    let Err(fault) = commands::run(&options).await else { return ExitCode::SUCCESS };
    eprintln!("hallpass: {fault:#}");
    ExitCode::from(if fault.is::<Nobody>() { 3 } else { 1 })
}
