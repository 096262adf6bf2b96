//! A recurrence rule alone, since changes to a whole calendar seldom fall inside one.

#![no_main]

use convene_fuzz::{SLOTS, load};

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let frequency = ["YEARLY", "MONTHLY", "WEEKLY", "DAILY", "HOURLY"][usize::from(input.0) % 5];
    let event = format!("{SLOTS}people: [{{name: Ana, calendar: ana.ics}}]\nmeetings: []");
    let entry = format!(
        "DTSTART:20300312T090000Z\nRRULE:FREQ={frequency};{}",
        input.1
    );
    let calendar = format!("BEGIN:VCALENDAR\nBEGIN:VEVENT\n{entry}\nEND:VEVENT\nEND:VCALENDAR\n");
    load(&[
        ("event.yaml", event.as_bytes()),
        ("ana.ics", calendar.as_bytes()),
    ]);
});
