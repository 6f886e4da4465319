//! Reading a browser and a system out of `User-Agent`, without their versions.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// Longer user agents are cut here before they are stored or compared.
pub(crate) const MAX_AGENT_BYTES: usize = 512;

/// Browsers name their ancestors too, so the most specific comes first.
const BROWSERS: &[(&str, &[&str])] = &[
    ("Edge", &["Edg/", "EdgA/", "EdgiOS/", "Edge/"]),
    ("Opera", &["OPR/", "OPT/", "Opera/"]),
    ("Samsung Internet", &["SamsungBrowser/"]),
    ("Vivaldi", &["Vivaldi/"]),
    ("Yandex Browser", &["YaBrowser/"]),
    ("Firefox", &["Firefox/", "FxiOS/"]),
    ("Headless Chrome", &["HeadlessChrome/"]),
    ("Chrome", &["Chrome/", "CriOS/", "Chromium/"]),
    ("Safari", &["Safari/"]),
];

const SYSTEMS: &[(&str, &[&str])] = &[
    ("Windows", &["Windows"]),
    ("Android", &["Android"]),
    ("iOS", &["iPhone", "iPad", "iPod", "iOS"]),
    ("ChromeOS", &["CrOS"]),
    ("macOS", &["Macintosh", "Mac OS", "macOS"]),
    ("FreeBSD", &["FreeBSD"]),
    ("OpenBSD", &["OpenBSD"]),
    ("Linux", &["Linux"]),
];

/// The browser and operating system that a session was started from, as its `User-Agent` names
/// them.
///
/// The client chose the text, so escape it before it goes into a page.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Device {
    browser: String,
    system: Option<&'static str>,
}

impl Device {
    /// Returns the browser's name. For an unknown client, that is the product names in its
    /// `User-Agent` without their versions.
    ///
    /// ```
    #[doc = include_str!("../example_login.txt")]
    /// let user_agent = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
    /// # let info = signed_in("alice".into(), user_agent).1.unwrap();
    /// let device = info.device.unwrap(); // `info` comes from `session.list()`.
    /// assert_eq!(device.browser(), "Firefox");
    /// ```
    pub fn browser(&self) -> &str {
        &self.browser
    }

    /// Returns the operating system's name, if it is a known one.
    ///
    /// ```
    #[doc = include_str!("../example_login.txt")]
    /// let user_agent = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
    /// # let info = signed_in("alice".into(), user_agent).1.unwrap();
    /// let device = info.device.unwrap(); // `info` comes from `session.list()`.
    /// assert_eq!(device.system(), Some("Linux"));
    /// ```
    pub fn system(&self) -> Option<&str> {
        self.system
    }

    pub(crate) fn of(agent: &[u8]) -> Self {
        let agent = String::from_utf8_lossy(agent);
        let known = |table: &[(&'static str, &[&str])]| {
            let found = table.iter().find(|(_, marks)| marks.iter().any(|m| agent.contains(m)));
            found.map(|(name, _)| *name)
        };
        Self {
            browser: known(BROWSERS).map_or_else(|| product_names(&agent), String::from),
            system: known(SYSTEMS),
        }
    }
}

/// Drops what an update changes: comments, whatever follows a slash, and words with digits.
fn product_names(agent: &str) -> String {
    let mut depth = 0_usize;
    let outside_comments: String = agent
        .chars()
        .map(|c| {
            match c {
                '(' | '[' => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                _ if depth == 0 => return c,
                _ => {}
            }
            ' '
        })
        .collect();
    let mut names = outside_comments.split_whitespace().filter_map(|word| word.split('/').next());
    let first = names.next().map(without_version);
    let rest = names.filter(|name| !name.contains(|c: char| c.is_ascii_digit()));
    first.into_iter().chain(rest).collect::<Vec<_>>().join(" ")
}

/// The first word is the product even if it has digits: `k6` stays, `tool-1.9rc1` is `tool-`.
fn without_version(name: &str) -> &str {
    let bytes = name.as_bytes();
    let dot = bytes.windows(2).position(|pair| matches!(pair, [b'0'..=b'9', b'.']));
    let dash = bytes.windows(2).position(|pair| matches!(pair, [b'-' | b'_', b'0'..=b'9']));
    match dot.or(dash.map(|at| at + 1)).and_then(|at| name.get(..at)) {
        Some(head) => head.trim_end_matches(|c: char| c.is_ascii_digit()),
        None => name,
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.system {
            Some(system) => write!(f, "{} on {system}", self.browser),
            None => f.write_str(&self.browser),
        }
    }
}
