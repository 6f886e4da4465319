//! Answering a proxy that asks who a request is.

use std::borrow::Cow;
use std::fmt;
use std::net::IpAddr;

use hallpass_core::ops::Activity;
use hallpass_core::{Error, ErrorKind, Question, Require};

use crate::Sessions;
use crate::adapter::{Door, Exit, Head, Visit};

/// The response to a proxy's request for forward authentication.
///
/// With the `http` feature it converts into an `http::Response<String>`.
#[derive(Clone)]
#[non_exhaustive]
pub struct ProxyAnswer {
    /// It is 200 only if the proxy may pass the request on.
    pub status: u16,
    /// Names are in lower case, and values in ASCII.
    pub headers: Vec<(&'static str, String)>,
    /// What a refused client is told.
    pub body: String,
}

impl Sessions {
    /// Answers a proxy that asks whether a request may reach a service behind it.
    ///
    /// `headers` and `peer` are those of the proxy's request, which describes the client's in
    /// `X-Forwarded-Method`, `X-Forwarded-Host` and `X-Forwarded-Uri`. If its user meets `require`,
    /// the answer is 200 with `X-Hallpass-User`, `X-Hallpass-Roles` and `X-Hallpass-Actor`, whose
    /// values are percent-encoded. Otherwise it is the refusal that a route of yours would give.
    ///
    /// ```
    /// # use hallpass::Require;
    /// # #[tokio::main(flavor = "current_thread")] async fn main() {
    /// # let sessions = hallpass::Sessions::new(hallpass_memory::MemoryStore::new());
    /// let headers = [
    ///     ("x-forwarded-method", "GET"),
    ///     ("x-forwarded-host", "example.com"),
    ///     ("x-forwarded-uri", "/reports"),
    /// ];
    /// assert_eq!(sessions.forward_auth(headers, None, &Require::login()).await.status, 401);
    /// # }
    /// ```
    pub fn forward_auth<H: IntoIterator<Item = (N, V)>, N: AsRef<str>, V: AsRef<[u8]>>(
        &self,
        headers: H,
        peer: Option<IpAddr>,
        require: &Require,
    ) -> impl Future<Output = ProxyAnswer> + Send + use<H, N, V> {
        let headers: Vec<(N, V)> = headers.into_iter().collect();
        let headers: Vec<(&str, &[u8])> =
            headers.iter().map(|(n, v)| (n.as_ref(), v.as_ref())).collect();
        let (is_from_nginx, require) = (Question::is_from_nginx(&headers), require.clone());
        let entered = Question::read(headers, peer)
            .and_then(|it| self.in_one_realm(it))
            .map(|it| (self.enter(None, it.request, it.headers), it.may_stream));
        async move {
            let answer = match entered {
                Ok((Door::Run(visit), may_stream)) => judge(&visit, &require, may_stream).await,
                Ok((Door::Answer(answer), _)) => ProxyAnswer::refusing(answer.await, None),
                Ok((Door::Pass, _)) => ProxyAnswer::new(500),
                Err(error) => ProxyAnswer::refusing((&error).into(), None),
            };
            if is_from_nginx { answer.for_nginx() } else { answer }
        }
    }

    /// Otherwise a user of one realm could be let through to another's service.
    fn in_one_realm<'a>(&self, question: Question<'a>) -> Result<Question<'a>, Error> {
        let Some(choose) = self.realm_chooser() else { return Ok(question) };
        let (host, routed) = (question.request.host([]), question.routed_path());
        match choose(&host, question.request.path).realm() == choose(&host, &routed).realm() {
            true => Ok(question),
            false => Err(Error::new(ErrorKind::Invalid, "the path could belong to two realms")),
        }
    }
}

async fn judge(visit: &Visit, require: &Require, may_stream: bool) -> ProxyAnswer {
    if may_stream {
        visit.exchange().streams();
    }
    if let Err(error) = visit.look_up(Activity::Counts).await.and_then(|it| it.require(require)) {
        return ProxyAnswer::refusing(
            visit.leave(error.status(), Some(&error)).await,
            Some(&error),
        );
    }
    // Before the renewal, whose added roles belong to the next cookie.
    let identity = visit.exchange().identity_headers();
    let exit = visit.leave(200, None).await;
    if exit.error().is_some() {
        return ProxyAnswer::refusing(exit, None);
    }
    let mut answer = ProxyAnswer::new(200).after(exit);
    answer.headers.extend(identity);
    answer
}

impl ProxyAnswer {
    fn new(status: u16) -> Self {
        Self { status, headers: Vec::new(), body: String::new() }
    }

    fn refusing(exit: Exit, error: Option<&Error>) -> Self {
        let plain = error.into_iter().fold(Self::new(500), |it, error| it.after(error.into()));
        let answer = plain.after(exit);
        // The app's hook or an endpoint of ours may have chosen 200, which would let the request in.
        Self { status: if answer.status < 300 { 403 } else { answer.status }, ..answer }
    }

    fn after(mut self, exit: Exit) -> Self {
        self.body = exit.apply(&mut Editing(&mut self)).unwrap_or(self.body);
        // Proxies pass on one cookie. The session's comes first, and removals can wait.
        let mut has_cookie = false;
        self.headers.retain(|it| it.0 != "set-cookie" || !std::mem::replace(&mut has_cookie, true));
        self
    }

    /// nginx turns most refusals into 500, so its configuration restores the status from a header.
    fn for_nginx(mut self) -> Self {
        if self.status != 200 {
            self.headers.push(("x-hallpass-status", self.status.to_string()));
            self.status = 401;
        }
        self
    }
}

struct Editing<'a>(&'a mut ProxyAnswer);

impl Head for Editing<'_> {
    fn set_status(&mut self, status: u16) {
        self.0.status = status;
    }

    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]> {
        self.0.headers.iter().filter(move |it| it.0 == name).map(|it| it.1.as_bytes())
    }

    fn names(&self) -> impl Iterator<Item = impl AsRef<str>> {
        self.0.headers.iter().map(|it| it.0)
    }

    fn append(&mut self, name: &'static str, value: Cow<'static, str>) {
        self.0.headers.push((name, value.into()));
    }

    fn remove(&mut self, name: &str) {
        self.0.headers.retain(|it| it.0 != name);
    }

    fn clear(&mut self) {
        self.0.headers.clear();
    }
}

#[cfg(feature = "http")]
impl From<ProxyAnswer> for http::Response<String> {
    fn from(answer: ProxyAnswer) -> Self {
        let (mut parts, body) = Self::new(answer.body).into_parts();
        let mut head = (&mut parts.status, &mut parts.headers);
        head.set_status(answer.status);
        answer.headers.into_iter().for_each(|(name, value)| head.append(name, value.into()));
        Self::from_parts(parts, body)
    }
}

/// Leaves out the headers, which may hold a cookie.
impl fmt::Debug for ProxyAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProxyAnswer").field("status", &self.status).finish_non_exhaustive()
    }
}
