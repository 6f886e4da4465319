//! What the fuzz targets share: one signed-in session, on a store that is a plain map.

#[path = "../../../crates/hallpass-core/tests/rules/table.rs"]
mod table;

use std::net::IpAddr;

use hallpass_core::ops::{Activity, Context, List, LogIn, Lookup, Operation, Step};
use hallpass_core::{Entropy, Error, Exchange, Policy, Request, SessionInfo, Settings, Timestamp};

pub const NOW: Timestamp = Timestamp::from_micros(1_800_000_000_000_000);
pub const PROXY: [u8; 4] = [10, 0, 0, 1];

pub type Headers<'a> = [(&'a str, &'a [u8])];

pub struct Scene {
    pub policy: Policy,
    pub table: table::Table,
    pub cookie: String,
}

impl Scene {
    /// Signs alice in with a request that has `headers`.
    pub fn new(change: impl FnOnce(&mut Settings), headers: &Headers<'_>) -> Self {
        let mut settings = Settings::default();
        change(&mut settings);
        let mut scene = Self {
            policy: Policy::new(settings).unwrap(),
            table: Default::default(),
            cookie: String::new(),
        };
        let mut exchange = scene.open("GET", "/", headers).unwrap();
        scene
            .run(&mut exchange, LogIn::new("alice".into(), &Entropy::new([7; Entropy::LENGTH])))
            .unwrap();
        let set_cookie =
            exchange.respond(&scene.policy, 200, || NOW).edits([]).last().unwrap().value;
        scene.cookie = set_cookie.split(';').next().unwrap().into();
        scene
    }

    pub fn open(
        &mut self,
        method: &str,
        path: &str,
        headers: &Headers<'_>,
    ) -> Result<Exchange, Error> {
        let mut request = Request::new(method, path);
        request.peer = Some(IpAddr::from(PROXY));
        let mut exchange = Exchange::new(&self.policy, request, headers.iter().copied(), NOW);
        self.run(&mut exchange, Lookup::new(Activity::Counts))?;
        Ok(exchange)
    }

    pub fn admits(&mut self, headers: &Headers<'_>) -> bool {
        self.open("GET", "/", headers).unwrap().user().is_some()
    }

    pub fn info(&mut self) -> SessionInfo {
        self.run(&mut Exchange::default(), List::of_user("alice")).unwrap().remove(0)
    }

    pub fn run<O: Operation>(
        &mut self,
        exchange: &mut Exchange,
        mut op: O,
    ) -> Result<O::Output, Error> {
        let mut reply = None;
        for _ in 0..1000 {
            match op.step(&mut Context::new(&self.policy, exchange, NOW, &|| Ok(1)), reply)? {
                Step::Done(output) => return Ok(output),
                Step::Run(command) => reply = Some(self.table.run(&command)),
            }
        }
        panic!("an operation does not end");
    }
}
