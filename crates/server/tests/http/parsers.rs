//! Every fuzz target, on its samples with seeded damage.

use keydesk_server::fuzzing::TARGETS;
use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed, TestRunner},
};

const TROUBLE: [&str; 16] = [
    "\0",
    "\n",
    "\"",
    "%",
    "%00",
    ".",
    "..",
    "-",
    "*",
    "<",
    "&#1;",
    "ß",
    "\u{202e}",
    "xn--",
    "-9223372036854775808",
    "99999999999999999999",
];

#[test]
fn no_damage_makes_a_parser_panic_or_break_its_rule() {
    let insertion =
        prop_oneof![prop::collection::vec(any::<u8>(), 0..3), select(&TROUBLE[..]).prop_map(Vec::from)];
    let edits = prop::collection::vec((any::<Index>(), 0..6_usize, insertion), 1..4);
    for target in &TARGETS {
        let samples = (target.samples)();
        assert!(samples.iter().all(|sample| (target.run)(sample)), "{} refuses a sample", target.name);
        let config = Config {
            cases: 400,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let outcome = TestRunner::new(config).run(&(select(samples), &edits), |(mut input, edits)| {
            for (place, removed, inserted) in edits {
                let start = place.index(input.len() + 1);
                input.splice(start..input.len().min(start + removed), inserted);
            }
            (target.run)(&input);
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{}: {failure}", target.name));
    }
}
