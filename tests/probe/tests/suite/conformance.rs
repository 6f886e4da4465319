//! `hallpass-conformance` passes sites that follow the specification, and fails those that do not.

use std::net::SocketAddr;
use std::path::Path;
use std::process::Command;

use hallpass_servers::Redis;

use crate::support::Site;

const KEY: &str = "q83vEjRWeJCrze8SNFZ4kKvN7xI0VniQq83vEjRWeJA=";

pub struct Run {
    status: i32,
    pub report: String,
}

impl Run {
    pub fn on(site: SocketAddr, flags: &str) -> Self {
        let program =
            Path::new(env!("CARGO_BIN_EXE_hallpass-probe")).with_file_name("hallpass-conformance");
        let mut command = Command::new(program);
        command.arg("--may-destroy-sessions").args(flags.split_whitespace());
        let output = command.arg(format!("http://{site}")).output();
        let output = output.expect("`cargo test --workspace` builds hallpass-conformance");
        let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Self { status: output.status.code().unwrap(), report }
    }

    #[track_caller]
    pub fn says(&self, rule: &str, word: &str) {
        let rest = self.report.lines().find_map(|line| line.strip_prefix(&format!("  {rule} ")));
        assert!(rest.is_some_and(|it| it.trim().starts_with(word)), "{rule}\n{}", self.report);
    }

    #[track_caller]
    pub fn ends_with(&self, status: i32) {
        assert_eq!(self.status, status, "{}", self.report);
    }
}

#[test]
fn the_probe_site_conforms_at_every_level() {
    let (_process, site) = Site::spawn("--controls --bearer --bind-device --realm shop");
    let levels = "issuing identity step-up realms provider-logout adoption devices refresh census";
    let flags: String = levels.split(' ').map(|level| format!(" --level {level}")).collect();
    let run = Run::on(site.0, &flags);
    run.ends_with(0);
    assert!(!run.report.contains(": it needs"), "a case was left out\n{}", run.report);
}

#[test]
#[ignore = "needs redis-server"]
fn it_conforms_in_a_realm_under_encryption_and_beside_an_issuer() {
    let redis = Redis::start("");
    let flags = format!("--controls --realm shop --keys {KEY} --store {}", redis.url());
    let (_first, issuer) = Site::spawn(&flags);
    let (_second, site) = Site::spawn(&format!("{flags} --framework actix"));
    Run::on(site.0, &format!("--issuer http://{}", issuer.0)).ends_with(0);
}

#[test]
fn what_a_site_lacks_is_told_apart_from_what_it_gets_wrong() {
    let (_process, site) = Site::spawn("--framework hyper");
    let run = Run::on(site.0, "--level devices");
    run.says("TOK-3.1", "passed");
    run.says("LIFE-4.1", "untested");
    run.says("DEV-2.1", "not implemented");
    run.says("DEV-7.2", "not implemented");
    run.ends_with(1);
    Run::on(site.0, "--level reading").ends_with(0);
}

#[test]
fn a_site_that_breaks_a_rule_fails_it_and_the_exchange_is_shown() {
    let mistakes = [
        ("--absolute-ms 86400000", "LIFE-4.1"),
        ("--idle-ms 28800000", "LIFE-4.1"),
        ("--max-sessions 10000", "USER-4.1"),
    ];
    for (flag, rule) in mistakes {
        let (_process, site) = Site::spawn(&format!("--controls {flag}"));
        let run = Run::on(site.0, "--level issuing");
        run.says(rule, "failed");
        run.ends_with(1);
        assert!(run.report.contains("      > GET /") && run.report.contains("      < 200"));
    }
}
