//! MariaDB servers, and MySQL's own.

use std::io::Read as _;
use std::net::TcpStream;
use std::os::unix::process::CommandExt as _;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::postgres::{daemon, folder, unprivileged};
use crate::process::fetched;
use crate::{Certificates, Process, free_port, wait_until};

const SMALL: [&str; 5] = [
    "--no-defaults",
    "--skip-name-resolve",
    "--innodb-log-file-size=16M",
    "--innodb-buffer-pool-size=32M",
    "--aria-pagecache-buffer-size=4M",
];

/// A new server with the database `app`, whose user `root` needs no password.
pub struct MariaDb {
    /// Its process.
    pub process: Process,
    /// Its TCP port.
    pub port: u16,
    command: Command,
    _dir: TempDir,
}

impl MariaDb {
    /// Creates and starts one.
    pub fn start() -> Self {
        Self::with(&[])
    }

    /// The same, with these options.
    pub fn with(options: &[&str]) -> Self {
        Self::in_folder(folder(), options)
    }

    /// The same, and it takes TLS connections too.
    pub fn with_tls(certificates: &Certificates, options: &[&str]) -> Self {
        let dir = folder();
        certificates.copy_to(dir.path());
        let tls = ["cert", "key"].map(|it| format!("--ssl-{it}={}/{it}.pem", dir.path().display()));
        Self::in_folder(dir, &[options, &[&tls[0], &tls[1]]].concat())
    }

    /// Two nodes of one Galera cluster.
    pub fn galera() -> [Self; 2] {
        let (ports, mut peer) = ([(); 2].map(|()| free_port()), String::new());
        let library = ["/usr/lib/galera", "/usr/lib64/galera", "/usr/lib"]
            .map(|folder| format!("{folder}/libgalera_smm.so"))
            .into_iter()
            .find(|path| std::path::Path::new(path).exists());
        let library = library.expect("Galera's library; `cargo xtask test` installs it");
        ports.map(|port| {
            let node = Self::with(&[
                "--wsrep-on=ON",
                "--binlog-format=ROW",
                &format!("--wsrep-sst-receive-address=127.0.0.1:{}", free_port()),
                &format!("--wsrep-provider={library}"),
                &format!("--wsrep-cluster-address=gcomm://{peer}"),
                &format!("--wsrep-node-address=127.0.0.1:{port}"),
                &format!(
                    "--wsrep-provider-options=gmcast.listen_addr=tcp://127.0.0.1:{port};\
                    ist.recv_addr=127.0.0.1:{};gcache.size=8M",
                    free_port()
                ),
            ]);
            peer = format!("127.0.0.1:{port}");
            node
        })
    }

    /// Creates and starts a server of MySQL itself, which Debian does not have.
    pub fn mysql() -> Self {
        let program =
            fetched("mysql/bin/mysqld").expect("mysqld; `cargo xtask test --all` installs it");
        let dir = TempDir::new().unwrap();
        // Another user may not be able to reach the target folder.
        let command = || {
            let mut command = Command::new(&program);
            command.args(["--no-defaults", "--mysqlx=OFF", "--innodb-redo-log-capacity=16M"]);
            command.args(crate::is_root().then_some("--user=root")).args(places(&dir));
            command.stdout(Stdio::null()).stderr(Stdio::null());
            command
        };
        assert!(command().arg("--initialize-insecure").status().unwrap().success());
        Self::serve(command(), dir)
    }

    fn in_folder(dir: TempDir, options: &[&str]) -> Self {
        let mut install = unprivileged("mariadb-install-db".into(), &dir);
        install.args(SMALL).args(places(&dir)).arg("--skip-test-db").stderr(Stdio::null());
        let status = install.arg("--auth-root-authentication-method=normal").status();
        let status = status.expect("mariadb-install-db; `cargo xtask test` installs it");
        assert!(status.success(), "mariadb-install-db failed");
        let mut command = unprivileged(daemon("mariadbd"), &dir);
        command.args(SMALL).args(places(&dir)).args(options).stderr(Stdio::null());
        // Galera's script for copying a node signals the server's process group.
        if options.contains(&"--wsrep-on=ON") {
            command.process_group(0);
        }
        Self::serve(command, dir)
    }

    fn serve(mut command: Command, dir: TempDir) -> Self {
        let (port, init) = (free_port(), dir.path().join("init.sql"));
        std::fs::write(&init, "CREATE DATABASE IF NOT EXISTS app;\n").unwrap();
        command.args(["--bind-address=127.0.0.1", &format!("--port={port}"), "--socket=socket"]);
        command.arg(format!("--init-file={}", init.display()));
        Self { process: launch(&mut command, port), port, command, _dir: dir }
    }

    /// Its URL.
    pub fn url(&self) -> String {
        format!("mysql://root@127.0.0.1:{}/app", self.port)
    }

    /// Kills it.
    pub fn crash(&mut self) {
        self.process.kill();
    }

    /// Starts it again after [`MariaDb::crash`].
    pub fn recover(&mut self) {
        self.process = launch(&mut self.command, self.port);
    }
}

/// A server that starts deletes the temporary tables that it finds, so each needs its own folder.
fn places(dir: &TempDir) -> [String; 2] {
    let dir = dir.path().display();
    [format!("--datadir={dir}/data"), format!("--tmpdir={dir}")]
}

fn launch(command: &mut Command, port: u16) -> Process {
    let process = Process::start(command);
    // It listens some time before it greets.
    wait_until("MariaDB answers", || {
        TcpStream::connect(("127.0.0.1", port)).and_then(|mut s| s.read_exact(&mut [0])).is_ok()
    });
    process
}
