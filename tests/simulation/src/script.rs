//! What happens in a run, one event after another. Most events overlap with the next.

use std::cell::RefCell;
use std::rc::Rc;

use tokio::task::{JoinHandle, spawn_local};

use crate::browser::{Browser, FIREFOX, SAFARI};
use crate::dice::{Dice, MILLI, MINUTE, SECOND, wait};
use crate::link::LATEST_CALL;
use crate::manner::Manner;
use crate::oracle::Revocation;
use crate::plan::{Plan, Realms, Stage, USERS};
use crate::site::Action;
use crate::world::World;
use crate::{census, clicks, errands, following, habits, refreshes, rollback, trials};

pub(crate) const SIDS: [&str; 2] = ["provider-session-1", "provider-session-2"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    Click,
    DoubleClick,
    Tabs,
    Player,
    Revoke,
    Theft,
    ThiefClicks,
    Wait,
    LoseKey,
    Disable,
    Deploy,
    SetRealm,
    LoseStore,
    RestoreOldRecord,
    Dawdle,
    Race,
    Flood,
    GetIn,
    DroppedClick,
    Forgery,
    Message,
    Backup,
    SecondThoughts,
    StaleToken,
    Census,
    Roam,
    Habit,
    Rollback,
    Following,
}

const EVENTS: [(Event, usize); 29] = [
    (Event::Click, 60),
    (Event::DoubleClick, 8),
    (Event::Tabs, 8),
    (Event::Player, 4),
    (Event::Revoke, 8),
    (Event::Theft, 5),
    (Event::ThiefClicks, 12),
    (Event::Wait, 14),
    (Event::LoseKey, 3),
    (Event::Disable, 3),
    (Event::Deploy, 6),
    (Event::SetRealm, 1),
    (Event::LoseStore, 1),
    (Event::RestoreOldRecord, 2),
    (Event::Dawdle, 4),
    (Event::Race, 2),
    (Event::Flood, 1),
    (Event::GetIn, 4),
    (Event::DroppedClick, 4),
    (Event::Forgery, 4),
    (Event::Message, 2),
    (Event::Backup, 3),
    (Event::SecondThoughts, 2),
    (Event::StaleToken, 3),
    (Event::Census, 3),
    (Event::Roam, 4),
    (Event::Habit, 6),
    (Event::Rollback, 4),
    (Event::Following, 3),
];

/// The events of one seed. Each has dice of its own, so that others can be left out.
pub(crate) struct Script {
    events: Vec<(Event, Dice)>,
    actions: Vec<(Action, usize)>,
}

/// What a run keeps from one event to the next.
struct Play {
    world: Rc<World>,
    actions: Vec<(Action, usize)>,
    thief: RefCell<Option<Rc<Browser>>>,
    under_way: RefCell<Vec<JoinHandle<()>>>,
}

impl Script {
    pub(crate) fn draw(plan: &Plan, dice: &mut Dice) -> Self {
        let actions = [
            (Action::LogIn { user: "", pending: false, sid: None }, 14),
            (Action::Read, 12),
            (Action::Poll, 3),
            (Action::Account, 5),
            (Action::Insert, 10),
            (Action::Append, 6),
            (Action::Take, 3),
            (Action::Confirm, if plan.has_second_factor { 7 } else { 0 }),
            (Action::PassFactor, 4),
            (Action::Token { wanted: u32::MAX, takes: 40 * MILLI }, 4),
            (Action::LogOut, 5),
            (Action::Rotate, 5),
            (Action::SetRole("admin"), 3),
            (Action::Impersonate(USERS[2]), 4),
            (Action::StopImpersonating, 2),
            (Action::List, 3),
            (Action::RevokeOthers, 2),
            (Action::Stream, 1),
        ];
        let (events, actions) = (skew(EVENTS, dice), skew(actions, dice));
        let events = (0..20 + dice.below(60)).map(|_| (dice.weighted(&events), dice.fork()));
        Self { events: events.collect(), actions }
    }

    pub(crate) fn len(&self) -> usize {
        self.events.len()
    }

