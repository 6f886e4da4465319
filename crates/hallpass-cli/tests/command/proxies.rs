//! `hallpass serve` behind each proxy, with the configuration that the manual gives.

use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::process::{Command, Stdio};

use axum::Router;
use axum::http::HeaderMap;
use hallpass::{Changes, Login, Sessions};
use hallpass_redis::RedisStore;
use hallpass_servers::{Call, Process, Redis, fetched, free_port, wait_until};
use hallpass_testkit::sign_in;
use tempfile::TempDir;

use crate::program;

/// Answers with what it was told of the user and with the body, and would like to be cached.
async fn service() -> SocketAddr {
    let show = async |headers: HeaderMap, body: String| {
        let all = |name| headers.get_all(format!("x-hallpass-{name}")).into_iter();
        let told = ["user", "roles", "actor"]
            .map(|it| String::from_iter(all(it).flat_map(|it| it.to_str())));
        let own = [("cache-control", "max-age=60"), ("set-cookie", "theme=dark")];
        (own, format!("{}|{body}", told.join("|")))
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, Router::new().fallback(show)).into_future());
    address
}

/// `start` gets a folder, the manual's block in `language`, and the port to listen on.
async fn behind(language: &str, start: impl Fn(&Path, String, u16) -> Command) {
    let (redis, folder, port) = (Redis::start(""), TempDir::new().unwrap(), free_port());
    let serve = format!("serve --store {} --listen 127.0.0.1:0", redis.url());
    let (_serve, auth) = Process::serving(program(&serve).stderr(Stdio::null()));
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/recipes/forward-auth.md");
    let page = std::fs::read_to_string(page).unwrap();
    let block =
        page.split_once(&format!("```{language}\n")).unwrap().1.split("```").next().unwrap();
    let block = block.replace("127.0.0.1:9091", &auth.to_string());
    let block = block.replace("127.0.0.1:8000", &service().await.to_string());
    let mut command = start(folder.path(), block, port);
    let _proxy = Process::start(command.current_dir(&folder).stdout(Stdio::null()));
    let site = SocketAddr::from(([127, 0, 0, 1], port));
    wait_until("the proxy listens", || TcpStream::connect(site).is_ok());
    for _ in 0..200 {
        // Traefik listens before it has read its routes.
        if Call::new(site, "GET /").await.unwrap().status == 404 {
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
    }
    let sessions = Sessions::new(RedisStore::connect(&redis.url()).await.unwrap());
    let cookie = walk(site, &sessions).await;
    drop(redis);
    assert_eq!(Call::new(site, "GET /").cookie(cookie).await.unwrap().status, 503);
}

async fn walk(site: SocketAddr, sessions: &Sessions) -> String {
    let forging = |line: &str| {
        let names = ["x-hallpass-user", "x-hallpass-roles", "x-hallpass-actor"];
        let call =
            names.into_iter().fold(Call::new(site, line), |it, name| it.header(name, "root"));
        call.header("x-forwarded-method", "GET").header("x-forwarded-uri", "/forged")
    };
    assert_eq!(forging("GET /a").await.unwrap().status, 401);
    let page = forging("GET /a?b=1").header("accept", "text/html").await.unwrap();
    assert_eq!((page.status, &*page.header("location")), (303, "/login?next=%2Fa%3Fb%3D1"));
    let htmx = forging("GET /a").header("hx-request", "true").await.unwrap();
    assert!(htmx.header("hx-redirect").starts_with("/login"));

    let old = sign_in(sessions, Login::new("zoë"), Changes::new()).await.unwrap();
    let own = forging("POST /a").cookie(&old).header("origin", format!("http://{site}"));
    let own = own.body("text").await.unwrap();
    assert_eq!((own.status, &*own.body), (200, "zo%C3%AB|||text"));
    assert_eq!([own.header("cache-control"), own.header("set-cookie")], ["no-store", "theme=dark"]);
    for (line, name, value) in [
        ("POST /a", "origin", "https://sibling.example"),
        ("POST /a", "sec-fetch-site", "same-site"),
    ] {
        assert_eq!(forging(line).cookie(&old).header(name, value).await.unwrap().status, 403);
    }
    let socket = forging("GET /a").cookie(&old).header("origin", "https://sibling.example");
    let socket = socket.header("connection", "upgrade").header("upgrade", "websocket");
    assert_eq!(socket.header("sec-websocket-version", "13").await.unwrap().status, 403);

    sessions.set_user_roles("zoë", ["admin", "staff"]).await.unwrap();
    let renewal = forging("GET /a").cookie(&old).await.unwrap();
    assert!(renewal.body == "zo%C3%AB|||" && renewal.header("set-cookie").contains("theme=dark"));
    let line = renewal.login_cookie().expect("a renewed cookie");
    assert!(["HttpOnly", "Secure", "SameSite=Lax", "Path=/"].iter().all(|it| line.contains(it)));
    let new = line.split(';').next().unwrap().to_owned();
    assert_eq!(forging("GET /a").cookie(&new).await.unwrap().body, "zo%C3%AB|admin,staff||");
    let dropping = forging("GET /a").cookie(&new).header("connection", "x-hallpass-roles");
    assert_eq!(dropping.await.unwrap().body, "zo%C3%AB|admin,staff||");
    sessions.revoke_user("zoë").await.unwrap();
    assert_eq!(forging("GET /a").cookie(&new).await.unwrap().status, 401);
    new
}

fn proxy(name: &str, arguments: &str) -> Command {
    let program = fetched(&format!("{name}/bin/{name}"));
    let mut command =
        Command::new(program.expect("the proxy; `cargo xtask test --all` installs it"));
    command.args(arguments.split(' '));
    command
}

// spec: FWD-4.1, FWD-5
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and nginx"]
async fn wide_nginx() {
    behind("nginx", |folder, block, port| {
        let paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|it| format!("{it}_temp_path {it};"));
        // As root it looks its workers' group up, and Debian has no `nobody`.
        let user = if hallpass_servers::is_root() { "user daemon daemon;" } else { "" };
        let config = format!(
            "{user} daemon off; master_process off; pid pid; error_log stderr; events {{}}
            http {{ access_log off; {} server {{ listen 127.0.0.1:{port}; {block} }} }}",
            paths.concat()
        );
        std::fs::write(folder.join("nginx.conf"), config).unwrap();
        proxy("nginx", &format!("-p {} -c nginx.conf -e stderr", folder.display()))
    })
    .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and Caddy"]
async fn wide_caddy() {
    behind("caddyfile", |folder, block, port| {
        let site = block.replace("example.com", &format!("http://127.0.0.1:{port}"));
        let global = "{\nadmin off\ndefault_bind 127.0.0.1\nlog {\nlevel error\n}\n}";
        std::fs::write(folder.join("Caddyfile"), format!("{global}\n{site}")).unwrap();
        let mut command = proxy("caddy", "run");
        command.env_clear().env("HOME", folder);
        command
    })
    .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server and Traefik"]
async fn wide_traefik() {
    behind("yaml", |folder, block, port| {
        std::fs::write(folder.join("site.yml"), block.replace("example.com", "127.0.0.1")).unwrap();
        let listen = format!("--entrypoints.web.address=127.0.0.1:{port}");
        proxy(
            "traefik",
            &format!("{listen} --providers.file.filename=site.yml --global.checknewversion=false"),
        )
    })
    .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_path_names_the_roles_and_any_other_admits_nobody() {
    let redis = Redis::start("");
    let serve = format!("serve --store {} --listen 127.0.0.1:0", redis.url());
    let (_serve, auth) = Process::serving(program(&serve).stderr(Stdio::null()));
    let sessions = Sessions::new(RedisStore::connect(&redis.url()).await.unwrap());
    let cookie = sign_in(&sessions, Login::new("a").roles(["x y"]), Changes::new()).await.unwrap();
    for (path, status) in [
        ("/?role=z", 200),
        ("/role/z,x%20y", 200),
        ("/role/z", 403),
        ("/role/", 404),
        ("/roles/z", 404),
    ] {
        let call =
            Call::new(auth, format!("GET {path}")).cookie(&cookie).header("x-forwarded-uri", "/");
        let call = call.header("x-forwarded-method", "GET").header("x-forwarded-host", "a.example");
        assert_eq!(call.await.unwrap().status, status, "{path}");
    }
}
