//! Fuzzes the target in `KEYDESK_FUZZ`, with the working folder as its corpus. Without that, it lists the targets.
#![no_main]

use std::sync::LazyLock;

use keydesk_server::fuzzing::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("KEYDESK_FUZZ").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).unwrap_or_else(|| {
        TARGETS.iter().for_each(|target| println!("{}", target.name));
        std::process::exit((!name.is_empty()).into())
    })
});

libfuzzer_sys::fuzz_target!(
    init: for (number, sample) in (TARGET.samples)().iter().enumerate() {
        std::fs::write(format!("sample-{number}"), sample).expect("the corpus can be written");
    },
    |input: &[u8]| {
        _ = (TARGET.run)(input);
    }
);