    /// Plays every event but those `left_out`, and stops at the oracle's first complaint.
    pub(crate) async fn play(self, world: Rc<World>, left_out: &[usize], mut last: Dice) {
        let (thief, under_way) = Default::default();
        let play = Rc::new(Play { world: world.clone(), actions: self.actions, thief, under_way });
        for (number, (event, mut dice)) in self.events.into_iter().enumerate() {
            if !left_out.contains(&number) && !world.oracle.borrow().has_complaint() {
                play.event(event, &mut dice).await;
                match dice.below(3) {
                    0 => play.calm().await,
                    _ => wait(dice.up_to(30 * MILLI)).await,
                }
            }
        }
        play.calm().await;
        trials::weigh_the_store(&world).await;
        for browser in world.browsers.iter().filter(|_| !world.oracle.borrow().has_complaint()) {
            trials::get_in(&world, browser, &mut last).await;
        }
        if world.stages().iter().all(|at| (Stage::OldKey..=Stage::NewKeyLast).contains(at)) {
            errands::outlive_the_key(&world, &world.browsers[0], &mut last).await;
        }
    }
}

/// Switches some choices off and makes others common. The first always stays.
fn skew<T, const N: usize>(choices: [(T, usize); N], dice: &mut Dice) -> Vec<(T, usize)> {
    let skewed = choices.into_iter().enumerate().map(|(place, (choice, weight))| {
        (choice, weight * if place == 0 { 1 } else { dice.pick(&[0, 1, 1, 3]) })
    });
    skewed.collect()
}

impl Play {
    async fn event(self: &Rc<Self>, event: Event, dice: &mut Dice) {
        let (world, number) = (&*self.world, dice.below(self.world.browsers.len()));
        let browser = &world.browsers[number];
        match event {
            Event::Click => self.click(number, self.choose(browser, dice), dice),
            Event::DoubleClick => {
                let click = self.choose(browser, dice);
                self.click(number, click.clone(), dice);
                wait(dice.up_to(40 * MILLI)).await;
                self.click(number, click, dice);
            }
            Event::Tabs => {
                (0..3).for_each(|_| self.click(number, self.choose(browser, dice), dice))
            }
            Event::Player if browser.agent == SAFARI => {
                let player = browser.copy();
                self.start(dice, async move |play, dice| {
                    for _ in 0..2 {
                        player.ask(&play.world, Action::Read, Manner::Player, dice).await;
                    }
                });
            }
            Event::Revoke => {
                let (realm, what) = revocation(world, browser, dice);
                self.start(dice, async move |play, dice| {
                    play.world.revoke(dice.below(2), realm, what).await
                });
            }
            Event::Theft => {
                let agent = if dice.percent(85) { browser.agent } else { FIREFOX };
                let thief = Browser { is_thief: true, can_bind: true, agent, ..browser.copy() };
                if dice.percent(70) {
                    thief.roam(dice);
                }
                self.thief.replace(Some(thief.into()));
            }
            Event::ThiefClicks => {
                let Some(thief) = self.thief.borrow().clone() else { return };
                let (action, manner) = match self.choose(&thief, dice) {
                    (Action::LogIn { sid, pending, .. }, manner) => {
                        (Action::LogIn { user: USERS[2], pending, sid }, manner)
                    }
                    (Action::Confirm | Action::PassFactor, manner) => (Action::Rotate, manner),
                    click => click,
                };
                self.start(dice, async move |play, dice| {
                    thief.send(&play.world, action, manner, dice).await;
                });
            }
            Event::Forgery => self.start(dice, async move |play, dice| {
                errands::forge(&play.world, &play.world.browsers[number], dice).await
            }),
            Event::LoseKey => browser.jar.borrow_mut().key = None,
            Event::Deploy => self.deploy().await,
            Event::Player => {}
            _ => {
                self.calm().await;
                self.alone(event, browser, dice).await;
            }
        }
    }

