//! A Cluster and a Sentinel group, set to fail over within a second or two.

use crate::{Redis, wait_until};

/// Three primaries, and perhaps a replica of each: node `n + 3` follows node `n`.
pub struct Cluster {
    /// The servers.
    pub nodes: Vec<Redis>,
}

impl Cluster {
    /// Joins the servers that `start` makes from the configuration it is given.
    pub fn start(replicas: bool, start: impl Fn(&str) -> Redis) -> Self {
        let config = "cluster-enabled yes\ncluster-node-timeout 1500\n\
            cluster-allow-replica-migration no\ncluster-replica-validity-factor 0\n";
        let nodes: Vec<Redis> = (0..if replicas { 6 } else { 3 }).map(|_| start(config)).collect();
        for (n, node) in nodes.iter().enumerate() {
            node.ask::<()>(&format!("CLUSTER SET-CONFIG-EPOCH {}", n + 1));
        }
        for (n, node) in nodes.iter().enumerate() {
            let slots: Vec<usize> = (0..16_384).filter(|slot| slot * 3 / 16_384 == n).collect();
            if !slots.is_empty() {
                node.run::<()>(redis::cmd("CLUSTER").arg("ADDSLOTS").arg(slots)).unwrap();
            }
            for other in &nodes[..n] {
                node.ask::<()>(&format!("CLUSTER MEET 127.0.0.1 {}", other.port));
            }
        }
        for (primary, replica) in nodes.iter().zip(&nodes[3..]) {
            let follow = redis::cmd("CLUSTER").arg("REPLICATE").arg(id(primary)).take();
            wait_until("a replica knows its primary", || replica.run::<()>(&follow).is_ok());
        }
        for (primary, replica) in nodes.iter().zip(&nodes[3..]) {
            wait_for_replica(primary, replica);
        }
        wait_until("the Cluster is up", || {
            let knows_replicas = |node: &Redis| {
                node.ask::<String>("CLUSTER NODES").matches("slave").count() == nodes.len() - 3
            };
            nodes
                .iter()
                .all(|node| node.says("CLUSTER INFO", "cluster_state:ok") && knows_replicas(node))
        });
        Self { nodes }
    }

    /// Its `redis+cluster://` URL.
    pub fn url(&self) -> String {
        format!("redis+cluster://{}", addresses(&self.nodes[..3]))
    }

    /// Begins the move of a slot from one primary to another.
    pub fn open_slot(&self, slot: u16, from: usize, to: usize) {
        let (source, target) = (&self.nodes[from], &self.nodes[to]);
        target.ask::<()>(&format!("CLUSTER SETSLOT {slot} IMPORTING {}", id(source)));
        source.ask::<()>(&format!("CLUSTER SETSLOT {slot} MIGRATING {}", id(target)));
    }

    /// Moves a slot and its keys, a key at a time.
    pub fn move_slot(&self, slot: u16, from: usize, to: usize) {
        self.open_slot(slot, from, to);
        let (source, target) = (&self.nodes[from], &self.nodes[to]);
        while let Some(key) =
            source.ask::<Vec<String>>(&format!("CLUSTER GETKEYSINSLOT {slot} 1")).pop()
        {
            source.ask::<()>(&format!("MIGRATE 127.0.0.1 {} {key} 0 5000", target.port));
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        for node in [target, source] {
            node.ask::<()>(&format!("CLUSTER SETSLOT {slot} NODE {}", id(target)));
        }
    }
}

/// A primary with two replicas, watched by three Sentinels under the name `main`.
pub struct Sentinel {
    /// The data servers, the first primary first.
    pub nodes: Vec<Redis>,
    /// The Sentinels.
    pub sentinels: Vec<Redis>,
}

impl Sentinel {
    /// Starts them all, and waits until a failover could succeed.
    pub fn start() -> Self {
        let mut nodes = vec![Redis::start("")];
        let primary = format!("127.0.0.1 {}", nodes[0].port);
        nodes.extend([(); 2].map(|()| Redis::start(&format!("replicaof {primary}"))));
        nodes[1..].iter().for_each(|replica| wait_for_replica(&nodes[0], replica));
        let config = format!(
            "sentinel monitor main {primary} 2\nsentinel down-after-milliseconds main 1500\n\
            sentinel failover-timeout main 4000\n"
        );
        let sentinels: Vec<Redis> = (0..3).map(|_| Redis::sentinel(&config)).collect();
        wait_until("the Sentinels know everyone", || {
            sentinels.iter().all(|sentinel| sentinel.says("INFO sentinel", "slaves=2,sentinels=3"))
        });
        Self { nodes, sentinels }
    }

    /// Its `redis+sentinel://` URL.
    pub fn url(&self) -> String {
        format!("redis+sentinel://{}/main", addresses(&self.sentinels))
    }
}

/// A primary streams to a new replica only after that one's first acknowledgement.
fn wait_for_replica(primary: &Redis, replica: &Redis) {
    let online = |text: &str| text.contains(&format!("port={},state=online", replica.port));
    wait_until("a replica is in step", || {
        primary.ask::<()>("EVAL return(redis.call('PUBLISH','sync','')) 0");
        let offset = primary.info("master_repl_offset");
        std::thread::sleep(std::time::Duration::from_millis(20));
        online(&primary.ask::<String>("INFO replication"))
            && offset > 0
            && replica.info("slave_repl_offset") >= offset
    });
}

fn id(node: &Redis) -> String {
    node.ask("CLUSTER MYID")
}

fn addresses(nodes: &[Redis]) -> String {
    nodes.iter().map(Redis::address).collect::<Vec<_>>().join(",")
}
