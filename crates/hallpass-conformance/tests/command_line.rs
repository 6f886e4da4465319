//! What the program does before it has a site to check.

use std::io::ErrorKind;
use std::net::TcpListener;
use std::process::Command;

fn run(args: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hallpass-conformance"));
    let output = command.args(args.split_whitespace()).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

#[test]
fn a_command_line_that_is_refused_sends_nothing() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let at = listener.local_addr().unwrap();
    let refused = [
        (format!("http://{at}"), "so it needs --may-destroy-sessions"),
        ("--may-destroy-sessions".into(), "the URL of one site"),
        (format!("--may-destroy-sessions --level all http://{at}"), "\"all\" is no level"),
        (format!("--may-destroy-sessions --level activity http://{at}"), "shows over HTTP"),
        (format!("--may-destroy-sessions --force http://{at}"), "\"--force\" is no option"),
        (format!("--may-destroy-sessions https://{at}"), "without TLS, a login or a path"),
        (format!("--may-destroy-sessions http://{at}/shop"), "without TLS, a login or a path"),
    ];
    for (args, why) in refused {
        let (status, text) = run(&args);
        assert!(status == 2 && text.contains(why), "{args}: {status}, {text}");
    }
    listener.set_nonblocking(true).unwrap();
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn a_site_that_hangs_up_could_not_be_checked() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let at = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().for_each(drop));
    let (status, text) = run(&format!("--may-destroy-sessions http://{at}"));
    assert!(status == 2 && text.contains("does not answer"), "{status}, {text}");
}

#[test]
fn the_help_names_the_levels() {
    let (status, text) = run("--help");
    assert!(status == 0 && text.contains("reading, writing, issuing, identity"), "{text}");
}
