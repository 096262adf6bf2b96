//! A sheet that is read through `columns`, `only` and `one_per`, which are its first line.

#![no_main]

use convene_fuzz::{SLOTS, load};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let at = data.iter().position(|&byte| byte == b'\n').unwrap_or(0);
    let (mapping, sheet) = (String::from_utf8_lossy(&data[..at]), &data[at..]);
    for key in [
        "meetings: [[Ana, Ben]]\npeople",
        "meetings: []\nplaces",
        "meetings",
        "requests",
        "timetable",
    ] {
        let event = format!("{SLOTS}{key}: {{sheet: export.csv, {mapping}}}");
        load(&[("event.yaml", event.as_bytes()), ("export.csv", sheet)]);
    }
});
