//! A released server and today's on one store, as in a rolling deploy.
//!
//! A case is a function of two servers. To add one, write it and name it below with each server's
//! flags. It then runs on an empty Redis and an empty PostgreSQL.

mod adoption;
mod deploy;
mod encryption;
mod features;
mod shared;

use hallpass_servers::{Postgres, Redis};

use crate::deploy::Server;
use crate::deploy::Version::{self, Released, Today};

/// The first server starts first, so it is the one that sets the store up.
async fn run(url: &str, servers: [(Version, &str); 2], case: impl AsyncFn(&Server, &Server)) {
    println!("servers: {servers:?}");
    let [first, second] = servers.map(|(version, flags)| version.start(url, flags));
    case(&first, &second).await;
}

/// `both_ways(FLAGS)` runs a case twice, with either version first. A feature that only today's
/// server has takes one deploy instead: `[[(Today, "--its-flag"), (Released, "")]]`.
macro_rules! cases {
    ($($module:ident::$case:ident: $deploys:expr,)+) => {$(
        mod $case {
            use super::*;

            #[tokio::test]
            async fn redis() {
                for servers in $deploys {
                    run(&Redis::start("").url(), servers, $module::$case).await;
                }
            }

            #[tokio::test]
            async fn postgres() {
                for servers in $deploys {
                    run(&Postgres::start().url(), servers, $module::$case).await;
                }
            }
        }
    )+};
}

fn both_ways(flags: &str) -> [[(Version, &str); 2]; 2] {
    [[(Released, flags), (Today, flags)], [(Today, flags), (Released, flags)]]
}

cases! {
    shared::reads_and_writes: both_ways("--bearer --bind-ip"),
    shared::renews: both_ways("--renew-ms 100 --grace-ms 300"),
    features::are_no_login_to_the_release: [[(Today, ""), (Released, "")]],
    shared::replaces: both_ways(""),
    shared::lists_and_revokes: both_ways("--max-sessions 4"),
    encryption::is_no_session_to_the_release: [[(Today, encryption::ON), (Released, "")]],
    encryption::on_standby_shares_everything: [
        [(Today, encryption::STANDBY), (Released, "--bearer")],
        [(Released, "--bearer"), (Today, encryption::STANDBY)],
    ],
}
