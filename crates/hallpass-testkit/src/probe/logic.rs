//! What each route does.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use futures_util::{StreamExt as _, stream};
use hallpass::{
    Familiarity, FlashLevel, Login, Require, Session, SessionInfo, Sessions, SignedIn, safe_next,
};
use serde_json::{Value, json};

use super::account::Account;
use super::call::{Body, Call, Reply, invalid};
pub(super) use super::control::control;

const ISSUER: &str = "https://id.example";

static REFRESHES: AtomicU64 = AtomicU64::new(0);

type Answer = Result<Reply, hallpass::Error>;

fn ok<T>(_: T) -> Reply {
    Reply::text("ok")
}

fn number(number: impl ToString) -> Reply {
    Reply::text(number.to_string())
}

fn found(value: Option<Value>) -> Reply {
    match value {
        Some(Value::String(text)) => Reply::text(text),
        Some(other) => number(other),
        None => Reply { status: 404, ..Reply::text("not found") },
    }
}

pub(super) async fn public(_: Sessions, _: Call) -> Answer {
    Ok(ok(()))
}

pub(super) async fn login(session: Session, call: Call) -> Answer {
    let login = Login::new(call.parse::<String>("user")?)
        .roles(call.roles())
        .remember(call.flag("remember"));
    let login = if call.flag("pending") { login.pending() } else { login };
    let login = match call.get("sid") {
        Some(sid) => login.provider(ISSUER, &sid),
        None => login,
    };
    session.login(if call.flag("bearer") { login.bearer() } else { login }).await?;
    if call.flag("error") {
        return Err(invalid("error"));
    }
    let status = if call.flag("fail") { 500 } else { 200 };
    Ok(Reply { status, ..token_or_ok(&session) })
}

fn token_or_ok(session: &Session) -> Reply {
    session.bearer_token().map_or_else(|| ok(()), Reply::text)
}

pub(super) async fn logout(session: Session, call: Call) -> Answer {
    session.logout().await?;
    if let Some(text) = call.get("flash") {
        session.flash(FlashLevel::Info, text).await?;
    }
    Ok(ok(()))
}

pub(super) async fn confirm(session: Session, _: Call) -> Answer {
    session.confirm_login().await?;
    Ok(token_or_ok(&session))
}

pub(super) async fn pending(session: Session, _: Call) -> Answer {
    Ok(found(session.pending_user().map(|user| user.id().into())))
}

pub(super) async fn impersonate(user: SignedIn, call: Call) -> Answer {
    user.require(&Require::role("admin"))?;
    user.session().impersonate(call.parse::<String>("user")?).await?;
    Ok(token_or_ok(user.session()))
}

pub(super) async fn stop_impersonating(user: SignedIn, _: Call) -> Answer {
    user.session().stop_impersonating().await?;
    Ok(token_or_ok(user.session()))
}

pub(super) async fn actor(session: Session, _: Call) -> Answer {
    Ok(found(session.actor().map(|user| user.id().into())))
}

pub(super) async fn bound(user: SignedIn, _: Call) -> Answer {
    Ok(number(user.session().is_device_bound()))
}

pub(super) async fn rotate(session: Session, _: Call) -> Answer {
    session.rotate().await?;
    Ok(token_or_ok(&session))
}

pub(super) async fn flash(session: Session, call: Call) -> Answer {
    session.flash(FlashLevel::Info, call.parse::<String>("text")?).await.map(ok)
}

pub(super) async fn take_flashes(session: Session, _: Call) -> Answer {
    Ok(json(session.take_flashes().await?.into_iter().map(|flash| flash.text).collect()))
}

fn json(value: Value) -> Reply {
    Reply { headers: &[("content-type", "application/json")], ..number(value) }
}

pub(super) async fn me(user: SignedIn, _: Call) -> Answer {
    Ok(Reply::text(user.id().to_owned()))
}

