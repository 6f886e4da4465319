//! Everything that crosses crates, in one test program.

mod adapters;
mod broken;
mod chromium;
mod driver;
mod faults;
mod fixtures;
mod flow;
mod matrix;
mod memory;
mod postgres;
mod realms;
mod redis;
mod support;
