//! Running what is due as a response leaves.

use hallpass_core::ops::{
    Activity, ChangeBrowsers, DeviceEndpoint, Due, GiveUp, HandOver, Invite, Lookup, Renew,
};
use hallpass_core::{Error, Exchange, Outgoing};

use crate::adapter::visit::Visit;
use crate::clock::entropy;

impl Visit {
    /// `None` if the store has to be called first, which is rare.
    pub(super) fn finish_now(&self, status: u16) -> Option<Outgoing> {
        let mut exchange = self.exchange();
        let due = Due::next(None, self.sessions().policy(), &exchange);
        due.is_none().then(|| self.respond(&mut exchange, status))
    }

    pub(super) async fn finish_with_store(&self, status: u16) -> Outgoing {
        let next = |last: Option<Due>| Due::next(last, self.sessions().policy(), &self.exchange());
        let mut last = None;
        while let Some(due) = next(last) {
            // The handler has done its work, so a failure here is only an event.
            self.attempt(due).await.ok();
            last = Some(due);
        }
        self.respond(&mut self.exchange(), status)
    }

    async fn attempt(&self, due: Due) -> Result<(), Error> {
        let entropy = || entropy().map_err(|cause| self.failed(cause.into()));
        match due {
            Due::DeviceEndpoint => self.run(DeviceEndpoint::new(entropy()?)).await,
            Due::Lookup => self.run(Lookup::new(Activity::Incidental)).await,
            Due::Adoption => self.turn_to_change().await.map(drop),
            Due::HandOver => self.run(HandOver::default()).await,
            Due::Renew => self.run(Renew::new(entropy()?)).await,
            Due::Invite => self.run(Invite::new(&entropy()?)).await,
            Due::GiveUp => self.run(GiveUp).await,
            Due::Meet => self.run(ChangeBrowsers::meet()).await.map(drop),
        }
    }

    pub(super) fn respond(&self, exchange: &mut Exchange, status: u16) -> Outgoing {
        let mut outgoing =
            exchange.respond(self.sessions().policy(), status, || self.sessions().now());
        // Some frameworks turn a failed extractor into `None`, and run the handler.
        if status < 500
            && let Some(failure) = self.loaded().refusal()
        {
            outgoing = outgoing.or_refusing(failure);
        }
        outgoing
    }
}
