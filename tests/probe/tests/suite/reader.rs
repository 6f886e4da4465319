//! The reader in `tests/reader` conforms, and each mistake that is planted in it is found.

use std::fs;
use std::path::Path;
use std::process::Command;

use hallpass_servers::{Process, Redis};
use tempfile::TempDir;

use crate::conformance::Run;
use crate::support::Site;
use crate::vectors::faults_in_the_layout;

const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A copy of the reader, beside an issuer.
struct Stage {
    redis: Redis,
    issuer: (Process, Site),
    folder: TempDir,
}

impl Stage {
    fn new() -> Self {
        let redis = Redis::start("");
        let issuer = Site::spawn(&format!("--controls --bearer --store {}", redis.url()));
        let stage = Self { redis, issuer, folder: TempDir::new().unwrap() };
        stage.copy(str::to_owned);
        stage
    }

    fn copy(&self, mut edit: impl FnMut(&str) -> String) {
        for file in fs::read_dir(Path::new(TESTS).join("reader")).unwrap().map(Result::unwrap) {
            let text = edit(&fs::read_to_string(file.path()).unwrap());
            fs::write(self.folder.path().join(file.file_name()), text).unwrap();
        }
    }

    fn plant(&self, right: &str, wrong: &str) {
        let mut places = 0;
        self.copy(|text| {
            places += text.matches(right).count();
            text.replace(right, wrong)
        });
        assert_eq!(places, 1, "{right}");
    }

    fn node(&self, args: &str) -> Command {
        let mut command = Command::new("node");
        command.current_dir(&self.folder).args(args.split_whitespace());
        command
    }

    fn serve(&self, flags: &str) -> (Process, Site) {
        let args = format!("main.mjs --store {} {flags}", self.redis.url());
        let (process, address) = Process::serving(&mut self.node(&args));
        (process, Site(address))
    }

    fn check(&self, site: Site, flags: &str) -> Run {
        Run::on(site.0, &format!("--issuer http://{} {flags}", self.issuer.1.0))
    }

    /// What the vectors have found.
    fn faults(&self) -> Vec<String> {
        let output = self.node("vectors.mjs").arg(format!("{TESTS}/vectors")).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        assert!(report.contains(" checks, "), "{}", String::from_utf8_lossy(&output.stderr));
        report.lines().filter(|line| line.starts_with("FAILED")).map(String::from).collect()
    }
}

// spec: READ-1, READ-2, READ-3
#[tokio::test]
#[ignore = "needs redis-server and node"]
async fn the_reader_conforms_to_its_level_and_lacks_the_others() {
    let stage = Stage::new();
    assert_eq!(stage.faults(), [""; 0]);
    for (flags, bearer_rule) in [("", "HTTP-13.1"), ("--bearer", "HTTP-13.3")] {
        let (_process, site) = stage.serve(flags);
        let run = stage.check(site, "");
        run.ends_with(0);
        ["READ-1", "READ-2", "READ-3", bearer_rule].iter().for_each(|it| run.says(it, "passed"));
        ["LIFE-3.1", "HTTP-4.2", "ID-7"].iter().for_each(|it| run.says(it, "not implemented"));
        stage.check(site, "--level writing").ends_with(1);
        assert_eq!(faults_in_the_layout(&stage.redis, site).await, [""; 0]);
    }
}

#[test]
#[ignore = "needs redis-server and node"]
fn the_vectors_and_the_program_each_find_a_mistake_in_the_lookup() {
    let stage = Stage::new();
    for (rule, right, wrong) in [
        ("TOK-3.1", "timingSafeEqual(secret.verifier, verifier)", "true"),
        ("LIFE-4.1", ", started + limits.absolute)", ")"),
        ("LIFE-4.1", "active + idle, until, active + limits.idle, ", "until, "),
        ("LIFE-10.1", " || record.sealed", ""),
        ("RENEW-3.1", "[current, ...offered, ", "[current, "),
        ("RENEW-4.1", "request.arrival < secret.since + settings.grace", "true"),
        ("REC-2.1", "digest('body', checked).subarray(0, 4).equals(bytes.subarray(-4))", "true"),
        ("REC-3.1", "tag % 2 === 0", "true"),
        ("REC-3.2", "tag % 2 === 0", "false"),
        ("BIND-10", " || place === 'another')) return true", ")) return true"),
        ("BIND-6.1", "strictAgents) !== 'different'", "true) !== 'different'"),
        ("HTTP-3.2", "sessions.size === 1", "sessions.size > 0"),
        ("HTTP-6.1", "!session.user.roles.includes(role)", "false"),
        ("HTTP-7.1", "error instanceof Unreadable", "true"),
        ("HTTP-13.1", "if (bearer) {", "if (true) {"),
    ] {
        stage.plant(right, wrong);
        assert!(!stage.faults().is_empty(), "no vector minds {wrong:?} for {right:?}");
        let (_process, site) = stage.serve("");
        let run = stage.check(site, "--level reading");
        run.says(rule, "failed");
        run.ends_with(1);
    }
}

#[tokio::test]
#[ignore = "needs redis-server and node"]
async fn a_mistake_outside_the_lookup_is_found_too() {
    let stage = Stage::new();
    let delete = "if (value && value[69] > 2) await redis('GETDEL', keys[0]);\n  return value &&";
    for (rule, right, wrong) in [
        ("READ-1", "return value &&", delete),
        ("READ-2", "{ 'content-type'", "{ 'set-cookie': '__Host-session=', 'content-type'"),
        ("READ-3", "if (!isHarmless(request))", "if (false)"),
    ] {
        stage.plant(right, wrong);
        let (_process, site) = stage.serve("");
        stage.check(site, "--level reading").says(rule, "failed");
    }

    stage.plant("return filed and record", "return record");
    let (_process, site) = stage.serve("");
    assert!(faults_in_the_layout(&stage.redis, site).await.contains(&"no index".into()));
}

#[test]
fn the_specification_has_the_readers_script() {
    let page = include_str!("../../../../docs/spec/redis.md");
    let script = page.split("```lua").nth(1).unwrap().split("\n```").next().unwrap();
    assert!(include_str!("../../../reader/store.mjs").contains(&format!("`{script}`")));
}
