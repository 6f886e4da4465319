//! How a request came about, and the headers by which each browser engine says so.

use crate::plan::Plan;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Manner {
    Fetch,
    Navigation,
    /// A navigation that another site has started.
    Link,
    /// The system's media player, with a copy of the browser's cookies.
    Player,
    /// The site's own server, which renders a page with a copy of the browser's cookies.
    Rendered,
    /// An image, or a script's GET.
    Image,
    /// Turbo's request for a link under the mouse.
    Prefetch,
    /// Turbo's request for a form.
    Turbo,
    /// A form on a page that is served without HTTPS.
    PlainHttp,
    /// A form of another origin. Only a sibling's brings the cookies.
    Forged {
        by_sibling: bool,
        sends_referrer: bool,
    },
}

const PAGE: &str = "text/html,*/*;q=0.8";
const FOREIGN: &str = "https://other.example";

impl Manner {
    /// Whether it is a GET, even for a route that writes.
    pub(crate) fn only_gets(self) -> bool {
        matches!(self, Self::Navigation | Self::Link | Self::Player | Self::Image | Self::Prefetch)
    }

    pub(crate) fn is_from_own_page(self) -> bool {
        !matches!(self, Self::Link | Self::Player | Self::Rendered | Self::Forged { .. })
    }

    pub(crate) fn headers(
        self,
        plan: &Plan,
        host: &str,
        is_firefox: bool,
        is_safe: bool,
    ) -> Vec<(&'static str, String)> {
        let own = format!("https://{host}");
        let script = |dest| {
            [
                ("sec-fetch-site", "same-origin"),
                ("sec-fetch-mode", "cors"),
                ("sec-fetch-dest", dest),
            ]
        };
        let owned = |headers: &[(&'static str, &str)]| {
            headers.iter().map(|(name, it)| (*name, String::from(*it))).collect()
        };
        let (site, page, sends_referrer) = match self {
            Self::Player | Self::Rendered => return Vec::new(),
            Self::Fetch => return owned(&script("empty")),
            Self::Image => return owned(&script("image")),
            Self::Prefetch => {
                return owned(&[&script("empty")[..], &[("x-sec-purpose", "prefetch")]].concat());
            }
            Self::Turbo => {
                return owned(
                    &[&script("empty")[..], &[("accept", "text/vnd.turbo-stream.html")]].concat(),
                );
            }
            Self::PlainHttp => return owned(&[("accept", PAGE), ("origin", &own)]),
            Self::Navigation => ("same-origin", &*own, plan.sends_referrer),
            Self::Link => ("cross-site", FOREIGN, true),
            Self::Forged { by_sibling: true, sends_referrer } => {
                ("same-site", FOREIGN, sends_referrer)
            }
            Self::Forged { by_sibling: false, sends_referrer } => {
                ("cross-site", FOREIGN, sends_referrer)
            }
        };
        let (told, referer) = (
            if sends_referrer { page } else { "null" },
            sends_referrer.then(|| format!("{page}/")),
        );
        let (fetch, origin, referer) = match (plan.has_worker, is_firefox) {
            (false, _) => ([site, "navigate", "document"], told, referer),
            (true, true) => (
                ["same-origin", "same-origin", "empty"],
                if sends_referrer { &own } else { told },
                referer,
            ),
            (true, false) => (
                ["same-origin", "navigate", "empty"],
                if sends_referrer { page } else { &own },
                referer.or(Some(format!("{own}/worker.js"))),
            ),
        };
        let names = ["sec-fetch-site", "sec-fetch-mode", "sec-fetch-dest"];
        let usual = names.into_iter().zip(fetch).chain([("accept", PAGE)]);
        let all = usual
            .chain((!is_safe).then_some(("origin", origin)))
            .chain(referer.as_deref().map(|it| ("referer", it)));
        owned(&all.collect::<Vec<_>>())
    }
}
