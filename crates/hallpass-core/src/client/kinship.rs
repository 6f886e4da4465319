//! The several user agents that one browser sends.

use crate::client::user_agent::Device;

/// A system's own media players and download managers, which are handed the browser's cookies.
/// The first row that matches counts. One without a system goes by what the user agent names.
const HELPERS: &[(&str, Option<&str>)] = &[
    ("AppleCoreMedia/", None),
    ("MobileSafari/", Some("iOS")),
    ("com.apple.WebKit.Networking/", Some("macOS")),
    ("AndroidDownloadManager", Some("Android")),
    ("stagefright/", Some("Android")),
    ("ExoPlayerLib/", Some("Android")),
    ("AndroidXMedia3/", Some("Android")),
    ("NSPlayer/", Some("Windows")),
    ("Windows-Media-Player/", Some("Windows")),
    ("Microsoft BITS/", Some("Windows")),
    ("GStreamer ", Some("Linux")),
];

/// What a web view calls itself, before its app adds a name.
const WEB_VIEW: &str = "Mozilla AppleWebKit";

/// How a request's user agent stands to the one that a session is bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kinship {
    /// The same browser and system, in whatever version.
    Same,
    /// The same browser, asking for the desktop site in place of the mobile one, or the reverse.
    OtherMode,
    /// The system's media player or download manager, which only reads.
    Helper,
    Stranger,
}

impl Kinship {
    pub(crate) fn of(bound: Option<&[u8]>, agent: Option<&[u8]>, only_reads: bool) -> Self {
        if bound == agent {
            return Self::Same;
        }
        let (Some(bound), Some(agent)) = (bound, agent) else { return Self::Stranger };
        let (bound, agent) = (Agent::of(bound), Agent::of(agent));
        if bound.name == agent.name {
            Self::Same
        } else if let Some(system) = agent.helper_of() {
            if only_reads && bound.may_be_on(system) { Self::Helper } else { Self::Stranger }
        } else if bound.is_mode_of(&agent) && agent.is_mode_of(&bound) {
            Self::OtherMode
        } else {
            Self::Stranger
        }
    }

    pub(crate) fn is_browser(agent: &[u8]) -> bool {
        agent.starts_with(b"Mozilla/")
    }

    pub(crate) fn is_helper(agent: &[u8]) -> bool {
        Agent::of(agent).helper_of().is_some()
    }
}

struct Agent<'a> {
    text: &'a [u8],
    name: Device,
}

impl<'a> Agent<'a> {
    fn of(text: &'a [u8]) -> Self {
        Self { text, name: Device::of(text) }
    }

    fn has(&self, mark: &str) -> bool {
        self.text.windows(mark.len()).any(|window| window == mark.as_bytes())
    }

    fn helper_of(&self) -> Option<&str> {
        let (_, system) = HELPERS.iter().find(|(mark, _)| self.has(mark))?;
        system.or(self.name.system())
    }

    /// Whether the client may really run `system`. An iPad calls itself a Mac by default.
    fn may_be_on(&self, system: &str) -> bool {
        let is_browser = Kinship::is_browser(self.text);
        // Chrome and Firefox on a real Mac use their own engines, and on iOS never do.
        let is_webkit = !self.has("Chrome/") && !self.has("Firefox/");
        match (self.name.system(), system) {
            (Some(named), _) if named == system => true,
            (Some("Android"), "Linux" | "ChromeOS") | (Some("Linux" | "ChromeOS"), "Android") => {
                is_browser
            }
            (Some("iOS"), "macOS") | (Some("macOS"), "iOS") => is_browser && is_webkit,
            _ => false,
        }
    }

    fn is_mode_of(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.name.browser(), other.name.browser());
        // An app's name is missing from the requests of its web view's service worker.
        let extends = |long: &str, short: &str| {
            short.starts_with(WEB_VIEW)
                && long.strip_prefix(short).is_some_and(|rest| rest.starts_with(' '))
        };
        (ours == theirs || extends(ours, theirs) || extends(theirs, ours))
            && other.name.system().is_some_and(|system| self.may_be_on(system))
    }
}
