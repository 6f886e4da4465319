//! The last release's programs, which `cargo xtask compat` has built.

mod rolling;

use std::net::SocketAddr;
use std::path::Path;
use std::process::Command;

use hallpass_servers::{Call, Process};

fn serve(program: &str, flags: &str) -> (Process, SocketAddr) {
    let folder = std::env::var_os("HALLPASS_PROGRAMS").expect("run `cargo xtask compat`");
    Process::serving(Command::new(Path::new(&folder).join(program)).args(flags.split_whitespace()))
}

#[tokio::test]
async fn its_demo_signs_in_and_out_on_todays_crates() {
    let (_demo, address) = serve("released-demo", "--memory --port 0");
    let login = Call::new(address, "POST /login").body("username=bob&password=builder");
    let login = login.header("content-type", "application/x-www-form-urlencoded").await.unwrap();
    let send = |line| Call::new(address, line).cookie(login.cookie().unwrap());
    let account = send("GET /account").await.unwrap();
    assert!(account.status == 200 && account.body.contains("bob"), "{account:?}");
    send("POST /logout").await.unwrap();
    assert_eq!(send("GET /account").await.unwrap().status, 401);
}
