//! Names, times and secrets.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use hallpass_core::store::{Owner, Shard};
use hallpass_core::{Handle, Timestamp, Token};

use crate::scene::*;

// spec: TOK-5
#[test]
fn names_and_times_convert_and_secrets_do_not_show() {
    let handle = Handle::new(Shard::new(4095).unwrap(), [7; 16]);
    assert_eq!(
        (handle.id(), format!("{handle:?}")),
        (&[7; 16], "Handle(D_8HBwcHBwcHBwcHBwcHBwcH)".into())
    );
    assert!(["", "EAAHBwcHBwcHBwcHBwcHBwcH"].iter().all(|text| text.parse::<Handle>().is_err()));
    assert_eq!(
        Shard::new(4094).unwrap().onwards().map(Shard::number).collect::<Vec<_>>(),
        [4094, 4095]
    );
    assert_eq!(Owner::from_bytes([0xab; 16]).shard().number(), 0xaba);

    let moment = Timestamp::from_micros(1_800_000_000_000_001);
    assert_eq!(Timestamp::from(time::OffsetDateTime::from(moment)), moment);
    assert_eq!(Timestamp::from(time::OffsetDateTime::UNIX_EPOCH - SECOND), Timestamp::default());
    assert_eq!((moment + Duration::MAX).as_micros(), 9_007_199_254_740_991);

    let token = Token::parse(&Scene::new().login("", "alice").as_bytes()[15..]).unwrap();
    assert_eq!(
        format!("{token:?} {:?}", Scene::new().entropy()),
        "Token(redacted) Entropy(redacted)"
    );

    let hash = |token: &Token| BuildHasherDefault::<DefaultHasher>::default().hash_one(token);
    for (at, part) in [(5, "shard"), (10, "series"), (30, "generation"), (63, "secret")] {
        let mut text = token.expose().into_bytes();
        text[at] = b'A' + u8::from(text[at] == b'A');
        let other = Token::parse(&text).unwrap();
        assert!(other != token && hash(&other) != hash(&token), "{part}");
    }
}
