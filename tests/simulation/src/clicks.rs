//! The browser drops the answer to a click that replaces its token, and clicks again.

use std::time::Duration;

use futures_util::future::join_all;

use crate::browser::Browser;
use crate::dice::{Dice, MILLI, wait};
use crate::errands::Errand;
use crate::manner::Manner;
use crate::meetings::Feature;
use crate::oracle::{Promise, Revocation};
use crate::plan::USERS;
use crate::script::login;
use crate::site::Action;
use crate::world::World;

/// Every click must get the same session, in whatever order the handlers finish.
pub(crate) async fn double_click(world: &World, browser: &Browser, dice: &mut Dice) {
    let mut errand = Errand::start(world, browser, dice).await;
    let Some(action) = open_form(&mut errand).await else { return };
    let is_login = matches!(action, Action::LogIn { .. });
    let manner = errand.dice.pick(&[Manner::Navigation, Manner::Fetch]);
    let straggler = with_same_form(browser);
    // A login that failed halfway has taken the id at which two clicks would meet.
    let may_fork =
        is_login && browser.jar.borrow().cookies.keys().any(|name| name.contains("spare"));

    let overlaps = errand.dice.percent(60);
    let mut dropped = Vec::new();
    if !overlaps {
        let first = with_same_form(browser);
        dropped.push(first.send(world, action.clone(), manner, errand.dice).await);
    }
    let pause = errand.dice.up_to(4 * world.plan().latency) + MILLI;
    let clicks = if overlaps { 1 + errand.dice.below(2) as u32 } else { 0 };
    let slow = (0..clicks).map(|number| {
        let (click, mut dice, action) = (with_same_form(browser), errand.dice.fork(), &action);
        let left = pause * (clicks - number);
        click.dawdles.set(left.saturating_sub(40 * MILLI) + dice.up_to(120 * MILLI));
        async move {
            wait(pause * number).await;
            click.ask(world, action.clone(), manner, &mut dice).await
        }
    });
    let slow = join_all(slow);
    let delay: Duration = if overlaps { pause * clicks } else { errand.dice.up_to(1000 * MILLI) };
    let (late, last) = tokio::join!(biased; slow, async {
        wait(delay).await;
        errand.send(action.clone(), manner).await
    });
    dropped.extend(late);
    browser.form_token.take();

    let next = errand.send(Action::Read, Manner::Navigation).await;
    for first in dropped.iter().flatten().filter(|first| first.succeeded) {
        let works =
            last.succeeded && next.before == last.after && (may_fork || first.after == last.after);
        let has_data = first.items_after.iter().all(|item| next.items.contains(item));
        errand.judge(works && has_data, Promise::ClicksCanBeRepeated, "the last click failed");
    }
    world.oracle.borrow_mut().note(browser.number, Feature::Repeat, "that was a double click");
    if !is_login && next.before.is_some() && last.succeeded && errand.dice.percent(50) {
        click_after_the_end(errand, &straggler, action).await;
    }
}

/// Chooses what to click, and brings the browser to a form for it.
async fn open_form(errand: &mut Errand<'_>) -> Option<Action> {
    let (world, browser) = (errand.world, errand.browser);
    let login = login(&world.plan(), browser.user, errand.dice);
    let action = errand.dice.pick(&[
        login.clone(),
        Action::Confirm,
        Action::PassFactor,
        Action::SetRole("admin"),
        Action::Impersonate(USERS[2]),
        Action::StopImpersonating,
    ]);
    if action != login && !errand.logs_in(action == Action::Confirm).await {
        return None;
    }
    if action == Action::StopImpersonating {
        errand.send(Action::Impersonate(USERS[2]), Manner::Navigation).await;
    }
    errand.send(Action::Insert, Manner::Fetch).await;
    let page = errand.send(Action::Form, Manner::Navigation).await;
    page.before.as_ref().filter(|face| !world.oracle.borrow().may_have_ended(face))?;
    browser.form_token.replace(page.form_token);
    Some(action)
}

/// The session that the clicks led to ends, and the old token must not bring it back. Nor must a
/// password alone, which makes a pending login of that token.
async fn click_after_the_end(mut errand: Errand<'_>, straggler: &Browser, action: Action) {
    let Errand { world, browser, .. } = errand;
    match errand.dice.below(3) {
        0 => drop(errand.send(Action::LogOut, Manner::Navigation).await),
        1 => drop(errand.send(Action::Rotate, Manner::Fetch).await),
        _ => {
            let realm = world.plan().realm_of(&browser.host);
            world.revoke(0, realm, Revocation::User(browser.user)).await
        }
    }
    if errand.dice.percent(50) {
        let login = Action::LogIn { user: browser.user, pending: true, sid: None };
        straggler.copy().ask(world, login, Manner::Navigation, errand.dice).await;
    }
    let told = straggler.ask(world, action, Manner::Navigation, errand.dice).await;
    let is_refused = told.is_none_or(|told| told.before.is_none_or(|face| face.user.is_none()));
    errand.judge(is_refused, Promise::EndedStaysEnded, "a click was repeated after the end");
}

/// The same browser, for a request whose answer it will not see.
fn with_same_form(browser: &Browser) -> Browser {
    Browser { form_token: browser.form_token.clone(), can_bind: false, ..browser.copy() }
}
