//! A person's calendar.

#![no_main]

use convene_fuzz::{SLOTS, load};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let event = format!("{SLOTS}people: [{{name: Ana, calendar: ana.ics}}]\nmeetings: []");
    load(&[("event.yaml", event.as_bytes()), ("ana.ics", data)]);
});
