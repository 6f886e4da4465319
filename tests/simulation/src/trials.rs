//! Events of many requests, each staged to put one promise to the test.

use std::cell::Cell;
use std::time::Duration;

use crate::backend::Backend;
use crate::browser::Browser;
use crate::dice::{Dice, MILLI, MINUTE, SECOND, wait};
use crate::manner::Manner;
use crate::old_store::OLD_COOKIE;
use crate::oracle::{Promise, Scope};
use crate::plan::{Realms, Stage, USERS};
use crate::script::{SIDS, login, revocation};
use crate::site::Action;
use crate::world::World;

/// At the pace of a race, these take several times as long as a token settles.
const ROTATIONS: usize = 600;
const FLOOD: usize = 60;

/// Keeps the store and the responses from failing, until it is dropped.
pub(crate) struct FairWeather<'a>(&'a World);

impl<'a> FairWeather<'a> {
    pub(crate) fn over(world: &'a World) -> Self {
        world.network().fault_percent = 0;
        world.lost_percent.set(0);
        Self(world)
    }
}

impl Drop for FairWeather<'_> {
    fn drop(&mut self) {
        let (plan, mut network) = (self.0.plan(), self.0.network());
        network.fault_percent = plan.store_faults;
        network.latency = [(Duration::ZERO, plan.latency); 2];
        self.0.lost_percent.set(plan.lost_responses);
    }
}

/// `browser` replaces its token without a pause, on a server that is near the store. From one that
/// is far away comes a revocation, a logout, a listing or a login, which must not wait for the end.
pub(crate) async fn race(world: &World, browser: &Browser, dice: &mut Dice) {
    let _weather = FairWeather::over(world);
    // Calls to a real store race only within one instant.
    let pace = if matches!(world.backend, Backend::Real(_)) { Duration::ZERO } else { MILLI };
    world.network().latency = [(10 * pace, 10 * pace), (90 * pace, 90 * pace)];
    let (is_over, mut own) = (Cell::new(false), dice.fork());
    let runner = async {
        browser.server.set(Some(0));
        let mut rounds = 0;
        while rounds < ROTATIONS && !is_over.get() {
            let told = browser.send(world, Action::Rotate, Manner::Fetch, &mut own).await;
            if told.is_none_or(|told| told.status != 200 || told.after.is_none()) {
                break;
            }
            rounds += 1;
        }
        browser.server.set(None);
        if rounds == ROTATIONS && !pace.is_zero() {
            let what = "a session that kept replacing its token held another request off".into();
            world.oracle.borrow_mut().complain(Promise::NobodyIsOutrun, what);
        }
    };
    let chaser = async {
        wait(dice.up_to(100 * pace)).await;
        let rival = browser.copy();
        rival.server.set(Some(1));
        if dice.percent(70) {
            let (realm, what) = revocation(world, browser, dice);
            world.revoke(1, realm, what).await;
        } else if dice.percent(40) {
            rival.ask(world, Action::LogOut, Manner::Fetch, dice).await;
        } else {
            rival.jar.take();
            let action = Action::LogIn { user: browser.user, pending: false, sid: None };
            rival.ask(world, action, Manner::Fetch, dice).await;
            rival.ask(world, Action::List, Manner::Fetch, dice).await;
        }
        is_over.set(true);
    };
    tokio::join!(biased; runner, chaser);
}

/// A handler takes minutes before it acts, and meanwhile its user logs in on another device.
pub(crate) async fn dawdle(world: &World, browser: &Browser, action: Action, dice: &mut Dice) {
    let log_in = |pending: bool| Action::LogIn { user: browser.user, pending, sid: None };
    if dice.percent(60) {
        let pending = world.plan().has_second_factor && dice.percent(70);
        browser.send(world, log_in(pending), Manner::Fetch, dice).await;
    }
    let slow = if dice.percent(50) { action } else { login(&world.plan(), browser.user, dice) };
    let (pause, other, mut own) =
        (dice.pick(&[20, 330, 800]) * SECOND, browser.copy(), dice.fork());
    other.jar.take();
    browser.dawdles.set(pause);
    tokio::join!(biased; browser.send(world, slow, Manner::Fetch, &mut own), async {
        wait(pause - 5 * SECOND).await;
        other.send(world, log_in(false), Manner::Fetch, dice).await
    });
}

