//! Installing the programs that the tests and the checks need.

use std::fs;
use std::io::{IsTerminal as _, stdin};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::shell::{Outcome, command, entries, output, root, run, target};

/// A program, and its packages for each of [`MANAGERS`].
pub struct Need(&'static str, [&'static str; 4]);

const MANAGERS: [(&str, &str); 4] = [
    ("apt-get", "apt-get install -y --no-install-recommends"),
    ("dnf", "dnf install -y"),
    ("pacman", "pacman -S --needed --noconfirm"),
    ("brew", "brew install"),
];

pub const REDIS: Need = Need("redis-server", ["redis-server", "redis", "redis", "redis"]);
pub const POSTGRES: Need = Need(
    "initdb",
    ["postgresql", "postgresql-server postgresql-contrib", "postgresql", "postgresql"],
);
pub const PGBOUNCER: Need = Need("pgbouncer", ["pgbouncer"; 4]);
pub const MARIADB: Need =
    Need("mariadbd", ["mariadb-server", "mariadb-server-galera", "mariadb galera", "mariadb"]);
pub const CHROMIUM: Need = Need(
    "chromedriver",
    ["chromium chromium-driver", "chromium chromedriver", "chromium", "google-chrome chromedriver"],
);
pub const FIREFOX: Need = Need("firefox", ["firefox-esr", "firefox", "firefox", "firefox"]);
/// With its display.
pub const WEBKIT: [Need; 2] = [
    Need("WebKitWebDriver", ["webkit2gtk-driver", "webkitgtk6.0", "webkitgtk-6.0", ""]),
    Need("Xvfb", ["xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb", ""]),
];
pub const NODE: Need = Need("node", ["nodejs", "nodejs", "nodejs", "node"]);
pub const CXX: Need = Need("c++", ["g++", "gcc-c++", "gcc", "gcc"]);
const PYTHON: Need = Need("python3", ["python3 python3-venv", "python3", "python", "python"]);
const NPM: Need = Need("npm", ["npm", "npm", "npm", "node"]);
pub const TWEMPROXY: Need =
    Need("nutcracker", ["nutcracker", "nutcracker", "twemproxy", "nutcracker"]);
pub const LUA: Need = Need("lua5.4", ["lua5.4", "lua", "lua54", "lua@5.4"]);
pub const SQLITE: Need = Need("sqlite3", ["sqlite3", "sqlite", "sqlite", "sqlite"]);
pub const FAKETIME: Need =
    Need("faketime", ["faketime", "libfaketime", "libfaketime", "libfaketime"]);
pub const WRK: Need = Need("wrk", ["wrk"; 4]);
pub const VALGRIND: Need = Need("valgrind", ["valgrind"; 4]);

pub fn ensure(needs: &[Need]) -> Outcome {
    let missing = || needs.iter().filter(|need| !exists(need.0));
    let names = missing().map(|need| need.0).collect::<Vec<_>>().join(", ");
    if names.is_empty() {
        return Ok(());
    }
    eprintln!("These programs are needed and missing: {names}");
    let (index, (manager, install)) = (MANAGERS.iter().enumerate())
        .find(|(_, (manager, _))| exists(manager))
        .ok_or("No known package manager was found. Install them, and run this again.")?;

    let needs_sudo = *manager != "brew" && output(&mut command("id -u"))?.trim() != "0";
    let packages = missing().map(|need| need.1[index]).collect::<Vec<_>>().join(" ");
    let mut steps = Vec::from_iter((*manager == "apt-get").then(|| "apt-get update".to_owned()));
    steps.push(format!("{install} {packages}"));
    let shown = steps.iter().map(|step| format!("{}{step}", if needs_sudo { "sudo " } else { "" }));
    let shown = shown.collect::<Vec<_>>().join(" && ");
    let by_hand = format!("Install them with this command, and run this again:\n  {shown}");

    let interactive = stdin().is_terminal();
    if interactive {
        eprint!("Run `{shown}`? [y/N] ");
        let mut answer = String::new();
        stdin().read_line(&mut answer)?;
        if !answer.trim().to_lowercase().starts_with('y') {
            return Err(by_hand.into());
        }
    }
    let sudo = match (needs_sudo, interactive) {
        (false, _) => "",
        (true, true) => "sudo",
        (true, false) => "sudo -n",
    };
    for step in steps {
        // A mirror that fails to update may still serve the packages, so only the result counts.
        if let Err(error) =
            run(&mut command(&format!("{sudo} env DEBIAN_FRONTEND=noninteractive {step}")))
        {
            eprintln!("{error}");
        }
    }
    if missing().next().is_some() { Err(by_hand.into()) } else { Ok(()) }
}

/// The packages that `folder` has locked.
pub fn ensure_from_npm(folder: &str) -> Outcome {
    ensure(&[NPM])?;
    run(&mut command(&format!("npm ci --ignore-scripts --no-audit --no-fund --prefix {folder}")))
}

/// A program of the Python environment among the tools, which is made if it is missing or stale.
pub fn python_tool(name: &str) -> Outcome<PathBuf> {
    let (folder, wanted) =
        (target().join("tools/python"), root().join("xtask/tools/requirements.txt"));
    let installed = folder.join("requirements.txt");
    if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
        ensure(&[PYTHON])?;
        run(command("python3 -m venv --clear").arg(&folder))?;
        run(Command::new(folder.join("bin/pip")).args(["install", "-q", "-r"]).arg(&wanted))?;
        fs::copy(wanted, installed)?;
    }
    Ok(folder.join("bin").join(name))
}

/// The programs that Debian does not have, each in a folder of its own among the tools.
pub fn ensure_from_conda_forge() -> Outcome {
    let programs = [
        ("mysql", "mysqld", "mysql-server=8.4"),
        ("redis", "redis-server", "redis-server=8"),
        ("redis-6.2", "redis-server", "redis-server=6.2"),
        ("postgresql", "postgres", "postgresql=18"),
        ("valkey", "valkey-server", "valkey-server=9"),
        ("nginx", "nginx", "nginx=1"),
        ("caddy", "caddy", "caddy=2"),
        ("traefik", "traefik", "traefik=3"),
        ("geckodriver", "geckodriver", "geckodriver=0.37"),
    ];
    for (name, program, package) in programs {
        let folder = target().join("tools").join(name);
        if folder.join("bin").join(program).exists() {
            continue;
        }
        let manager = ["micromamba", "mamba", "conda"].into_iter().find(|it| exists(it));
        let manager = manager.ok_or_else(|| {
            let bin = folder.join("bin");
            format!("Install micromamba or conda, or put a {program} into {}.", bin.display())
        })?;
        let create = format!("{manager} create -q -y --override-channels -c conda-forge {package}");
        run(command(&create).arg("-p").arg(folder))?;
    }
    Ok(())
}

/// Debian keeps PostgreSQL's server programs off the path, and `/usr/sbin` off a user's.
fn exists(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let postgres = entries(Path::new("/usr/lib/postgresql")).unwrap_or_default();
    let folders =
        std::env::split_paths(&path).chain(postgres.iter().map(|version| version.join("bin")));
    folders.chain(["/usr/sbin".into()]).any(|folder| folder.join(program).is_file())
}
