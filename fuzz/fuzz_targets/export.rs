//! A sheet that is read through `columns` and `only`, which are its first line.

#![no_main]

use convene_fuzz::{SLOTS, load};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let at = data.iter().position(|&byte| byte == b'\n').unwrap_or(0);
    let (mapping, sheet) = (String::from_utf8_lossy(&data[..at]), &data[at..]);
    for key in ["meetings: []\npeople", "meetings: []\nplaces", "meetings"] {
        let event = format!("{SLOTS}{key}: {{sheet: export.csv, {mapping}}}");
        load(&[("event.yaml", event.as_bytes()), ("export.csv", sheet)]);
    }
});
