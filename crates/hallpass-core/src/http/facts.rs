//! How a request came about.

/// The headers that tell how a request came about.
#[derive(Default)]
pub(super) struct Facts<'a> {
    pub(super) method: &'a str,
    pub(super) path: &'a str,
    pub(super) host: Option<&'a [u8]>,
    pub(super) origin: Option<&'a [u8]>,
    pub(super) fetch_site: Option<&'a [u8]>,
    pub(super) fetch_dest: Option<&'a [u8]>,
    pub(super) fetch_mode: Option<&'a [u8]>,
    pub(super) accepts_html: bool,
    pub(super) websocket: bool,
}

impl Facts<'_> {
    pub(super) fn has_safe_method(&self) -> bool {
        matches!(self.method, "GET" | "HEAD" | "OPTIONS" | "TRACE")
    }

    pub(super) fn is_navigation(&self) -> bool {
        match self.fetch_mode {
            Some(mode) => mode == b"navigate",
            None => self.method == "GET" && self.accepts_html,
        }
    }
}
