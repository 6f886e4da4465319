//! Everything that crosses crates, in one test program.

mod activity;
mod adapters;
mod broken;
mod chromium;
mod driver;
mod encryption;
mod faults;
mod fixtures;
mod flow;
mod identity;
mod matrix;
mod memory;
mod mysql;
mod packed;
mod pgbouncer;
mod postgres;
mod postgres_failover;
mod realms;
mod redis;
mod redis_connections;
mod redis_layout;
mod redis_proxies;
mod redis_topologies;
mod sql_loads;
mod sqlite;
mod support;
