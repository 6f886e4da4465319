//! Answering a proxy that asks who a request is, as `docs/spec/forward-auth.md` describes.
//!
//! The proxy's `question` describes the client's request, and the answer names the user in headers.

pub(crate) mod question;