pub(super) async fn admin(user: SignedIn, _: Call) -> Answer {
    user.require(&Require::role("admin")).map(ok)
}

pub(super) async fn sensitive(user: SignedIn, call: Call) -> Answer {
    let within = Duration::from_millis(call.parse("within_ms")?);
    let factor = call.get("factor").map(|name| Require::factor(name, within));
    user.require(&factor.unwrap_or_else(|| Require::recent(within))).map(ok)
}

pub(super) async fn verify(user: SignedIn, call: Call) -> Answer {
    user.session().record_factor(&call.parse::<String>("factor")?).await?;
    Ok(token_or_ok(user.session()))
}

/// Keeps a number together with when it was made.
pub(super) async fn token(user: SignedIn, call: Call) -> Answer {
    let millis = |name: &str| call.parse(name).map(Duration::from_millis);
    let work = call.get("work_ms").map_or(Ok(Duration::ZERO), |_| millis("work_ms"))?;
    let fresh = call.get("fresh_ms").map_or(Ok(Duration::MAX), |_| millis("fresh_ms"))?;
    let is_stale = |(_, made): &(u64, SystemTime)| made.elapsed().is_ok_and(|age| age > fresh);
    let renew = move |old: Option<(u64, SystemTime)>| async move {
        REFRESHES.fetch_add(1, Ordering::Relaxed);
        tokio::time::sleep(work).await;
        Ok((old.map_or(1, |(last, _)| last.saturating_add(1)), SystemTime::now()))
    };
    user.session().refresh("token", is_stale, renew).await.map(|(last, _)| number(last))
}

pub(super) async fn refreshes(_: Sessions, _: Call) -> Answer {
    Ok(number(REFRESHES.load(Ordering::Relaxed)))
}

pub(super) async fn count(sessions: Sessions, _: Call) -> Answer {
    sessions.count().await.map(number)
}

pub(super) async fn list_all(sessions: Sessions, call: Call) -> Answer {
    let page = sessions.list_all(call.get("cursor").as_deref(), call.parse("limit")?).await?;
    let describe =
        |info: &SessionInfo| json!({"user": info.user, "handle": info.handle.to_string()});
    let sessions: Value = page.sessions.iter().map(describe).collect();
    Ok(json(json!({"sessions": sessions, "next": page.next})))
}

pub(super) async fn roles(session: Session, call: Call) -> Answer {
    session.set_roles(call.roles()).await?;
    Ok(token_or_ok(&session))
}

pub(super) async fn user_roles(sessions: Sessions, call: Call) -> Answer {
    sessions.set_user_roles(&call.parse::<String>("user")?, call.roles()).await.map(number)
}

pub(super) async fn browser(session: Session, call: Call) -> Answer {
    Ok(Reply::text(match session.familiarity(&call.parse::<String>("user")?).await? {
        Familiarity::New => "new",
        Familiarity::Known => "known",
        Familiarity::Trusted => "trusted",
    }))
}

pub(super) async fn trust(session: Session, call: Call) -> Answer {
    session.trust_browser(Duration::from_millis(call.parse("for_ms")?)).await.map(ok)
}

pub(super) async fn store(session: Session, call: Call) -> Answer {
    session.insert(&call.key()?, &call.value()?).await.map(ok)
}

pub(super) async fn read(session: Session, call: Call) -> Answer {
    session.get(&call.key()?).map(found)
}

pub(super) async fn remove(session: Session, call: Call) -> Answer {
    session.remove(&call.key()?).await.map(ok)
}

pub(super) async fn add(session: Session, call: Call) -> Answer {
    session.update(&call.key()?, |sum: Option<u64>| sum.unwrap_or(0) + 1).await.map(number)
}

pub(super) async fn visit(session: Session, _: Call) -> Answer {
    session.update("visits", |visits: Option<u64>| visits.unwrap_or(0) + 1).await.map(number)
}

