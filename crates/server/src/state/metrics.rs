//! Figures for Prometheus. Labels come from the route table and the list of codes, never from a request.

use std::time::Duration;

use keydesk_core::Code;
use prometheus_client::{
    encoding::{
        EncodeLabelSet,
        text::{encode, encode_registry},
    },
    metrics::{
        counter::Counter,
        family::Family,
        gauge::ConstGauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};

#[derive(Debug, Clone, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Route {
    route: String,
    status: u16,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Outcome {
    result: String,
}

pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<Route, Histogram>,
    attempts: Family<Outcome, Counter>,
    deliveries: Family<Outcome, Counter>,
}

impl Metrics {
    pub fn new() -> Self {
        let requests: Family<Route, Histogram> =
            Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.0005, 4.0, 8)));
        let (attempts, deliveries) = (Family::default(), Family::default());
        let mut registry = Registry::with_prefix("keydesk");
        registry.register(
            "request_seconds",
            "Requests and their time, by route and status",
            requests.clone(),
        );
        registry.register("attempts", "Uses of license keys, by result", attempts.clone());
        registry.register("deliveries", "Tries to send a mail or a webhook, by result", deliveries.clone());
        Self { registry, requests, attempts, deliveries }
    }

    pub fn count_request(&self, route: &str, status: u16, time: Duration) {
        self.requests.get_or_create(&Route { route: route.to_owned(), status }).observe(time.as_secs_f64());
    }

    pub fn count_attempt(&self, reason: Option<Code>) {
        self.attempts
            .get_or_create(&Outcome {
                result: reason.map_or_else(|| "valid".to_owned(), |code| code.to_string()),
            })
            .inc();
    }

    pub fn count_delivery(&self, sent: bool) {
        self.deliveries
            .get_or_create(&Outcome { result: if sent { "sent" } else { "failed" }.to_owned() })
            .inc();
    }

    /// Each of `gauges` has its name, its help and its value. One that is not known just now is left out.
    pub fn text(&self, gauges: &[(&str, &str, Option<i64>)]) -> String {
        let (mut text, mut now) = (String::new(), Registry::with_prefix("keydesk"));
        for (name, help, value) in
            gauges.iter().filter_map(|(name, help, value)| Some((name, help, (*value)?)))
        {
            now.register(*name, *help, ConstGauge::new(value));
        }
        encode_registry(&mut text, &self.registry).and_then(|()| encode(&mut text, &now)).ok();
        text
    }
}
