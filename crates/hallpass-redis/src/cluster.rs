//! Reading a Cluster's slot map.
//!
//! The redis crate's Cluster client is not used: it sends a command again after a dropped
//! connection, and cannot keep a script and its `WAIT` on one connection of their own.

use std::collections::{HashMap, VecDeque};
use std::ops::RangeInclusive;
use std::sync::{Arc, PoisonError};

use hallpass::store::Shard;
use redis::{ErrorKind, FromRedisValue, RedisResult, Value};

use crate::dial::{Address, Names};
use crate::discovery::{Discovery, ask};
use crate::layout::tag;
use crate::node::Node;
use crate::router::{Router, UNKNOWN_HOST};

const SLOTS: u16 = 16_384;

pub(crate) struct Cluster {
    seeds: Vec<Address>,
    names: Arc<Names>,
    /// Whom to ask. The first is asked until it fails.
    informants: VecDeque<Address>,
    informant: Option<Arc<Node>>,
}

struct Range {
    slots: RangeInclusive<u16>,
    /// The primary first.
    nodes: Vec<Member>,
}

struct Member {
    address: Address,
    hostname: Option<String>,
}

impl Cluster {
    pub(crate) fn new(seeds: Vec<Address>, names: Arc<Names>) -> Self {
        Self { informants: seeds.iter().cloned().collect(), seeds, names, informant: None }
    }

    /// The first informant's map, and whether that node finds the Cluster in working order.
    async fn read_ranges(&mut self, router: &Router) -> RedisResult<(Vec<Range>, bool)> {
        let address = self.informants.front().ok_or((ErrorKind::Client, "no node is known"))?;
        let node = self.informant.take().map_or_else(|| router.node_at(address), Ok)?;
        let rows: Vec<Vec<Value>> = ask(&node, redis::cmd("CLUSTER").arg("SLOTS")).await?;
        let mut ranges: Vec<_> =
            rows.iter().filter_map(|row| Range::parse(row, &address.0)).collect();
        if ranges.is_empty() {
            return Err((
                ErrorKind::Client,
                "the node knows of no slots, or of no address for them",
            )
                .into());
        }
        ranges.sort_by_key(|range| *range.slots.start());
        let info: String = ask(&node, redis::cmd("CLUSTER").arg("INFO")).await?;
        let ok = info.contains("cluster_state:ok");
        self.informant = ok.then_some(node);
        Ok((ranges, ok))
    }

    fn adopt(&mut self, router: &Router, ranges: &[Range]) -> RedisResult<()> {
        self.informants.truncate(1);
        let members = ranges.iter().flat_map(|range| &range.nodes);
        let named = |member: &Member| Some((member.address.clone(), member.hostname.clone()?));
        *self.names.announced.lock().unwrap_or_else(PoisonError::into_inner) =
            members.clone().filter_map(named).collect();
        for address in members.map(|member| &member.address).chain(&self.seeds) {
            if !self.informants.contains(address) {
                self.informants.push_back(address.clone());
            }
        }
        let primaries = Shard::FIRST.onwards().map(|shard| {
            let slot = crc16::State::<crc16::XMODEM>::calculate(&tag(shard)) % SLOTS;
            let range = ranges.get(ranges.partition_point(|range| *range.slots.end() < slot))?;
            range.slots.contains(&slot).then_some(&range.nodes.first()?.address)
        });
        router.assign(&primaries.collect::<Vec<_>>())
    }
}

impl Discovery for Cluster {
    async fn refresh(&mut self, router: &Router) -> RedisResult<()> {
        let mut best = Err((ErrorKind::Client, "no node is known").into());
        for _ in 0..self.informants.len() {
            match self.read_ranges(router).await {
                Ok((ranges, true)) => return self.adopt(router, &ranges),
                // A node that is cut off from the others goes on answering with its old map.
                doubtful => best = best.or(doubtful),
            }
            self.informants.rotate_left(1);
        }
        self.adopt(router, &best?.0)
    }
}

impl Range {
    fn parse(row: &[Value], informant_host: &str) -> Option<Self> {
        let [first, last, primary, replicas @ ..] = row else { return None };
        let number = |value| u16::from_redis_value_ref(value).ok();
        let mut nodes = vec![Member::parse(primary, informant_host)?];
        nodes.extend(replicas.iter().filter_map(|node| Member::parse(node, informant_host)));
        Some(Self { slots: number(first)?..=number(last)?, nodes })
    }
}

impl Member {
    fn parse(node: &Value, informant_host: &str) -> Option<Self> {
        let [endpoint, port, rest @ ..] = node.as_sequence()? else { return None };
        // From Redis 7, the node's id is followed by whichever of these is not its endpoint.
        let others = rest.get(1).and_then(|map| HashMap::from_redis_value_ref(map).ok());
        let mut others: HashMap<String, String> = others.unwrap_or_default();
        let mut other = |name| others.remove(name).filter(|value| !value.is_empty());
        let host = match String::from_redis_value_ref(endpoint).unwrap_or_default() {
            // A node that does not know its own address means the one that we reached it by.
            host if host.is_empty() => informant_host.into(),
            host if host == UNKNOWN_HOST => other("ip")?,
            host => host,
        };
        let address = (host, u16::from_redis_value_ref(port).ok()?);
        Some(Self { address, hostname: other("hostname") })
    }
}
