//! What honest browsers do that looks like theft or races a login, and what thieves do.

use crate::browser::{Browser, DESKTOP, SESSION_COOKIE};
use crate::dice::{Dice, MILLI, MINUTE, SECOND, wait};
use crate::errands::Errand;
use crate::manner::Manner;
use crate::meetings::Feature;
use crate::oracle::Promise;
use crate::plan::Proxy;
use crate::site::Action;
use crate::world::World;

/// One of the habits below.
pub(crate) async fn indulge(world: &World, browser: &Browser, dice: &mut Dice) {
    let (habit, mut errand) = (dice.below(8), Errand::start(world, browser, dice).await);
    match habit {
        0 => restore_tabs(errand).await,
        1 => miss_a_code(errand).await,
        _ if !errand.logs_in(false).await => {}
        2 => upload(errand).await,
        3 => get_killed(errand).await,
        4 => add_to_dock(errand).await,
        5 => hold_a_stream_back(errand).await,
        6 => change_clothes(errand).await,
        _ => share_with_a_thief(errand).await,
    }
}

impl Errand<'_> {
    /// Reads twice after `minutes`, which takes up any renewal. The oracle judges a refusal.
    async fn browse(&mut self, client: &Browser, minutes: u32) -> bool {
        wait(minutes * MINUTE).await;
        client.send(self.world, Action::Read, Manner::Navigation, self.dice).await;
        let told = client.send(self.world, Action::Read, Manner::Navigation, self.dice).await;
        told.is_some_and(|told| told.before.is_some_and(|face| face.user.is_some()))
    }

    fn note(&self, feature: Feature, line: &str) {
        self.world.oracle.borrow_mut().note(self.browser.number, feature, line);
    }
}

/// The proxy buffers a request for minutes, while another tab is in use.
async fn upload(mut errand: Errand<'_>) {
    let (world, browser, mut dice) = (errand.world, errand.browser, errand.dice.fork());
    errand.browse(browser, 7).await;
    errand.browse(browser, 7).await;
    browser.is_buffered_for.set(8 * MINUTE);
    tokio::join!(biased; browser.send(world, Action::Insert, Manner::Fetch, &mut dice), async {
        for minutes in [1, 3, 3] {
            errand.browse(browser, minutes).await;
        }
    });
    errand.browse(browser, 6).await;
    errand.note(Feature::Outdated, "that was a slow upload");
}

/// The browser uses a renewed cookie, and dies before it has saved that.
async fn get_killed(mut errand: Errand<'_>) {
    let browser = errand.browser;
    for _ in 0..4 {
        let saved = browser.jar.borrow().cookies.get(SESSION_COOKIE).cloned();
        errand.browse(browser, 8).await;
        browser.jar.borrow_mut().cookies.extend(saved.map(|it| (SESSION_COOKIE.into(), it)));
        if errand.dice.percent(50) {
            browser.roam(errand.dice);
        }
    }
    errand.browse(browser, 6).await;
}

/// Both copies go on. Where no network is known, that cannot be told from theft.
async fn add_to_dock(mut errand: Errand<'_>) {
    if errand.world.plan().proxy == Proxy::Silent {
        return;
    }
    let (browser, dock) = (errand.browser, errand.browser.copy());
    for _ in 0..8 {
        let (client, minutes) = (errand.dice.pick(&[browser, &dock]), errand.dice.pick(&[1, 6]));
        errand.browse(client, minutes).await;
    }
    errand.browse(browser, 0).await;
    errand.browse(browser, 6).await;
    errand.note(Feature::Outdated, "that was a copy in the Dock");
}

/// The proxy sends a quiet stream's headers only after a step-up.
async fn hold_a_stream_back(mut errand: Errand<'_>) {
    let (world, browser, mut dice) = (errand.world, errand.browser, errand.dice.fork());
    errand.browse(browser, 8).await;
    wait(8 * MINUTE).await;
    let (_, passed) = tokio::join!(biased; browser.send(world, Action::Listen, Manner::Fetch, &mut dice), async {
        wait(5 * SECOND).await;
        errand.send(Action::PassFactor, Manner::Navigation).await
    });
    let next = errand.send(Action::Read, Manner::Navigation).await;
    let is_in = !passed.succeeded || next.before == passed.after;
    errand.judge(is_in, Promise::HonestUsersStayIn, "a stream overwrote a step-up's cookie");
}

