//! Flash messages and user ids, without HTTP.

use hallpass::{FlashLevel, Login, Sessions, UserId};
use hallpass_memory::MemoryStore;

use crate::support::{session, sign_in};

// spec: DATA-7
#[tokio::test]
async fn messages_are_bounded_and_no_key_of_the_apps() {
    let session = session(&Sessions::new(MemoryStore::new()), "").await.unwrap();
    for n in 0..70 {
        session.flash(hallpass::FlashLevel::Warning, n.to_string()).await.unwrap();
    }
    assert_eq!(session.keys(), [""; 0]);
    let messages = session.take_flashes().await.unwrap();
    assert_eq!(
        (messages.len(), &*messages[0].text, messages[0].level),
        (64, "6", hallpass::FlashLevel::Warning)
    );
}

#[tokio::test]
async fn a_uuid_signs_in_and_parses_back() {
    let (session, id) =
        (session(&Sessions::new(MemoryStore::new()), "").await.unwrap(), uuid::Uuid::from_u128(7));
    session.login(id).await.unwrap();
    assert_eq!(session.user().unwrap().parse_id::<uuid::Uuid>().unwrap(), id);
}

async fn is_one_user(id: impl UserId + Clone, text: &str) {
    let sessions = Sessions::new(MemoryStore::new());
    let log_in = async |login: Login| {
        let session = session(&sessions, "").await.unwrap();
        session.login(login).await.map(|()| session).unwrap()
    };
    let first = log_in(Login::new(id.clone())).await;
    assert_eq!(first.user().unwrap().id(), text);
    log_in(id.clone().into()).await;
    log_in("support".into()).await.impersonate(id.clone()).await.unwrap();

    assert_eq!(sessions.list(&id).await.unwrap().len(), 2);
    assert_eq!(sessions.revoke(&id, first.handle().unwrap()).await.unwrap(), 1);
    assert_eq!(sessions.revoke_impersonations(&id).await.unwrap(), 1);
    assert_eq!(sessions.revoke_user(id).await.unwrap(), 1);
}

#[tokio::test]
async fn every_call_takes_the_ids_that_a_login_takes() {
    is_one_user(-7_i64, "-7").await;
    is_one_user(u128::MAX, "340282366920938463463374607431768211455").await;
    is_one_user(uuid::Uuid::from_u128(7), "00000000-0000-0000-0000-000000000007").await;
    is_one_user("alïce", "alïce").await;
    is_one_user(String::from("alice"), "alice").await;
    is_one_user(std::borrow::Cow::from("alice"), "alice").await;
    is_one_user(std::sync::Arc::<str>::from("alice"), "alice").await;
}

// spec: DATA-4, DATA-7, DATA-8
#[tokio::test]
async fn a_message_follows_the_apps_own_revocation_but_not_another_requests_logout() {
    let sessions = Sessions::new(MemoryStore::new());
    for is_revoked in [true, false] {
        let cookie = sign_in(&sessions, "alice").await;
        session(&sessions, &cookie).await.unwrap().flash(FlashLevel::Info, "old").await.unwrap();
        let [slow, page, other] = [(); 3].map(|()| session(&sessions, &cookie));
        let (slow, page, other) = tokio::try_join!(slow, page, other).unwrap();
        match is_revoked {
            true => assert_eq!(sessions.revoke_user("alice").await.unwrap(), 1),
            false => other.logout().await.unwrap(),
        }
        assert_eq!(page.take_flashes().await.unwrap(), []);
        assert_eq!(slow.flash(FlashLevel::Info, "goodbye").await.is_ok(), is_revoked);
        assert_eq!(
            (slow.user(), slow.take_flashes().await.unwrap().len()),
            (None, is_revoked.into())
        );
    }
}
