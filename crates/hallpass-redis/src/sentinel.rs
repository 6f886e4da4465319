//! Finding a Sentinel group's primary.

use std::collections::HashMap;

use futures_util::future::{join_all, try_join};
use redis::{ErrorKind, RedisResult};

use crate::dial::Address;
use crate::discovery::{Discovery, ask};
use crate::node::Node;
use crate::router::Router;

pub(crate) struct Sentinels {
    pub(crate) name: String,
    pub(crate) nodes: Vec<Node>,
    /// Of the primary in use.
    pub(crate) epoch: u64,
}

impl Sentinels {
    /// One Sentinel's primary, with the epoch of the failover that it comes from, and the size
    /// of the group as that Sentinel knows it.
    async fn opinion(&self, node: &Node) -> RedisResult<(u64, Address, usize)> {
        let command = |subcommand| redis::cmd("SENTINEL").arg(subcommand).arg(&self.name).take();
        // The state still shows the old address while the leader reconfigures the replicas.
        let (state, address) = (command("MASTER"), command("GET-MASTER-ADDR-BY-NAME"));
        let (state, address): (HashMap<String, String>, Address) =
            try_join(ask(node, &state), ask(node, &address)).await?;
        let epoch = state.get("config-epoch").and_then(|epoch| epoch.parse().ok());
        let others = state.get("num-other-sentinels").and_then(|count| count.parse::<usize>().ok());
        Ok((epoch.unwrap_or_default(), address, others.unwrap_or_default().saturating_add(1)))
    }
}

impl Discovery for Sentinels {
    /// Asks them all: one that is cut off from the others goes on naming the old primary.
    async fn refresh(&mut self, router: &Router) -> RedisResult<()> {
        let opinions = join_all(self.nodes.iter().map(|node| self.opinion(node))).await;
        let newest = opinions.iter().max_by_key(|o| o.as_ref().ok().map(|(epoch, ..)| *epoch));
        let (epoch, primary, group) =
            newest.ok_or((ErrorKind::Client, "no Sentinel is known"))?.clone()?;
        // Only a group that was rebuilt goes back to a lower epoch. A majority can fail the primary
        // over, so its word counts; fewer may just have missed the last failover.
        let agreeing = opinions.iter().flatten().filter(|(_, address, _)| *address == primary);
        // The URL may name only some of the group, and then no more than all of those can agree.
        let needed = (group.max(self.nodes.len()) / 2 + 1).min(self.nodes.len());
        if epoch < self.epoch && agreeing.count() < needed {
            return Ok(());
        }
        self.epoch = epoch;
        router.assign(&[Some(&primary)])
    }
}