pub(super) async fn take(session: Session, call: Call) -> Answer {
    session.take(&call.key()?).await.map(found)
}

pub(super) async fn list(session: Session, _: Call) -> Answer {
    let describe = |info: &SessionInfo| {
        let mut fields = json!({
            "handle": info.handle.to_string(),
            "current": info.current,
            "created_ms": (info.created.unix_timestamp_nanos() / 1_000_000) as i64,
            "last_active_ms": (info.last_active.unix_timestamp_nanos() / 1_000_000) as i64,
            "device": info.device.as_ref().map(ToString::to_string),
            "address": info.address,
        });
        // Only where it applies, so that the route answers as it always has.
        if info.device_bound {
            fields["bound"] = true.into();
        }
        fields
    };
    Ok(json(session.list().await?.iter().map(describe).collect()))
}

pub(super) async fn revoke(user: SignedIn, call: Call) -> Answer {
    user.session().revoke(call.parse("handle")?).await.map(number)
}

pub(super) async fn revoke_others(session: Session, _: Call) -> Answer {
    session.revoke_others().await.map(number)
}

pub(super) async fn revoke_user(sessions: Sessions, call: Call) -> Answer {
    sessions.revoke_user(&call.parse::<String>("user")?).await.map(number)
}

pub(super) async fn revoke_sid(sessions: Sessions, call: Call) -> Answer {
    sessions.revoke_provider_session(ISSUER, &call.parse::<String>("sid")?).await.map(number)
}

pub(super) async fn revoke_everyone(sessions: Sessions, _: Call) -> Answer {
    sessions.revoke_everyone().await.map(number)
}

pub(super) async fn events(user: SignedIn, call: Call) -> Answer {
    if call.flag("keep") {
        user.session().keep_stream_open();
    }
    let watches = !call.flag("unwatched");
    let last = async move {
        if !watches {
            std::future::pending::<()>().await;
        }
        user.session().ended().await.map_or("data: unavailable\n\n", |()| "data: ended\n\n")
    };
    let body =
        Body::Stream(stream::iter(["data: open\n\n"]).chain(stream::once(last)).map(Ok).boxed());
    let headers: &[_] = match call.flag("plain") {
        true => &[("content-type", "text/plain")],
        false => &[("content-type", "text/event-stream")],
    };
    Ok(Reply { status: 200, headers, body })
}

pub(super) async fn optional(user: Option<SignedIn>, _: Call) -> Answer {
    Ok(Reply::text(user.as_ref().map_or("nobody", SignedIn::id).to_owned()))
}

pub(super) async fn cached(session: Session, call: Call) -> Answer {
    if let Some(user) = call.get("user") {
        session.login(&*user).await?;
    }
    let headers = &[
        ("cache-control", "max-age=60"),
        ("cdn-cache-control", "max-age=60"),
        ("surrogate-control", "max-age=60"),
        ("vary", "Accept"),
        ("set-cookie", "theme=dark"),
    ];
    Ok(Reply { headers, ..ok(()) })
}

pub(super) async fn form_token(session: Session, _: Call) -> Answer {
    session.form_token().await.map(Reply::text)
}

pub(super) async fn verify_form(session: Session, call: Call) -> Answer {
    session.verify_form_token(&call.get("token").unwrap_or_default()).map(ok)
}

pub(super) async fn next(_: Sessions, call: Call) -> Answer {
    Ok(Reply::text(call.get("next").as_deref().and_then(safe_next).unwrap_or("/").to_owned()))
}

pub(super) async fn health(sessions: Sessions, _: Call) -> Answer {
    sessions.check_health().await.map(ok)
}

pub(super) async fn account(account: Account, _: Call) -> Answer {
    Ok(Reply::text(account.name))
}

pub(super) async fn optional_account(account: Option<Account>, _: Call) -> Answer {
    Ok(Reply::text(account.map_or_else(|| "nobody".into(), |account| account.name)))
}