/// A server renders its pages and cannot pass a cookie on, and it asks for the desktop site.
async fn change_clothes(mut errand: Errand<'_>) {
    let (world, browser) = (errand.world, errand.browser);
    if world.plan().refuses_other_agents {
        return;
    }
    for _ in 0..4 {
        wait(6 * MINUTE).await;
        errand.send(Action::Poll, Manner::Fetch).await;
        let renderer = browser.copy();
        for _ in 0..2 {
            renderer.ask(world, Action::Read, Manner::Rendered, errand.dice).await;
        }
    }
    errand.browse(browser, 6).await;
    let desktop = Browser { agent: DESKTOP, ..browser.copy() };
    errand.browse(&desktop, 0).await;
    desktop.roam(errand.dice);
    errand.browse(&desktop, 0).await;
    browser.jar.borrow_mut().cookies.clone_from(&desktop.jar.borrow().cookies);
    browser.address.set(desktop.address.get());
    errand.note(Feature::OtherAgent, "those were a renderer and a desktop mode");
}

/// A stranger gets nowhere. A careful thief on another network and the owner do not both go on.
async fn share_with_a_thief(mut errand: Errand<'_>) {
    let (world, browser) = (errand.world, errand.browser);
    let thief = Browser { is_thief: true, ..browser.copy() };
    thief.address.set([203, 0, 113, 66].into());
    if world.plan().proxy != Proxy::Silent && !world.plan().refuses_other_agents {
        let stranger = Browser { agent: "Wget/1.21", ..thief.copy() };
        let is_kept_out = !errand.browse(&stranger, 0).await && errand.browse(browser, 0).await;
        errand.judge(is_kept_out, Promise::TheftIsCaught, "a stranger got in, or cost the owner");
    }
    let (mut are_in, pause) = ([true; 2], errand.dice.pick(&[2, 4, 6]));
    for turn in (errand.dice.below(2)..).take(4 + 36 / pause as usize) {
        are_in[turn % 2] = errand.browse([browser, &thief][turn % 2], pause).await;
    }
    let is_caught = are_in != [true; 2] || world.plan().renew_every.is_none();
    errand.judge(is_caught, Promise::TheftIsCaught, "two holders on two networks both went on");
}

/// Tabs without a cookie each store a value. One of them is slower than a login.
async fn restore_tabs(mut errand: Errand<'_>) {
    let (world, browser) = (errand.world, errand.browser);
    errand.send(Action::LogOut, Manner::Navigation).await;
    let [mut first, mut second, mut third] = [(); 3].map(|()| errand.dice.fork());
    let tab = async |dice: &mut Dice, takes| {
        browser.dawdles.set(takes);
        browser.send(world, Action::Insert, Manner::Navigation, dice).await.and_then(|it| it.item)
    };
    let (_, (states, login)) = tokio::join!(biased; tab(&mut first, 8 * SECOND), async {
        wait(MILLI).await;
        let states = tokio::join!(biased; tab(&mut second, 200 * MILLI), tab(&mut third, 200 * MILLI));
        ([states.0, states.1], errand.logs_in(false).await)
    });
    let page = errand.send(Action::Read, Manner::Navigation).await;
    let has_both = states.iter().flatten().all(|state| page.items.contains(state));
    errand.judge(has_both, Promise::WritesStay, "a tab's first write was lost");
    let is_in = !login || page.before.is_some_and(|face| face.user.is_some());
    errand.judge(is_in, Promise::HonestUsersStayIn, "a slow tab overwrote the login");
}

/// The second factor comes too late.
async fn miss_a_code(mut errand: Errand<'_>) {
    errand.send(Action::LogOut, Manner::Navigation).await;
    let mut cart = vec![errand.send(Action::Append, Manner::Fetch).await.item];
    errand.logs_in(true).await;
    cart.push(errand.send(Action::Append, Manner::Fetch).await.item);
    wait(6 * MINUTE).await;
    let page = errand.send(Action::Read, Manner::Navigation).await;
    let has_cart = cart.iter().flatten().all(|item| page.items.contains(item));
    errand.judge(has_cart, Promise::WritesStay, "a pending login cost the cart");
}
