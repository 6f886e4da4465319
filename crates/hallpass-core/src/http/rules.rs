//! The settings that concern HTTP, checked and in the form that requests need.

use crate::device_binding::dbsc::DeviceRules;
use crate::error::Error;
use crate::http::cookie::Cookie;
use crate::http::forwarding::Proxies;
use crate::http::next::safe_next;
use crate::http::origin::CrossSite;
use crate::settings::checks::refuse;
use crate::settings::choices::{Settings, SiteData};

#[derive(Clone, Debug)]
pub(crate) struct HttpRules {
    pub(crate) cookie: Cookie,
    pub(super) proxies: Proxies,
    pub(super) cross_site: CrossSite,
    pub(crate) devices: Option<DeviceRules>,
}

impl HttpRules {
    pub(crate) fn new(settings: &Settings) -> Result<Self, Error> {
        for (name, path) in
            [("login_path", &settings.login_path), ("factor_path", &settings.factor_path)]
        {
            if safe_next(path).is_none() || path.contains('#') {
                return Err(refuse(name, "must be a path on this site, such as \"/login\""));
            }
        }
        let base = &settings.base_path;
        if !base.is_empty()
            && (safe_next(base).is_none() || base.ends_with('/') || base.contains(['?', '#']))
        {
            return Err(refuse(
                "base_path",
                "must be a path without a final slash, such as \"/shop\"",
            ));
        }
        settings.cookie.check()?;
        if settings.remember_browsers && settings.clear_on_logout.contains(&SiteData::Cookies) {
            let reason =
                "needs a cookie that outlasts logouts: take `cookies` out of `clear_on_logout`";
            return Err(refuse("remember_browsers", reason));
        }
        let mut cookie = Cookie::new(&settings.cookie, settings.bind_device);
        cookie.browser_name.take_if(|_| !settings.remember_browsers);
        Ok(Self {
            devices: DeviceRules::new(settings, &cookie)?,
            cookie,
            proxies: Proxies::new(settings)?,
            cross_site: CrossSite::new(settings)?,
        })
    }
}

impl Default for HttpRules {
    fn default() -> Self {
        let mut cookie = Cookie::new(&Settings::default().cookie, false);
        cookie.browser_name = None;
        Self {
            cookie,
            proxies: Proxies::default(),
            cross_site: CrossSite::default(),
            devices: None,
        }
    }
}
