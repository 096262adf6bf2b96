//! Time sets, and the dates and times in them. What one describes must read back the same.

#![no_main]

use std::sync::LazyLock;

use convene_formats::Event;
use convene_fuzz::{SLOTS, load};

static EVENT: LazyLock<Event> =
    LazyLock::new(|| load(&[("event.yaml", format!("{SLOTS}meetings: []").as_bytes())]).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let timeline = &EVENT.timeline;
    if let Ok(slots) = timeline.time_set(&text.into()) {
        let described = serde_json::json!(timeline.describe(&slots));
        assert_eq!(timeline.time_set(&described).unwrap(), slots);
    }
});
