//! The `metrics` feature.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use hallpass::{Rendered, Sessions};
use hallpass_memory::MemoryStore;
use hallpass_probe::{Framework, serve};
use hallpass_testkit::{Client, FailingStore};
use metrics::{
    Counter, CounterFn, Gauge, Histogram, HistogramFn, Key, KeyName, Metadata, Recorder,
    SharedString, Unit,
};

/// How often each series has been added to.
#[derive(Clone, Default)]
struct Tally(Arc<Mutex<BTreeMap<String, u64>>>);

struct Series(Tally, String);

impl Tally {
    fn series(&self, key: &Key) -> Arc<Series> {
        let labels = key.labels().map(|label| format!(" {}={}", label.key(), label.value()));
        Arc::new(Series(self.clone(), format!("{}{}", key.name(), labels.collect::<String>())))
    }
}

impl CounterFn for Series {
    fn increment(&self, by: u64) {
        *self.0.0.lock().unwrap().entry(self.1.clone()).or_default() += by;
    }

    fn absolute(&self, _: u64) {
        panic!("counters only go up");
    }
}

impl HistogramFn for Series {
    fn record(&self, seconds: f64) {
        assert!((0.0..60.0).contains(&seconds));
        self.increment(1);
    }
}

impl Recorder for Tally {
    fn describe_counter(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}
    fn describe_gauge(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}
    fn describe_histogram(&self, _: KeyName, _: Option<Unit>, _: SharedString) {}

    fn register_counter(&self, key: &Key, _: &Metadata<'_>) -> Counter {
        Counter::from_arc(self.series(key))
    }

    fn register_gauge(&self, _: &Key, _: &Metadata<'_>) -> Gauge {
        Gauge::noop()
    }

    fn register_histogram(&self, key: &Key, _: &Metadata<'_>) -> Histogram {
        Histogram::from_arc(self.series(key))
    }
}

/// The recorder is this thread's, which leaves out actix-web: it serves on threads of its own.
#[tokio::test]
async fn events_refusals_and_store_calls_are_counted_once_and_name_nobody() {
    use Framework::*;
    for (framework, has_hook) in [(Axum, false), (Rocket, true), (Warp, false), (Hyper, true)] {
        let (tally, store) = (Tally::default(), FailingStore::new(MemoryStore::new()));
        let _recording = metrics::set_default_local_recorder(&tally);
        let mut sessions = Sessions::builder(store.clone());
        if has_hook {
            sessions = sessions.render_refusals(|_| Some(Rendered::json("{}")));
        }
        let client = Client::connect(serve(framework, sessions.build().unwrap(), 0).await.unwrap());

        client.get("/optional").await.unwrap();
        client.get("/me").await.unwrap();
        client.post("/login").await.unwrap();
        client.post("/login?user=alice").await.unwrap();
        client.post("/logout").header("sec-fetch-site", "cross-site").await.unwrap();
        client.get("/admin").await.unwrap();
        store.set_down(true);
        client.get("/optional").await.unwrap();
        client.post("/revoke-user?user=alice").await.unwrap();

        let counts = tally.0.lock().unwrap();
        assert_eq!(
            counts.iter().map(|(series, count)| format!("{series} {count}")).collect::<Vec<_>>(),
            [
                "hallpass_events_total event=login 1",
                "hallpass_events_total event=store_failure 2",
                "hallpass_refusals_total kind=cross_site 1",
                "hallpass_refusals_total kind=invalid 1",
                "hallpass_refusals_total kind=missing_role 1",
                "hallpass_refusals_total kind=no_login 1",
                "hallpass_refusals_total kind=store 2",
                "hallpass_store_duration_seconds call=commit outcome=ok 1",
                "hallpass_store_duration_seconds call=load outcome=error 2",
                "hallpass_store_duration_seconds call=load outcome=ok 1",
                "hallpass_store_duration_seconds call=time outcome=ok 1",
            ],
            "{framework:?}"
        );
    }
}
