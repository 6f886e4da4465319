//! Running cases, and saying which rules they found broken.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures_util::FutureExt as _;
use futures_util::future::BoxFuture;

pub(crate) type Fault = Box<dyn std::error::Error + Send + Sync>;
pub(crate) type Outcome = Result<(), Fault>;

const CASE_WITHIN: Duration = Duration::from_secs(90);

/// One check of a rule of the specification, or of several with spaces between them.
pub(crate) struct Case<T> {
    pub(crate) rule: &'static str,
    pub(crate) name: &'static str,
    pub(crate) run: for<'a> fn(&'a T) -> BoxFuture<'a, Outcome>,
}

impl<T> Case<T> {
    pub(crate) async fn run(&self, subject: &T) -> Outcome {
        let case = AssertUnwindSafe((self.run)(subject)).catch_unwind();
        match tokio::time::timeout(CASE_WITHIN, case).await {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(_)) => Err("it panicked".into()),
            Err(_) => Err(format!("it did not finish within {CASE_WITHIN:?}").into()),
        }
    }
}

macro_rules! cases {
    ($($rule:literal => $case:ident),+ $(,)?) => {
        &[$($crate::report::Case { rule: $rule, name: stringify!($case), run: |t| Box::pin($case(t)) }),+]
    };
}

macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        if !$holds {
            return Err(format!($($message)+).into());
        }
    };
}

macro_rules! ensure_eq {
    ($found:expr, $expected:expr, $($what:tt)+) => {
        match (&$found, &$expected) {
            (found, expected) => {
                ensure!(found == expected, "{}: expected {expected:?}, found {found:?}", format!($($what)+))
            }
        }
    };
}

/// The rules of the specification that a suite found broken. It prints one line for each.
#[derive(Default)]
pub struct Report(Vec<(&'static str, String)>);

impl Report {
    /// The names of the broken rules, such as `STORE-3`, once for each failed case.
    pub fn rules(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(rule, _)| *rule)
    }

    pub(crate) async fn run<T>(&mut self, subject: &T, cases: &[Case<T>]) {
        for case in cases {
            if let Err(fault) = case.run(subject).await {
                self.0.push((case.rule, format!("{}: {fault:#}", case.name.replace('_', " "))));
            }
        }
    }

    pub(crate) fn into_result(self) -> Result<(), Self> {
        if self.0.is_empty() { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rules of the hallpass specification are broken:")?;
        self.0.iter().try_for_each(|(rule, fault)| write!(f, "\n  {rule}, {fault}"))
    }
}

/// The same as `Display`, so that `unwrap` and `?` in a test print something readable.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Report {}
