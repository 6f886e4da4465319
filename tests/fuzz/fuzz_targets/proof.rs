//! No JWT that the fuzzer writes registers a key, and no cookie that it writes proves one.

#![no_main]

use hallpass_core::ops::{DeviceEndpoint, Invite};
use hallpass_core::{Entropy, Refusal};
use hallpass_fuzz::{NOW, Scene};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    use base64::Engine as _;
    let mut scene = Scene::new(|settings| settings.bind_device = true, &[]);
    let (entropy, session) = (Entropy::new([0; Entropy::LENGTH]), scene.cookie.clone());
    let cookie = [session.as_bytes(), b"; __Host-proof-session=", data].concat();
    let mut exchange = scene.open("GET", "/", &[("cookie", &cookie)]).unwrap();
    assert!(!exchange.is_device_bound());
    scene.run(&mut exchange, Invite::new(&entropy)).unwrap();

    // Encoding the parts as well takes the fuzzer past base64, to the JSON and the key.
    let encode = |part: &[u8]| base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(part);
    let encoded = data.splitn(3, |byte| *byte == b'\n').map(encode).collect::<Vec<_>>().join(".");
    for jwt in [data, encoded.as_bytes()] {
        let headers = [("cookie", session.as_bytes()), ("secure-session-response", jwt)];
        let mut exchange = scene.open("POST", "/.hallpass/register", &headers).unwrap();
        scene.run(&mut exchange, DeviceEndpoint::new(entropy.clone())).unwrap();
        let outgoing = exchange.respond(&scene.policy, 404, || NOW);
        assert_eq!(Refusal::from(outgoing.refusal().unwrap()).status, 400);
    }
});
