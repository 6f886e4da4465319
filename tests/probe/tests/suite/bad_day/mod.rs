//! The stores as operators run them: under backups, locks, limits, replicas and wrong clocks.

mod backups;
mod clocks;
mod connections;
mod crashes;
mod database;
mod large;
mod locks;
mod replicas;
mod start_up;
mod tls;
