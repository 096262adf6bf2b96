//! A grid or a poll, with and without slots of the event's own.

#![no_main]

use convene_fuzz::{SLOTS, load};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for slots in ["", SLOTS] {
        let event = format!("{slots}kind: groups\ngroup_size: 2\npeople: poll.csv");
        load(&[("event.yaml", event.as_bytes()), ("poll.csv", data)]);
    }
});
