//! A browser's cookies, in the order in which it got them.

use hallpass_core::ops::{Activity, ChangeBrowsers, Lookup, Renew};
use hallpass_core::{Error, Exchange};

use crate::scene::*;

pub type Act = fn(&mut Scene, &mut Exchange) -> Result<(), Error>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Jar(pub Vec<(String, String)>);

impl Jar {
    pub fn of(cookie: &str) -> Self {
        let mut jar = Self::default();
        cookie.split("; ").filter(|it| !it.is_empty()).for_each(|it| jar.store(it));
        jar
    }

    pub fn store(&mut self, cookie: &str) {
        let (name, value) = cookie.split_once('=').unwrap();
        match self.0.iter_mut().find(|(other, _)| other == name) {
            Some((_, old)) => *old = value.into(),
            None => self.0.push((name.into(), value.into())),
        }
        self.0.retain(|(_, value)| !value.is_empty());
    }

    pub fn header(&self) -> String {
        Vec::from_iter(self.0.iter().map(|(name, value)| format!("{name}={value}"))).join("; ")
    }

    pub fn receive(&mut self, scene: &mut Scene, mut exchange: Exchange) {
        let renew = Renew::new(scene.entropy());
        scene.run(&mut exchange, renew).unwrap();
        if ChangeBrowsers::is_due(&exchange) {
            scene.run(&mut exchange, ChangeBrowsers::meet()).unwrap();
        }
        scene.cookies(exchange).iter().for_each(|cookie| self.store(cookie));
    }

    /// `fails` is how many of its calls after the lookup succeed.
    pub fn post(&mut self, scene: &mut Scene, act: Act, fails: Option<usize>) -> Result<(), Error> {
        let mut exchange = scene.request("POST /step", &[("cookie", &self.header())]);
        fails.into_iter().for_each(|calls| scene.fail_after(calls));
        let outcome = act(scene, &mut exchange);
        scene.fail_after(usize::MAX);
        self.receive(scene, exchange);
        outcome
    }

    pub fn visit(&mut self, scene: &mut Scene) -> Exchange {
        let mut exchange = scene.arrive("GET /", &[("cookie", &self.header())]);
        scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        self.receive(scene, exchange.clone());
        exchange
    }

    pub fn is_signed_in(&mut self, scene: &mut Scene) -> bool {
        self.visit(scene).user().is_some()
    }

    pub fn set(&mut self, scene: &mut Scene, key: &str, value: Option<&str>) {
        let mut exchange = scene.post(&self.header());
        scene.set(&mut exchange, key, value).unwrap();
        self.receive(scene, exchange);
    }

    /// What the app sees, as `key=value` in order.
    pub fn data(&mut self, scene: &mut Scene) -> String {
        let exchange = self.visit(scene);
        let data = exchange.data().unwrap_or_default();
        let pair = |(key, value)| format!("{key}={}", str::from_utf8(value).unwrap());
        let mut pairs: Vec<String> = data.iter().map(pair).collect();
        pairs.sort();
        pairs.join(" ")
    }
}
