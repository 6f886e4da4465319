//! A browser: its cookie jar, its device's key, and what it does with a response.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::net::IpAddr;
use std::time::Duration;

use hallpass::Settings;
use hallpass::store::Timestamp;

use crate::dice::{Dice, MILLI, MINUTE, wait};
use crate::manner::Manner;
use crate::old_store::OLD_COOKIE;
use crate::plan::{PROXY, Proxy};
use crate::site::{Action, Call, Told};
use crate::world::World;

pub(crate) const SESSION_COOKIE: &str = "__Host-session";
pub(crate) const PROOF_COOKIE: &str = "__Host-proof-session";

pub(crate) const SAFARI: &str = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) \
    AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15";
pub(crate) const FIREFOX: &str =
    "Mozilla/5.0 (X11; Linux x86_64; rv:139.0) Gecko/20100101 Firefox/139.0";
pub(crate) const DESKTOP: &str = "Mozilla/5.0 (Windows NT 10.0) Chrome/140.0 Safari/537.36";
const PLAYER: &str = "AppleCoreMedia/1.0.0.24A335 (Macintosh; U; Intel Mac OS X 15_0; en_us)";

pub(crate) struct Browser {
    /// Its own number or, for a thief, that of the browser which was robbed.
    pub(crate) number: usize,
    pub(crate) is_thief: bool,
    pub(crate) user: &'static str,
    pub(crate) host: String,
    pub(crate) agent: &'static str,
    pub(crate) address: Cell<IpAddr>,
    pub(crate) can_bind: bool,
    /// Whether the old library's cookie stays at home on a link from another site.
    pub(crate) old_cookie_is_strict: bool,
    /// The server that it sticks to, if any.
    pub(crate) server: Cell<Option<usize>>,
    /// How long the handler of its next request takes.
    pub(crate) dawdles: Cell<Duration>,
    /// How long the proxy keeps its next request, as for an upload.
    pub(crate) is_buffered_for: Cell<Duration>,
    /// What the form that it has open holds.
    pub(crate) form_token: RefCell<Option<String>>,
    pub(crate) jar: RefCell<Jar>,
    /// Tabs wait for one refresh together.
    pub(crate) refreshing: tokio::sync::Mutex<()>,
}

#[derive(Clone, Default)]
pub(crate) struct Jar {
    pub(crate) cookies: BTreeMap<String, String>,
    proof_expires: Timestamp,
    /// The device's key, and the challenge that it will sign next.
    pub(crate) key: Option<(u8, String)>,
}

impl Browser {
    /// Another client with the same cookies, but not the key.
    pub(crate) fn copy(&self) -> Self {
        Self {
            host: self.host.clone(),
            server: Cell::new(None),
            address: self.address.clone(),
            dawdles: Cell::default(),
            is_buffered_for: Cell::default(),
            form_token: RefCell::default(),
            jar: RefCell::new(Jar { key: None, ..self.jar.borrow().clone() }),
            refreshing: Default::default(),
            ..*self
        }
    }

    /// Moves to another network, perhaps of the other family.
    pub(crate) fn roam(&self, dice: &mut Dice) {
        let network = dice.below(200) as u8;
        self.address.set(match dice.percent(70) {
            true => [198, 18, network, 7].into(),
            false => [0x2001, 0xdb8, 0, network.into(), 0, 0, 0, 7_u16].into(),
        });
    }

    /// One request, with all that the browser does around it. `None` if the response was lost.
    pub(crate) async fn send(
        &self,
        world: &World,
        action: Action,
        manner: Manner,
        dice: &mut Dice,
    ) -> Option<Told> {
        let mut told = self.ask(world, action.clone(), manner, dice).await?;
        if told.header("refresh").is_some() {
            told = self.ask(world, action, Manner::Navigation, dice).await?;
        }
        self.register(world, &told, dice).await;
        Some(told)
    }

    pub(crate) async fn ask(
        &self,
        world: &World,
        action: Action,
        manner: Manner,
        dice: &mut Dice,
    ) -> Option<Told> {
        if manner.is_from_own_page() {
            self.refresh(world, dice).await;
        }
        self.exchange(world, action, manner, dice).await
    }

