//! The event file.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    convene_fuzz::load(&[("event.yaml", data)]);
});
