//! Browsing, as Chromium, Firefox and WebKit really do it.

mod clicks;
mod forgery;
mod harness;
mod libraries;
mod ordinary;
mod site;
