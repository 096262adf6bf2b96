//! A `.dzn` benchmark file.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| convene_fuzz::benchmark("event.dzn", data));
