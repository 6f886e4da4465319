//! Whatever a client writes into a forwarding header, the hop that the proxy appends decides.

#![no_main]

use hallpass_core::ForwardingHeader::{Forwarded, XForwardedFor};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for (format, name, hop) in [
        (XForwardedFor, "x-forwarded-for", ", 192.0.2.1"),
        (Forwarded, "forwarded", ", for=192.0.2.1"),
    ] {
        let address = |value: &[u8]| {
            let trust = |s: &mut hallpass_core::Settings| {
                (s.forwarding_header, s.trusted_proxies) = (format, vec!["10.0.0.0/8".into()])
            };
            hallpass_fuzz::Scene::new(trust, &[(name, value)]).info().address
        };
        assert!(address(data).is_none_or(|address| address == address.to_canonical()));
        assert_eq!(address(&[data, hop.as_bytes()].concat()), Some([192, 0, 2, 1].into()));
    }
});
