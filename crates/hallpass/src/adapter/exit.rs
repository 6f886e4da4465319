//! What the library changes in a response, in any framework's terms.

use std::borrow::Cow;

use hallpass_core::{Error, Outgoing, Refusal, outranks_cache_control};

use crate::Rendered;

/// What must be done to a response before it is sent. One made from an [`Error`] turns an empty
/// response into the plain one that stands for that error.
#[derive(Clone, Debug)]
#[must_use = "without it the response sets no cookie"]
pub struct Exit {
    outgoing: Option<Outgoing>,
    /// Boxed, since few responses have one.
    instead: Option<Box<Instead>>,
}

#[derive(Clone, Debug)]
struct Instead {
    /// `None` if the app's response stands for the same error, and keeps what the app added to it.
    error: Option<Error>,
    /// What the app's hook for refusals has made of the error.
    rendered: Option<Rendered>,
}

/// A response's status and headers. With the `http` feature, `(&mut StatusCode, &mut HeaderMap)` is
/// one. Names are in lower case, and values in ASCII.
pub trait Head {
    /// Replaces the status.
    fn set_status(&mut self, status: u16);

    /// The values of the headers with this name.
    fn values(&self, name: &'static str) -> impl Iterator<Item = &[u8]>;

    /// The names of all its headers, in any case.
    fn names(&self) -> impl Iterator<Item = impl AsRef<str>>;

    /// Adds a header, beside any of the same name.
    fn append(&mut self, name: &'static str, value: Cow<'static, str>);

    /// Removes the headers with this name.
    fn remove(&mut self, name: &str);

    /// Removes all the headers that the app's handler has set.
    fn clear(&mut self);
}

impl Exit {
    /// Sends the response for `error` in place of the app's.
    pub(super) fn refusing(error: &Error, rendered: Option<Rendered>) -> Self {
        let instead = Instead { error: Some(error.clone()), rendered };
        Self { outgoing: None, instead: Some(instead.into()) }
    }

    /// Gives the plain response of an error what the app's hook has made of it, if anything.
    pub(super) fn rendering(rendered: Option<Rendered>) -> Self {
        let instead = rendered.map(|it| Instead { error: None, rendered: Some(it) }.into());
        Self { outgoing: None, instead }
    }

    pub(super) fn with(self, outgoing: Outgoing) -> Self {
        Self { outgoing: Some(outgoing), ..self }
    }

    /// Edits `head`, and returns the body to send in place of the response's own, if there is one.
    #[must_use = "the body belongs to the new status"]
    pub fn apply(self, head: &mut impl Head) -> Option<String> {
        let body = self.instead.and_then(|instead| instead.apply(head));
        let Some(outgoing) = self.outgoing else { return body };
        let named = |name: &'static str| head.values(name).map(move |value| (name, value));
        let edits = outgoing.edits(named("cache-control").chain(named("vary")));
        if edits.is_unstorable() {
            remove_other_caching(head);
        }
        for edit in edits {
            if edit.replace {
                head.remove(edit.name);
            }
            head.append(edit.name, edit.value);
        }
        body
    }

    /// The error whose response takes the place of the app's, if one does.
    pub fn error(&self) -> Option<&Error> {
        self.instead.as_ref()?.error.as_ref()
    }

    /// Whether it leaves every response as it is.
    pub fn is_empty(&self) -> bool {
        let edits = self.outgoing.iter().flat_map(|outgoing| outgoing.clone().edits([]));
        self.instead.is_none() && edits.count() == 0
    }
}

impl Instead {
    fn apply(self, head: &mut impl Head) -> Option<String> {
        let plain = match &self.error {
            Some(error) => Some(refuse(error.into(), head)),
            None if head.values("content-type").any(|it| it.starts_with(b"text/plain")) => None,
            // The app has put a body of its own in place of the plain text.
            None => return None,
        };
        ["content-length", "content-encoding"].into_iter().for_each(|name| head.remove(name));
        self.rendered.map(|rendered| rendered.apply(head)).or(plain)
    }
}

fn refuse(refusal: Refusal, head: &mut impl Head) -> String {
    head.clear();
    head.set_status(refusal.status);
    // A framework may keep the headers of middleware further out.
    refusal.headers.iter().for_each(|(name, _)| head.remove(name));
    remove_other_caching(head);
    for (name, value) in refusal.headers {
        head.append(name, value.into());
    }
    refusal.body
}

fn remove_other_caching(head: &mut impl Head) {
    let outranking = head.names().filter(|name| outranks_cache_control(name.as_ref()));
    let names: Vec<String> = outranking.map(|name| name.as_ref().into()).collect();
    names.iter().for_each(|name| head.remove(name));
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        Self::refusing(error, None)
    }
}