    pub(crate) async fn register(&self, world: &World, told: &Told, dice: &mut Dice) {
        let offer = told.header("secure-session-registration").filter(|_| self.can_bind);
        let Some(challenge) = offer.map(String::from) else { return };
        let key = 1 + dice.below(200) as u8;
        let answer = self.exchange(world, Action::Register { key, challenge }, Manner::Fetch, dice);
        if let Some(next) = answer.await.as_ref().and_then(challenge_in) {
            self.jar.borrow_mut().key = Some((key, next));
        }
    }

    async fn refresh(&self, world: &World, dice: &mut Dice) {
        let _turn = self.refreshing.lock().await;
        for _ in 0..2 {
            let has_proof = self.cookies(world, Manner::Fetch).iter().any(|c| c.0 == PROOF_COOKIE);
            let held = self.jar.borrow().key.clone().filter(|_| !has_proof);
            let Some((key, challenge)) = held else { return };
            let answer =
                self.exchange(world, Action::Refresh { key, challenge }, Manner::Fetch, dice);
            let Some(told) = answer.await.filter(|told| told.status != 503) else { return };
            let mut jar = self.jar.borrow_mut();
            if jar.key.as_ref().is_some_and(|(held, _)| *held == key) {
                jar.key = challenge_in(&told).map(|next| (key, next));
            }
        }
    }

    async fn exchange(
        &self,
        world: &World,
        action: Action,
        manner: Manner,
        dice: &mut Dice,
    ) -> Option<Told> {
        let (agent, proxy) = match manner {
            Manner::Player => (PLAYER, world.plan().proxy),
            Manner::Rendered => ("node", Proxy::Silent),
            _ => (self.agent, world.plan().proxy),
        };
        let (host, cookies) = (self.host.clone(), self.cookies(world, manner));
        let hold = match action.is_for_library() {
            false if dice.percent(20) => self.dawdles.take() + dice.up_to(60 * MILLI),
            false => self.dawdles.take(),
            true => Duration::ZERO,
        };
        let latency = world.plan().latency;
        let (number, form_token) = (world.next_number(), self.form_token.borrow().clone());
        let mut headers =
            manner.headers(&world.plan(), &host, agent == FIREFOX, action.is_safe(manner));
        let peer = match proxy {
            Proxy::None => self.address.get(),
            Proxy::Public => [198, 19, 0, 1].into(),
            _ => PROXY.into(),
        };
        if matches!(proxy, Proxy::Trusted | Proxy::Unlisted | Proxy::Public) {
            headers.push(("x-forwarded-for", self.address.get().to_string()));
        }
        // The proxy buffers a request's body, and a quiet stream's headers.
        let upload =
            if action == Action::Insert { self.is_buffered_for.take() } else { Duration::ZERO };
        let silence = if action == Action::Listen { MINUTE } else { Duration::ZERO };
        let call =
            Call { number, host, agent, peer, cookies, manner, headers, form_token, action, hold };
        wait(upload + dice.up_to(latency)).await;
        let told = world.serve(self, call, dice).await?;
        wait(silence + dice.up_to(latency)).await;
        let mut jar = self.jar.borrow_mut();
        for (name, value) in told.cookies() {
            if name == PROOF_COOKIE {
                jar.proof_expires = world.now() + Settings::default().device_proof;
            }
            match value {
                "" => jar.cookies.remove(name),
                _ => jar.cookies.insert(name.into(), value.into()),
            };
        }
        drop(jar);
        Some(told)
    }

    fn cookies(&self, world: &World, manner: Manner) -> Vec<(String, String)> {
        let (jar, now) = (self.jar.borrow(), world.now());
        let sent = jar.cookies.clone().into_iter().filter(|(name, _)| match &**name {
            _ if matches!(manner, Manner::Forged { by_sibling: false, .. }) => false,
            PROOF_COOKIE => self.is_thief || now < jar.proof_expires,
            OLD_COOKIE => !(self.old_cookie_is_strict && manner == Manner::Link),
            _ => true,
        });
        sent.collect()
    }
}

/// Whether a `Set-Cookie` hands out a login's or a visitor's token.
pub(crate) fn is_token((name, value): &(&str, &str)) -> bool {
    (*name == SESSION_COOKIE || name.contains("guest")) && !value.is_empty()
}

fn challenge_in(told: &Told) -> Option<String> {
    told.header("secure-session-challenge").map(String::from)
}
