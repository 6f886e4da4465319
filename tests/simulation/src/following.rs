//! A user's roles are set while they log in and click, and their trust in a browser is revoked.
//!
//! The oracle ties roles to a series, so this has a user and clients of its own, on the same servers.

use std::collections::BTreeMap;
use std::time::Duration;

use hallpass::adapter::{Door, Request};
use hallpass::{Error, Familiarity, Login, Session};

use crate::browser::Browser;
use crate::dice::{Dice, MILLI, MINUTE, wait};
use crate::link::LATEST_CALL;
use crate::oracle::Promise;
use crate::site::{Told, in_realm};
use crate::trials::FairWeather;
use crate::world::World;

const USER: &str = "dave@example";
/// The user's fence and two notes, in each of two realms.
pub(crate) const MOST_NOTES: usize = 6;

#[derive(Clone)]
struct Client<'a> {
    world: &'a World,
    host: &'a str,
    cookies: BTreeMap<String, String>,
}

pub(crate) async fn change_a_users_standing(world: &World, browser: &Browser, dice: &mut Dice) {
    let judge = |holds: bool, promise: Promise, what: &str| {
        if !holds {
            world.oracle.borrow_mut().complain(promise, what.into());
        }
    };
    let realm = world.plan().realm_of(&browser.host);
    let sessions = in_realm(&world.server(dice.below(2)), realm.as_deref());
    let weather = FairWeather::over(world);
    let mut home = Client { world, host: &browser.host, cookies: BTreeMap::new() };
    let (mut away, is_pending) = (home.clone(), dice.percent(40));
    let login = Login::new(USER).roles(["old", "kept"]);
    let first = if is_pending { login.clone().pending() } else { login.clone() };
    home.ask(dice.below(2), async |it| it.login(first).await).await.expect("nothing is in its way");
    let mut earlier = home.clone();

    drop(weather);
    let [click, hold] = [(); 2].map(|()| dice.up_to(600 * MILLI));
    let ([near, far], rotates) = ([(); 2].map(|()| dice.below(2)), dice.percent(50));
    let clicking = home.ask(near, async |it| {
        wait(click).await;
        match (is_pending, rotates) {
            (true, _) => it.confirm_login().await,
            (_, true) => it.rotate().await,
            _ => Ok(()),
        }
    });
    let logging_in = away.ask(far, async |it| {
        wait(hold).await;
        it.login(login).await
    });
    // In a task of its own, or the login would be exempt as its own caller's.
    let admin = sessions.clone();
    let setting = tokio::task::spawn_local(async move {
        wait(200 * MILLI).await;
        while admin.set_user_roles(USER, ["kept", "new"]).await.is_err() {}
    });
    let (clicked, ..) = tokio::join!(clicking, logging_in, setting);

    let _weather = FairWeather::over(world);
    wait(LATEST_CALL + MINUTE / 4).await;
    let stays_in = clicked.is_ok() && world.plan().cap > 1;
    for (client, must_be_in) in [(&mut home, stays_in), (&mut away, false)] {
        let seen = [client.roles(near).await, client.roles(far).await];
        let follows = seen[0].as_deref().is_none_or(|roles| !roles.contains("old"))
            && seen[1].as_deref().is_none_or(|roles| roles == "kept new");
        judge(follows, Promise::RolesFollow, &format!("the roles are {seen:?}"));
        judge(
            !must_be_in || seen[1].is_some(),
            Promise::HonestUsersStayIn,
            "new roles cost a login",
        );
    }
    let roles = earlier.roles(far).await;
    judge(
        roles.is_none_or(|it| it == "kept"),
        Promise::RolesFollow,
        "an earlier cookie has gained",
    );

    let (mut earlier, remembers) = (home.clone(), world.plan().remembers_browsers);
    let trusts = remembers
        && home.ask(near, async |it| it.trust_browser(Duration::from_hours(9)).await).await.is_ok();
    let before = [home.is_trusted(far).await, earlier.is_trusted(far).await];
    sessions.revoke_user(USER).await.expect("the store works");
    let holds = before == [trusts, false] && !home.is_trusted(far).await;
    judge(holds, Promise::TrustIsEarned, &format!("the trust was {before:?}, or has stayed"));
}

impl Client<'_> {
    async fn ask<T>(
        &mut self,
        server: usize,
        handler: impl AsyncFnOnce(Session) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let cookies = self.cookies.iter().map(|(name, value)| format!("{name}={value}"));
        let cookies = Vec::from_iter(cookies).join("; ");
        let headers = [("host", self.host.as_bytes()), ("cookie", cookies.as_bytes())];
        let Door::Run(visit) =
            self.world.server(server).enter(None, Request::new("POST", "/"), headers)
        else {
            unreachable!("it comes from no other site")
        };
        let outcome = async { handler(visit.session().await?).await }.await;
        let mut told = Told::default();
        told.edit(visit.leave(outcome.as_ref().map_or_else(Error::status, |_| 200), None).await);
        self.cookies.extend(told.cookies().map(|(name, value)| (name.into(), value.into())));
        self.cookies.retain(|_, value| !value.is_empty());
        outcome
    }

    async fn roles(&mut self, server: usize) -> Option<String> {
        let roles = self.ask(server, async |it| Ok(it.user().map(|user| user.roles().join(" "))));
        roles.await.expect("the store works")
    }

    async fn is_trusted(&mut self, server: usize) -> bool {
        matches!(
            self.ask(server, async |it| it.familiarity(USER).await).await,
            Ok(Familiarity::Trusted)
        )
    }
}
