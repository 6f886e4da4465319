//! A restart or a failover that brings a session back.

use crate::browser::Browser;
use crate::dice::{Dice, SECOND, wait};
use crate::link::LATEST_CALL;
use crate::manner::Manner;
use crate::meetings::Feature;
use crate::oracle::Revocation;
use crate::script::login;
use crate::site::Action;
use crate::trials::FairWeather;
use crate::world::World;

/// One server ends or replaces `browser`'s token, and then the store has the old record again. That
/// server must refuse the token at once, and the other once the store has told of an interruption.
pub(crate) async fn bring_a_session_back(world: &World, browser: &Browser, dice: &mut Dice) {
    let _weather = FairWeather::over(world);
    wait(LATEST_CALL).await;
    let told = browser.send(world, Action::Read, Manner::Navigation, dice).await;
    let Some(face) = told.and_then(|told| told.after).filter(|face| face.user.is_some()) else {
        return;
    };
    let (server, copy) = (dice.below(2), browser.copy());
    let Some(saved) = world.backend.find(face.series.handle).await else { return };
    let realm = world.plan().realm_of(&browser.host);
    let action = match dice.below(6) {
        0 => Err(Revocation::Everyone),
        1 => Err(Revocation::User(browser.user)),
        2 => Ok(login(&world.plan(), browser.user, dice)),
        _ => Ok(dice.pick(&[Action::LogOut, Action::Rotate, Action::SetRole("admin")])),
    };
    browser.server.set(Some(server));
    match action {
        Ok(action) => drop(browser.send(world, action, Manner::Fetch, dice).await),
        Err(what) => world.revoke(server, realm, what).await,
    }
    browser.server.set(None);
    if !world.oracle.borrow().is_over(face.series) {
        return;
    }
    // By then the old token's request can no longer be a repeat.
    let settling = world.plan().settling;
    wait(settling + SECOND).await;
    world.backend.put_back(saved).await;
    world.oracle.borrow_mut().learn_of_rollback(face.series);
    world.oracle.borrow_mut().note(browser.number, Feature::Rollback, "its record is back");
    if dice.percent(50) {
        let first = copy.copy();
        first.server.set(Some(server));
        first.ask(world, Action::Read, Manner::Navigation, dice).await;
    }
    world.network().interruptions.0 += 1;
    world.network().interruptions.1.notify_waiters();
    wait(5 * SECOND).await;
    copy.server.set(Some(1 - server));
    copy.ask(world, Action::Read, Manner::Navigation, dice).await;
}
