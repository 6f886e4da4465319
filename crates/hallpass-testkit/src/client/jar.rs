//! One site's cookies.

use cookie::Cookie;
use time::OffsetDateTime;

#[derive(Default)]
pub(super) struct Jar(Vec<Kept>);

struct Kept {
    name: String,
    value: String,
    path: String,
    expires: Option<OffsetDateTime>,
}

impl Jar {
    /// Takes in a `Set-Cookie` header from the response for `path`. A malformed one is ignored.
    pub(super) fn store(&mut self, header: &str, path: &str) {
        let Ok(cookie) = Cookie::parse(header) else { return };
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        let path = [cookie.path().unwrap_or(""), folder].into_iter().find(|p| p.starts_with('/'));
        let by_age = cookie.max_age().map(|age| OffsetDateTime::now_utc().saturating_add(age));
        let new = Kept {
            name: cookie.name().into(),
            value: cookie.value().into(),
            path: path.unwrap_or("/").into(),
            expires: by_age.or(cookie.expires_datetime()),
        };
        self.0.retain(|old| (&old.name, &old.path) != (&new.name, &new.path));
        self.0.push(new);
    }

    /// The `Cookie` header for a request to `path`, if there is anything to send.
    pub(super) fn header(&self, path: &str) -> Option<String> {
        let covers = |kept: &&Kept| {
            let ends_well = |rest: &str| rest.is_empty() || rest.starts_with('/');
            path.strip_prefix(&kept.path).is_some_and(|r| kept.path.ends_with('/') || ends_well(r))
        };
        let pairs = self.live().filter(covers).map(|kept| format!("{}={}", kept.name, kept.value));
        pairs.reduce(|all, next| format!("{all}; {next}"))
    }

    pub(super) fn value(&self, name: &str) -> Option<String> {
        self.live().find(|kept| kept.name == name).map(|kept| kept.value.clone())
    }

    fn live(&self) -> impl Iterator<Item = &Kept> {
        let now = OffsetDateTime::now_utc();
        self.0.iter().filter(move |kept| kept.expires.is_none_or(|expires| expires > now))
    }
}

#[cfg(test)]
mod tests {
    use super::Jar;

    #[test]
    fn cookies_are_replaced_cleared_and_kept_to_their_paths() {
        let mut jar = Jar::default();
        for header in ["a=1; Path=/", "a=2; Path=/", "b=3", "c=4; Path=/", "nonsense"] {
            jar.store(header, "/shop/cart");
        }
        jar.store("c=; Path=/; Max-Age=0", "/");
        jar.store("d=5; Expires=Thu, 01 Jan 1970 00:00:00 GMT", "/");
        assert_eq!(jar.header("/shop/pay").unwrap(), "a=2; b=3");
        assert_eq!(jar.header("/shopping").unwrap(), "a=2");
        assert_eq!(jar.value("c"), None);
    }
}
