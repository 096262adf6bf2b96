//! A sheet of meetings or of classes, in any format.

#![no_main]

use convene_fuzz::{SLOTS, load};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for key in ["meetings", "timetable"] {
        let event = format!("{SLOTS}closed: [Tue]\n{key}: table.csv");
        load(&[("event.yaml", event.as_bytes()), ("table.csv", data)]);
    }
});
