//! Running the examples and the README's program as their users would.

use std::fs;
use std::io::{Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::shell::{Outcome, cargo, command, entries, fenced, root, run, target};

const MAX_LINES: usize = 35;

pub const FRAMEWORKS: [&str; 4] = ["axum", "rocket", "warp", "actix"];

pub fn examples() -> Outcome {
    run(&mut cargo("build --workspace --locked --exclude xtask"))?;
    FRAMEWORKS.iter().try_for_each(|name| walk_example(&format!("hallpass-example-{name}")))
}

/// Runs an example that has been built.
pub fn walk_example(name: &str) -> Outcome {
    let port = free_port()?;
    walk(Command::new(target().join("debug").join(name)).env("PORT", port.to_string()), port)?;
    println!("{name}: signed in, was recognised and signed out");
    Ok(())
}

/// The git build sees what is committed, and the archives what is in the working tree.
pub fn readme() -> Outcome {
    let readme = fs::read_to_string(root().join("README.md"))?;
    let (dependencies, program) = (fenced(&readme, "toml")?, fenced(&readme, "rust")?);
    if program.lines().count() > MAX_LINES {
        return Err(format!("the README's program has more than {MAX_LINES} lines").into());
    }
    let url = dependencies.split("git = \"").nth(1).and_then(|rest| rest.split('"').next());
    let url = url.ok_or("the README's dependencies name no git repository")?;
    let scratch = std::env::temp_dir().join(format!("hallpass-readme-{}", std::process::id()));
    fs::create_dir_all(scratch.join("src"))?;

    let from_git = dependencies.replace(url, &format!("file://{}", root().display()));
    let outcome = build_and_walk(&scratch, &from_git, program).and_then(|()| {
        let versions = dependencies.replace(&format!("git = \"{url}\""), "version = \"*\"");
        build_and_walk(&scratch, &format!("{versions}\n{}", unpack_archives(&scratch)?), program)
    });
    fs::remove_dir_all(&scratch)?;
    outcome
}

/// Packages every crate, unpacks it, and gives the table that puts those in the registry's place.
fn unpack_archives(scratch: &Path) -> Outcome<String> {
    let crates = entries(&root().join("crates"))?;
    let names: Vec<_> = crates.iter().filter_map(|path| path.file_name()?.to_str()).collect();
    // Cargo's own verification builds each archive; the program then runs on three of them.
    let mut package = cargo("package --locked --allow-dirty --all-features --target-dir");
    run(package.arg(target().join("readme")).args(names.iter().flat_map(|name| ["-p", name])))?;
    let mut patches = String::from("[patch.crates-io]\n");
    for name in names {
        let folder = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        let archive = target().join(format!("readme/package/{folder}.crate"));
        // Archives carry a fixed time, by which Cargo would take changed sources for built.
        run(command("tar -xmzf").arg(archive).current_dir(scratch))?;
        patches += &format!("{name} = {{ path = \"{folder}\" }}\n");
    }
    Ok(patches)
}

fn build_and_walk(folder: &Path, dependencies: &str, program: &str) -> Outcome {
    let port = free_port()?;
    let package = "[package]\nname = \"readme\"\nversion = \"0.0.0\"\nedition = \"2024\"\n";
    fs::write(folder.join("Cargo.toml"), format!("{package}\n{dependencies}"))?;
    fs::write(folder.join("src/main.rs"), program.replace("3000", &port.to_string()))?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    run(cargo("build --target-dir").arg(target().join("readme")).current_dir(folder))?;
    walk(&mut Command::new(target().join("readme/debug/readme")), port)?;
    println!("the README's program signed in, was recognised and signed out");
    Ok(())
}

fn free_port() -> Outcome<u16> {
    Ok(TcpListener::bind("127.0.0.1:0")?.local_addr()?.port())
}

fn walk(server: &mut Command, port: u16) -> Outcome {
    let mut server = server.stdout(Stdio::null()).spawn()?;
    let outcome = sign_in_and_out(port);
    server.kill()?;
    server.wait()?;
    outcome
}

fn sign_in_and_out(port: u16) -> Outcome {
    for _ in 0..200 {
        if TcpStream::connect(("127.0.0.1", port)).is_ok() {
            break;
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    let expect = |line: &str, cookie: &str, status: &str, part: &str| -> Outcome<String> {
        let (mut stream, mut response) = (TcpStream::connect(("127.0.0.1", port))?, String::new());
        stream.set_read_timeout(Some(Duration::from_secs(10)))?;
        let headers = format!(
            "Host: localhost\r\nCookie: {cookie}\r\nContent-Length: 0\r\nConnection: close"
        );
        stream.write_all(format!("{line} HTTP/1.1\r\n{headers}\r\n\r\n").as_bytes())?;
        stream.read_to_string(&mut response)?;
        let rest = response
            .split_once(part)
            .filter(|_| response.starts_with(&format!("HTTP/1.1 {status}")));
        Ok(rest
            .ok_or(format!("{line}: expected {status} with {part:?}, got\n{response}"))?
            .1
            .into())
    };
    let login = expect("POST /login", "a=1", "200", "__Host-session=")?;
    let cookie = format!("__Host-session={}", login.split(';').next().unwrap_or_default());
    expect("GET /me", &cookie, "200", "alice")?;
    expect("POST /logout", &cookie, "200", "Max-Age=0")?;
    expect("GET /me", &cookie, "401", "login").map(drop)
}
