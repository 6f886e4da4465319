//! TLS to the SQL servers.

use hallpass::{ErrorKind, Sessions};
use hallpass_servers::{Certificates, MariaDb, Postgres};

use super::database::{Database, connect, refusal};
use crate::support::{Site, start_up_log};

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn tls_checks_the_authority_and_the_name() {
    let (certificates, other) = (Certificates::generate(), Certificates::generate());
    let postgres = Database::Postgres(Postgres::with_tls(&certificates));
    let mariadb = MariaDb::with_tls(&certificates, &["--require-secure-transport"]);
    let for_postgres = ["sslmode=verify-full&", "sslmode=verify-ca&", "sslmode=require&", ""];
    let for_mysql = ["ssl-mode=VERIFY_IDENTITY&", "ssl-mode=VERIFY_CA&", "sslmode=required&", ""];
    for (database, modes, authority, plain) in [
        (postgres, for_postgres, "sslrootcert", "sslmode=disable"),
        (Database::MySql(mariadb.into()), for_mysql, "ssl-ca", "ssl-mode=DISABLED"),
    ] {
        for mode in modes {
            let trusting = |it: &Certificates| {
                format!("{}?{mode}{authority}={}/ca.pem", database.url(), it.folder().display())
            };
            let sessions = Sessions::new(connect(&trusting(&certificates)).await.unwrap());
            sessions.check_health().await.unwrap();
            assert!(refusal(&trusting(&other)).await.contains("certificate"), "{mode}");
            let error = refusal(&trusting(&certificates).replace("127.0.0.1", "localhost")).await;
            assert!(error.contains("checks the host"), "{mode}: {error}");
        }
        refusal(&format!("{}?{plain}", database.url())).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn no_way_to_ask_for_tls_connects_in_plain_text() {
    for (start, required) in [
        (Database::postgres as fn() -> _, "sslmode=require"),
        (Database::mariadb, "ssl-mode=REQUIRED"),
    ] {
        let database = start();
        let with = |query: &str| format!("{}?{query}", database.url());
        for query in [
            "ssl=true",
            "ssl",
            "tls=true",
            "tls=skip-verify",
            "useSSL=true",
            "requireSSL=1",
            "sslMode=VERIFY_IDENTITY",
            "ssl_mode=required",
            "sslaccept=strict",
            "ssl={\"rejectUnauthorized\":true}",
            &format!("{required}&sslMode=VERIFY_CA"),
            &format!("{required}&verifyServerCertificate=true"),
        ] {
            let error = connect(&with(query)).await.err().expect(query);
            let verifies = error.to_string().to_lowercase().contains("mode=verify");
            assert!(error.kind() == ErrorKind::Misuse && verifies, "{error}");
        }
        for query in ["ssl=false", "useSSL=false&connect_timeout=5", "tls=preferred"] {
            connect(&with(query)).await.expect(query);
        }
        let error = refusal(&with(&format!("{required}&ssl=true"))).await;
        assert!(error.contains("server does not support TLS"), "{error}");
    }
    let client_only = "mysql://app@127.0.0.1:1/app?ssl-cert=cert.pem&ssl-key=key.pem";
    assert_eq!(connect(client_only).await.err().unwrap().kind(), ErrorKind::Store);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs MariaDB"]
async fn a_password_is_sent_as_it_is_only_where_tls_is_required() {
    let options = ["--plugin-load-add=auth_pam_v1", "--pam-use-cleartext-plugin"];
    let database = Database::MySql(MariaDb::with_tls(&Certificates::generate(), &options).into());
    database.admin().await.run("CREATE USER iam IDENTIFIED VIA pam USING 'hallpass-test'").await;
    let url = database.url_for("iam:token");
    for mode in ["DISABLED", "PREFERRED"] {
        assert!(refusal(&format!("{url}?ssl-mode={mode}")).await.contains("needs TLS"));
    }
    // The server has got the password. To accept it, it would need an account on this machine.
    let error = refusal(&format!("{url}?ssl-mode=REQUIRED")).await;
    assert!(error.contains("Access denied"), "{error}");
}

#[tokio::test]
async fn a_parameter_that_would_be_ignored_is_refused_with_a_url_that_works() {
    for (given, offered) in [
        (
            "postgres://u:hunter2@db/app?sslmode=require&channel_binding=require",
            "postgres://u:PASSWORD@db/app?sslmode=verify-full",
        ),
        (
            "postgres://u@db/app?gssencmode=require&password=hunter2",
            "postgres://u@db/app?sslmode=verify-full&password=PASSWORD",
        ),
        (
            "postgres://u@db/app?sslcrl=crl.pem&sslrootcert=/etc/ca.pem",
            "postgres://u@db/app?sslmode=verify-full&sslrootcert=/etc/ca.pem",
        ),
        (
            "postgres://u@db/app?sslmode=prefer&sslrootcert=system",
            "postgres://u@db/app?sslmode=verify-full&sslrootcert=system",
        ),
        ("mysql://u@db/app?ssl-mode=PREFERRED&ssl-ca=ca", "?ssl-mode=VERIFY_IDENTITY&ssl-ca=ca"),
        ("postgres://u:12?a=hunter2@db/app", "with the password percent-encoded"),
        (
            "postgres://u@db/app?sslmode=no-verify&sslpassword=hunter2",
            "postgres://u@db/app?sslmode=verify-full",
        ),
        (
            "postgres://u@db/app?require_auth=scram-sha-256&port=1",
            "postgres://u@db/app?sslmode=verify-full&port=1",
        ),
        ("postgres://u@db/app?schema=shop&target_session_attrs=standby", "postgres://u@db/app"),
        ("postgres://u@db/app?connect_timeout=soon", "postgres://u@db/app"),
        (
            "mysql://u:hunter2@db/app?parseTime=true&charset=utf8mb4",
            "mysql://u:PASSWORD@db/app?charset=utf8mb4",
        ),
        ("mysql://u@db/app?ssl-crl=crl.pem", "mysql://u@db/app?ssl-mode=VERIFY_IDENTITY"),
        ("postgres://u:12?hunter2@db/app", "with the password percent-encoded"),
    ] {
        let error = connect(given).await.err().unwrap();
        assert!(error.kind() == ErrorKind::Misuse && error.message().ends_with(offered), "{error}");
        assert!(!format!("{error:?}").contains("hunter2"));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn the_systems_authorities_and_the_environment_are_honoured() {
    let (certificates, other) = (Certificates::generate(), Certificates::generate());
    let (secure, plain) = (Postgres::with_tls(&certificates), Postgres::start());
    let [ca, other] = [&certificates, &other].map(|it| format!("{}/ca.pem", it.folder().display()));
    let (trusted, untrusted) = (("SSL_CERT_FILE", &*ca), ("SSL_CERT_FILE", &*other));
    let by_name = secure.url().replace("127.0.0.1", "localhost");
    for (url, variables, expected) in [
        (secure.url() + "?sslrootcert=system", &[trusted][..], "listening"),
        (secure.url(), &[trusted, ("PGSSLROOTCERT", "system")], "listening"),
        (secure.url() + "?sslrootcert=system", &[untrusted], "certificate"),
        (plain.url() + "?sslrootcert=system", &[trusted], "does not support TLS"),
        // A public certificate for another host.
        (format!("{by_name}?sslmode=verify-ca&sslrootcert={other}"), &[trusted], "checks the host"),
        (by_name, &[("PGSSLMODE", "require"), ("PGSSLROOTCERT", &ca)], "checks the host"),
        (plain.url(), &[("PGCHANNELBINDING", "require")], "Unset PGCHANNELBINDING"),
        (plain.url() + "?channel_binding=prefer&target_session_attrs=read-write", &[], "listening"),
    ] {
        let log = start_up_log(&format!("--store {url}"), variables);
        assert!(log.contains(expected), "{url} with {variables:?}: {log}");
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_renewed_authority_is_read_for_the_next_connection() {
    let (old, new) = (Certificates::generate(), Certificates::generate());
    let mut server = Postgres::with_tls(&old);
    let url = format!("{}?sslrootcert={}/ca.pem", server.url(), old.folder().display());
    let site = Site::on(connect(&url).await.unwrap()).await;
    let cookies = site.logins(1).await;
    tokio::task::block_in_place(|| server.renew(&new));
    assert_eq!(site.status(&cookies[0], "GET /me").await, 503);
    old.trust(&new.pem("ca"));
    site.recovers(&cookies).await;
}