    /// The events that no other overlaps with.
    async fn alone(&self, event: Event, browser: &Browser, dice: &mut Dice) {
        let world = &*self.world;
        match event {
            Event::Wait => {
                let seconds = dice.pick(&[2, 8, 25, 70, 330, 330, 650, 650, 1000, 2000]);
                wait(seconds * SECOND + dice.up_to(SECOND)).await;
            }
            Event::Disable => trials::disable(world, browser, dice).await,
            Event::SetRealm if world.plan().realms == Realms::None => {
                world.oracle.borrow_mut().log("the site gets a realm".into());
                world.set_a_realm();
            }
            Event::LoseStore => {
                wait(LATEST_CALL).await;
                world.lose_the_store().await;
            }
            Event::RestoreOldRecord if !world.old_records.is_empty() => {
                let (cookie, record) = dice.pick(&world.old_records);
                world.oracle.borrow_mut().learn_of_restored(&cookie);
                world.old_store.records.lock().unwrap().insert(cookie.into(), record);
            }
            Event::Dawdle => {
                trials::dawdle(world, browser, self.choose(browser, dice).0, dice).await
            }
            Event::Race => trials::race(world, browser, dice).await,
            Event::Flood => trials::flood(world, browser, dice).await,
            Event::DroppedClick => clicks::double_click(world, browser, dice).await,
            Event::Message => errands::leave_a_message(world, browser, dice).await,
            Event::Backup => errands::read_from_a_locked_store(world, browser, dice).await,
            Event::SecondThoughts => errands::abandon_a_second_login(world, browser, dice).await,
            Event::StaleToken => refreshes::find_a_token_stale(world, browser, dice).await,
            Event::Census => census::take(world, browser, dice).await,
            Event::Roam => browser.roam(dice),
            Event::Habit => habits::indulge(world, browser, dice).await,
            Event::Rollback => rollback::bring_a_session_back(world, browser, dice).await,
            Event::Following => following::change_a_users_standing(world, browser, dice).await,
            Event::GetIn => trials::get_in(world, browser, dice).await,
            _ => {}
        }
    }

    /// Moves the server that is behind to the next stage.
    async fn deploy(&self) {
        let stages = self.world.stages();
        let server = usize::from(stages[1] < stages[0]);
        let next = stages[server].next();
        if next > stages[server] && self.world.plan().stages.contains(&next) {
            // The manual has each deploy end before the next, and a key outlast its sessions.
            if stages[0] == stages[1] {
                self.calm().await;
                let absolute = self.world.plan().lifetime.absolute;
                wait(if next == Stage::NewKey { absolute + 6 * MINUTE } else { LATEST_CALL }).await;
            }
            self.world.deploy(server, next);
        }
    }

    fn choose(&self, browser: &Browser, dice: &mut Dice) -> (Action, Manner) {
        let action = match dice.weighted(&self.actions) {
            Action::LogIn { .. } => {
                let user = if dice.percent(85) { browser.user } else { dice.pick(&USERS[..2]) };
                login(&self.world.plan(), user, dice)
            }
            action => action,
        };
        use Manner::{Fetch, Image, Link, Navigation, PlainHttp, Turbo};
        let manner = match action {
            Action::Read | Action::Insert | Action::Append | Action::Take => {
                dice.pick(&[Fetch, Fetch, Navigation, Link, Image])
            }
            _ => dice.pick(&[Fetch, Fetch, Navigation, Navigation, Turbo, PlainHttp]),
        };
        (action, manner)
    }

    fn click(self: &Rc<Self>, browser: usize, (action, manner): (Action, Manner), dice: &mut Dice) {
        self.start(dice, async move |play, dice| {
            play.world.browsers[browser].send(&play.world, action, manner, dice).await;
        });
    }

    fn start(self: &Rc<Self>, dice: &mut Dice, task: impl AsyncFnOnce(&Self, &mut Dice) + 'static) {
        let (play, mut dice) = (self.clone(), dice.fork());
        self.under_way.borrow_mut().push(spawn_local(async move { task(&play, &mut dice).await }));
    }

    /// Waits for every request that is under way.
    async fn calm(&self) {
        for task in self.under_way.take() {
            task.await.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()));
        }
    }
}

pub(crate) fn login(plan: &Plan, user: &'static str, dice: &mut Dice) -> Action {
    let sid = (plan.names_providers && dice.percent(75)).then(|| dice.pick(&SIDS).into());
    Action::LogIn { user, pending: plan.has_second_factor && dice.percent(35), sid }
}

/// A revocation that is likely to cover `browser`'s session, and its realm.
pub(crate) fn revocation(
    world: &World,
    browser: &Browser,
    dice: &mut Dice,
) -> (Option<String>, Revocation) {
    let known = world.oracle.borrow().session_in(&browser.jar.borrow());
    let (face, sid) = known.unzip();
    let what = match (dice.below(5), face.and_then(|face| Some((face.user?, face.series)))) {
        (0, Some((user, series))) => Revocation::Session { user, series },
        (1, _) if world.plan().names_providers => {
            Revocation::Provider(sid.flatten().unwrap_or(SIDS[0].into()))
        }
        (2, _) => Revocation::Everyone,
        (3, _) => Revocation::Impersonations,
        _ => Revocation::User(browser.user),
    };
    (world.plan().realm_of(&browser.host), what)
}
