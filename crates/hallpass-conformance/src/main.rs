//! Checks a probe site in any language against the specification. `docs/spec/conformance.md` has its routes.

mod options;
mod report;

use std::io::{self, Write as _};
use std::process::ExitCode;

use hallpass_testkit::adapter::remote;

use crate::options::Options;
use crate::report::Level;

type Fault = Box<dyn std::error::Error + Send + Sync>;

const USAGE: &str = "\
usage: hallpass-conformance --may-destroy-sessions [OPTIONS] URL

Checks the probe site at URL, such as http://127.0.0.1:3000, against the hallpass specification.

  --may-destroy-sessions   required: the check signs every user of the site's store out
  --issuer URL             a probe site on the same store, for a site that cannot log users in
  --level NAME             check this level, and fail unless it is implemented; may be repeated.
                           Without it, all levels are checked and only reading must be implemented
  --verbose                show every exchange, those of rules that passed too

The exit status is 0 if the site conforms, 1 if it does not, and 2 if it could not be checked.";

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run().await {
        Ok(conforms) => ExitCode::from(u8::from(!conforms)),
        Err(fault) => {
            eprintln!("hallpass-conformance: {fault}");
            ExitCode::from(2)
        }
    }
}

async fn run() -> Result<bool, Fault> {
    let (mut args, mut out) = (pico_args::Arguments::from_env(), io::stdout());
    if args.contains(["-h", "--help"]) {
        writeln!(out, "{USAGE}\n\nThe levels are: {}.", report::levels().join(", "))?;
        return Ok(true);
    }
    let options = Options::parse(args).await.map_err(|fault| format!("{fault}\n\n{USAGE}"))?;
    remote::reach(options.site, options.issuer).await?;
    let mut levels = Vec::new();
    for &name in &options.checked {
        let level = Level::new(name, remote::check(name, options.site, options.issuer).await);
        level.print(&mut out, options.verbose)?;
        levels.push(level);
    }
    levels.iter().try_for_each(|level| writeln!(out, "{level}"))?;
    Ok(levels.iter().all(|level| level.conforms(options.required.contains(&level.name))))
}