/// An account is disabled for a few requests, while `browser` may be impersonating someone.
pub(crate) async fn disable(world: &World, browser: &Browser, dice: &mut Dice) {
    if dice.percent(40) {
        browser.send(world, Action::Impersonate(USERS[2]), Manner::Fetch, dice).await;
    }
    let user = dice.pick(&USERS);
    world.disabled.lock().unwrap().insert(user);
    let threat = world.oracle.borrow_mut().threaten(Scope::Account(user), None);
    world.oracle.borrow_mut().log(format!("{user} is disabled"));
    for action in [dice.pick(&[Action::Read, Action::Poll, Action::List]), Action::Account] {
        browser.send(world, action, Manner::Navigation, dice).await;
    }
    world.disabled.lock().unwrap().remove(user);
    world.oracle.borrow_mut().end_threat(threat);
}

/// One user tries to fill the store: by logins, or by showing an old cookie to many hosts.
pub(crate) async fn flood(world: &World, browser: &Browser, dice: &mut Dice) {
    let has_old_cookie = browser.jar.borrow().cookies.contains_key(OLD_COOKIE);
    let wanders = has_old_cookie && world.plan().realms == Realms::ByHost;
    let (keeps_cookie, same_sid) = (dice.percent(50), dice.percent(50));
    let copy = browser.copy();
    let client = if keeps_cookie { browser } else { &copy };
    for round in 0..FLOOD {
        if wanders {
            let client = Browser { host: format!("tenant{round}.example"), ..browser.copy() };
            client.ask(world, Action::Read, Manner::Navigation, dice).await;
            continue;
        }
        if !keeps_cookie {
            client.jar.take();
        }
        let sid = if same_sid { SIDS[0].into() } else { format!("flood-{}", world.next_number()) };
        let sid = world.plan().names_providers.then_some(sid);
        let action = Action::LogIn { user: browser.user, pending: false, sid };
        client.ask(world, action, Manner::Fetch, dice).await;
    }
    weigh_the_store(world).await;
}

/// Counts what the store holds, once that which only lasts for moments has expired.
pub(crate) async fn weigh_the_store(world: &World) {
    wait(MINUTE / 2).await;
    let records = world.backend.unexpired(world.now()).await;
    world.oracle.borrow_mut().judge_holdings(&records);
    world.inspect(Vec::new()).await;
}

/// Single sign-on, from whatever state the browser is in. It may log out first.
pub(crate) async fn get_in(world: &World, browser: &Browser, dice: &mut Dice) {
    let _weather = FairWeather::over(world);
    // What has only just been replaced or failed may hold a browser up for a moment.
    wait(MINUTE / 4).await;
    let realm = world.plan().realm_of(&browser.host);
    let mut places = world.sessions_of(realm.as_deref(), browser.user).await;
    let own = world.oracle.borrow().unshared_session_in(&browser.jar.borrow());
    places.retain(|handle| Some(*handle) != own);
    let has_no_place = world.plan().rejects && places.len() >= world.plan().cap;

    let (logs_out, action) = (dice.percent(40), login(&world.plan(), browser.user, dice));
    // A visitor's session gives way to a plain session that one server refuses, and its neighbour still admits.
    let starts = [Manner::Navigation, Manner::Fetch, Manner::Image];
    let start =
        dice.pick(&starts[..if world.stages().contains(&Stage::AcceptPlain) { 2 } else { 3 }]);
    let mut send = async |action: Action, manner: Manner| {
        browser.send(world, action, manner, dice).await.expect("no response is lost")
    };
    let attempt = async {
        if logs_out && send(Action::LogOut, Manner::Navigation).await.status != 200 {
            return Err("it cannot log out");
        }
        let state = send(Action::Insert, start).await;
        let back = send(Action::Read, Manner::Link).await;
        let stays = |face| !world.oracle.borrow().may_have_ended(face);
        if state.after.as_ref().is_none_or(stays)
            && state.item.is_none_or(|it| !back.items.contains(&it))
        {
            return Err("it cannot keep the provider's state");
        }
        let mut told = send(action, Manner::Navigation).await;
        if told.after.as_ref().is_some_and(|face| face.pending) && told.succeeded {
            told = send(Action::Confirm, Manner::Navigation).await;
        }
        match told.status {
            409 if has_no_place => Ok(()),
            200 if send(Action::Read, Manner::Navigation).await.before == told.after => Ok(()),
            _ => Err("it cannot log in"),
        }
    };
    if let Err(why) = attempt.await {
        let what = format!("browser {} is stuck: {why}", browser.number);
        world.oracle.borrow_mut().complain(Promise::CanAlwaysGetIn, what);
    }
}
