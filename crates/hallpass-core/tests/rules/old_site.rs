//! A site that is leaving another library.

use hallpass_core::ops::{Activity, Adopt, HandOver, List, LogIn, Logout, Lookup, Recall, Renew};
use hallpass_core::{Exchange, Login, OldCookie, OldSession, Settings, Timestamp};

use crate::scene::*;

pub const ID: &str = "kq3Zr8w1T0uYb5nC";
pub const OLD: &str = "id=kq3Zr8w1T0uYb5nC";
pub const EXPIRES: Timestamp = Timestamp::from_micros(1_800_086_400_000_000);

/// A scene with an old library's store, and what a driver does with that.
pub struct Site {
    pub scene: Scene,
    pub old: Option<OldSession>,
    pub can_delete: bool,
    pub asked: usize,
}

pub fn visitor() -> OldSession {
    OldSession::new(ID, EXPIRES).json("cart", "3")
}

impl Site {
    pub fn new(change: impl FnOnce(&mut Settings)) -> Self {
        let old = Some(visitor().signed_in("alice"));
        let mut site = Self { scene: Scene::new(), old, can_delete: false, asked: 0 };
        site.deploy(change);
        site
    }

    pub fn deploy(&mut self, change: impl FnOnce(&mut Settings)) {
        self.scene.policy = policy(change).unwrap().adopting(OldCookie::new("id")).unwrap();
    }

    pub fn ask(&mut self, exchange: &mut Exchange) {
        let (old, entropy) = (self.old.clone(), self.scene.entropy());
        self.asked += 1;
        match old.clone() {
            Some(old) => self.scene.run(exchange, Adopt::new(old, &entropy).may_postpone()),
            None => self.scene.run(exchange, Recall::new(ID.into())),
        }
        .unwrap();
        self.old.take_if(|_| self.can_delete && exchange.should_delete_old_session(old.is_some()));
    }

    pub fn request(&mut self, line: &str, headers: &[(&str, &str)]) -> Exchange {
        let mut exchange = self.scene.arrive(line, headers);
        for _ in 0..2 {
            if let Some(cookie) = exchange.begin_adoption(&self.scene.policy).unwrap() {
                assert_eq!(cookie, ID.as_bytes());
                self.ask(&mut exchange);
            }
            self.scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        }
        assert!(!exchange.awaits_adoption());
        exchange
    }

    pub fn get(&mut self, cookie: &str) -> Exchange {
        self.request("GET /", &[("cookie", cookie)])
    }

    pub fn post(&mut self, cookie: &str) -> Exchange {
        self.request("POST /", &[("cookie", cookie)])
    }

    pub fn user(&mut self, cookie: &str) -> Option<String> {
        self.get(cookie).user().map(|user| user.id().into())
    }

    pub fn resume(&mut self, exchange: &mut Exchange) {
        if exchange.resume_adoption().is_some() {
            self.ask(exchange);
            self.scene.run(exchange, Lookup::new(Activity::Incidental)).unwrap();
        }
    }

    pub fn spend(&mut self, exchange: &mut Exchange) {
        if exchange.begin_spending().is_some() {
            self.ask(exchange);
        }
    }

    pub fn logout(&mut self, cookie: &str) {
        let mut exchange = self.post(cookie);
        self.spend(&mut exchange);
        self.scene.run(&mut exchange, Logout::default()).unwrap();
        assert_eq!(self.cookies(exchange), ["__Host-session=", "id="]);
    }

    pub fn login(&mut self, cookie: &str, user: impl Into<Login>) -> Option<String> {
        let (mut exchange, login) =
            (self.post(cookie), LogIn::new(user.into(), &self.scene.entropy()));
        match login.spends_old_cookie(&self.scene.policy, &exchange) {
            true => self.spend(&mut exchange),
            false => self.resume(&mut exchange),
        }
        self.scene.run(&mut exchange, login).ok()?;
        self.cookies(exchange).into_iter().next()
    }

    /// Each `Set-Cookie` of the response, as `name=value`.
    pub fn cookies(&mut self, mut exchange: Exchange) -> Vec<String> {
        self.resume(&mut exchange);
        self.scene.run(&mut exchange, HandOver::default()).unwrap();
        let renew = Renew::new(self.scene.entropy());
        self.scene.run(&mut exchange, renew).unwrap();
        let edits = self.scene.edits(&mut exchange, &[]);
        let lines = edits.iter().filter_map(|edit| edit.strip_prefix("set-cookie: "));
        lines.map(|line| line.split(';').next().unwrap().into()).collect()
    }

    /// The cookie of ours that a request with `cookie` gets in place of the old one.
    pub fn adopt(&mut self, cookie: &str) -> String {
        let exchange = self.get(cookie);
        let [new, removal] = &self.cookies(exchange)[..] else { panic!("two cookies are set") };
        assert_eq!(removal, "id=");
        new.clone()
    }

    pub fn sessions(&mut self) -> usize {
        self.scene.admin(List::of_user("alice")).len()
    }
}

pub fn beside(cookie: &str) -> String {
    format!("{cookie}; {OLD}")
}
