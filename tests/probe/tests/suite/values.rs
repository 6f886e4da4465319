//! A value comes back equal or is refused, and one of another type is never destroyed.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::time::Duration;

use hallpass::{Error, ErrorKind, Session, Sessions};
use hallpass_memory::MemoryStore;
use serde_json::{Value, json};

use crate::support::session;

async fn signed_in() -> Session {
    let session = session(&Sessions::new(MemoryStore::new()), "").await.unwrap();
    session.login("alice").await.unwrap();
    session
}

// spec: DATA-1
#[tokio::test]
async fn computed_numbers_come_back_exactly() {
    let session = signed_in().await;
    let prices: Vec<f64> = (1..5000).map(|n| f64::from(n) / 11.0 * 1.19).collect();
    let value =
        (prices, 1.0 / 11.0, 1.0_f32 / 11.0, f64::MIN_POSITIVE, u128::MAX, Some([None::<u8>]));
    session.insert("k", &value).await.unwrap();
    session.reload().await.unwrap();
    assert_eq!(session.get("k").unwrap(), Some(value));
}

// spec: DATA-1
#[tokio::test]
async fn what_json_would_change_is_refused() {
    let session = signed_in().await;
    let nested = |levels| (0..levels).fold(json!(1), |inner, _| json!([inner]));
    session.insert("k", &nested(127)).await.unwrap();
    for refusal in [
        session.insert("k", &f64::NAN).await,
        session.insert("k", &BTreeMap::from([("a", vec![Some(f32::INFINITY)])])).await,
        session.insert("k", &Ok::<_, ()>((1, f64::NEG_INFINITY))).await,
        session.insert("k", &Some(None::<u8>)).await,
        session.insert("k", &[Some(Value::Null)]).await,
        session.insert("k", &nested(128)).await,
        session.update("other", |_| f64::NAN).await.map(drop),
    ] {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Value);
    }
    assert_eq!((session.get("k").unwrap(), session.keys().len()), (Some(nested(127)), 1));
}

// spec: DATA-1
#[tokio::test]
async fn a_value_of_another_type_stays_and_is_not_quoted() {
    let session = signed_in().await;
    session.insert("cart", "private").await.unwrap();
    let renew = async |_: Option<u32>| Ok::<_, Error>(7);
    for error in [
        session.get::<u32>("cart").unwrap_err(),
        session.update("cart", |n: Option<u32>| n.unwrap_or(7)).await.unwrap_err(),
        session.take::<u32>("cart").await.unwrap_err(),
        session.refresh("cart", |_| true, renew).await.unwrap_err(),
    ] {
        let cause = error.source().unwrap().to_string();
        assert_eq!(cause, "it is not a `u32`: it differs at column 9");
        let refusal = hallpass_core::Refusal::from(&error);
        let answer = (refusal.status, &*refusal.body);
        assert_eq!(answer, (500, "a session value could not be converted\n"));
    }
    session.reload().await.unwrap();
    assert_eq!(session.get("cart").unwrap(), Some("private".to_owned()));

    session.insert("cart", &json!({ "secs": 1 })).await.unwrap();
    let error = session.take::<Duration>("cart").await.unwrap_err();
    assert!(error.source().unwrap().to_string().contains("missing field `nanos`"));
    session.remove("cart").await.unwrap();
    assert!(session.keys().is_empty());
}

// spec: DATA-1
#[tokio::test]
async fn unreadable_flash_messages_fail_no_page() {
    let (sender, events) = std::sync::mpsc::channel();
    let hook = move |event: &hallpass::Event| sender.send(event.kind.name()).unwrap();
    let sessions = Sessions::builder(MemoryStore::new()).on_event(hook).build().unwrap();
    let session = session(&sessions, "").await.unwrap();
    session.insert(hallpass_core::Data::FLASH, &1).await.unwrap();
    assert!(session.take_flashes().await.unwrap().is_empty());
    assert_eq!(Vec::from_iter(events.try_iter()), ["created", "value_discarded"]);
}
