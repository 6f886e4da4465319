//! Whatever a record's body and data hold, nothing panics, and login and logout go through.

#![no_main]

use hallpass_core::ops::{List, LogIn, Logout, Renew};
use hallpass_core::store::Owner;
use hallpass_core::{Data, Entropy};
use sha2::{Digest as _, Sha256};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, kept, noise @ ..] = data else { return };
    let mut scene = hallpass_fuzz::Scene::new(|settings| settings.max_sessions = 1, &[]);
    let (record, _) = scene.table.0.values_mut().next().unwrap();
    // A sound beginning and a sound checksum let the noise reach every field.
    record.body.truncate(usize::from(*kept).min(record.body.len() - 4));
    record.body.extend(noise);
    let checksum =
        Sha256::new().chain_update(b"hallpass/body\0").chain_update(&record.body).finalize();
    record.body.extend(&checksum[..4]);
    (record.sealed, record.owner) = (flags & 1 == 1, (flags & 2 == 0).then(|| Owner::of("alice")));
    record.data = Data::from_bytes(noise.into()).unwrap_or_default();

    let (cookie, entropy) = (scene.cookie.clone(), Entropy::new([9; Entropy::LENGTH]));
    let mut exchange = scene.open("GET", "/", &[("cookie", cookie.as_bytes())]).unwrap();
    scene.run(&mut exchange, List::of_user("alice")).unwrap();
    scene.run(&mut exchange, Renew::new(entropy.clone())).unwrap();
    if flags & 4 == 0 {
        scene.run(&mut exchange, LogIn::new("alice".into(), &entropy)).unwrap();
    }
    scene.run(&mut exchange, Logout::default()).unwrap();
});
