//! Everything that crosses crates, in one test program.

mod adapters;
mod broken;
mod driver;
mod faults;
mod fixtures;
mod flow;
mod matrix;
mod memory;
mod postgres;
mod redis;
mod support;
