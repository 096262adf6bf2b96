//! An event file in JSON. Any value that a JSON parser takes must not be refused for its syntax.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let error = convene_fuzz::try_load(&[("event.json", data)]).err();
    if serde_json::from_slice::<serde_json::Value>(data).is_ok() {
        let message = error.map(|it| it.to_string()).unwrap_or_default();
        assert!(!message.contains(": this is not valid JSON"), "{message}");
    }
});
