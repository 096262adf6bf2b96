use super::DAYS;
use crate::fixtures::{assert_refused, event};

#[test]
fn a_fault_is_shown_at_its_line_with_a_cure() {
    for (rest, expected) in [
        (
            "peple: []",
            "line 5: unknown key `peple` for an event. Did you mean `people`?",
        ),
        (
            "meetings: []\nmeetings: []",
            "line 6: the key `meetings` is repeated",
        ),
        ("people: [Ana]", "an event needs `meetings`"),
        (
            "people: [Anna]\nmeetings:\n- people:\n  - Ana",
            "line 8: there is no person `Ana`. Did you mean `Anna`?",
        ),
        (
            "people:\n- Ana\n- ANA\nmeetings: []",
            "line 7: the name `ANA` is repeated",
        ),
        ("people: [Null]\nmeetings: []", "needs quotes"),
        (
            "meetings:\n- within:\n  - 1\n  - 13",
            "line 8: there is no slot `13`. They are numbered from 1 to 12",
        ),
        ("meetings: [{within: [4..2]}]", "ends before it starts"),
        ("meetings: [{within: ['09:00']}]", "has no end"),
        ("meetings: [{within: [3/4/2030]}]", "date_order"),
        (
            "meetings: [{slot: 2030-03-12 09:40}]",
            "The nearest is Tue 12 Mar 2030 09:30-10:00",
        ),
        ("meetings: [{slot: '09:30'}]", "several slots start"),
        ("meetings: [[Ana, ana]]", "`Ana` is named twice"),
        (
            "meetings: [{id: a}, {id: A, repeat: 2}]",
            "the id `A` is repeated",
        ),
        ("meetings: [{priority: -1}]", "expected a whole number"),
        ("meetings: [{duration: 0}]", "more than 0"),
        (
            "meetings: [{place_type: lab}]",
            "there is no type of place `lab`",
        ),
        (
            "meetings:\n- {id: a, after: [b]}\n- {id: b, after: [a]}",
            "line 6: there is a cycle: `a` is after `b` is after `a`",
        ),
        (
            "meetings: [{id: intro}, {after: [inro]}]",
            "Did you mean `intro`?",
        ),
        (
            "meetings: [{location: North}, {location: South}]\ntravel: {North: {Suoth: 1}}",
            "line 6: the location `South` is not in `travel`",
        ),
        (
            "places: [{name: T, count: 0}]\nmeetings: []",
            "no place at all",
        ),
        ("group_size: 3", "`group_size` is only for `kind: groups`"),
        ("version: 2\nnovelty: 1", "only version 1"),
        (
            "meetings: [{people: [Ana}]",
            "line 5: this is not valid YAML",
        ),
        (
            "meetings: meetngs.csv",
            "line 5: there is no file `meetngs.csv`",
        ),
        (
            "  - {date: 2030-03-12, from: 10:45, to: 12:00}\nmeetings: []",
            "line 5: the slots Tue 12 Mar 2030 10:30-11:00 and",
        ),
        (
            "timetable: [{id: a, weekday: Mon, at: 09:10}]",
            "no slot starts at `09:10`",
        ),
    ] {
        assert_refused(event(&format!("{DAYS}{rest}")), expected);
    }
    assert_refused(event("timezone: Madrid"), "Did you mean `Europe/Madrid`?");
    assert_refused(
        event("slots: {per_day: 2}\nmeetings: [{duration: 40m}]"),
        "needs slots with dates",
    );
    assert_refused(event("# soon\n"), "e.yaml: the file is empty");
}

#[test]
fn an_event_past_a_limit_is_refused_before_it_is_expanded() {
    let names = |count| {
        (0..count)
            .map(|n| format!("p{n}"))
            .collect::<Vec<_>>()
            .join(",")
    };
    let aliases = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]", n - 1));
    let aliases = aliases.fold("a0: &a0 [x]".to_owned(), |text, line| text + "\n" + &line);
    for (text, limit) in [
        ("slots: {days: 4000000000, per_day: 1}".into(), "400 days"),
        ("slots: {days: 1, per_day: 1e30}".into(), "288 slots a day"),
        (
            "slots: {dates: 2030-01-01..2999-01-01, from: 9, to: 10}".into(),
            "400 days",
        ),
        (
            "slots: {date: 2030-01-01, from: 0, to: 24, minutes: 1}".into(),
            "288 slots a day",
        ),
        (
            format!("{DAYS}places: [{{name: T, count: 9000000000}}]"),
            "20,000 places",
        ),
        (
            format!("{DAYS}meetings: [{{repeat: 600000}}, {{repeat: 600000}}]"),
            "1,000,000 meetings",
        ),
        (
            format!(
                "{DAYS}meetings: [{{repeat: 900000, people: [{}]}}]",
                names(50)
            ),
            "20,000,000 attendees",
        ),
        (
            format!("{DAYS}meetings: [{{id: a, repeat: 5000}}, {{repeat: 5000, after: a}}]"),
            "20,000,000 pairs",
        ),
        (
            format!("{DAYS}weights: {{moved: 1000001}}"),
            "1,000,000 for a weight",
        ),
        (
            format!(
                "{DAYS}kind: groups\ngroup_size: 2\npeople: [{}]",
                names(10_001)
            ),
            "10,000 people",
        ),
        ("[".repeat(1_000_000), "32 levels"),
        ("a: &a {b: *a}".into(), "32 levels"),
        (aliases, "2,000,000 values repeated by aliases"),
    ] {
        assert_refused(event(&text), &format!("over the limit of {limit}"));
    }
}

#[cfg(unix)]
#[test]
fn named_files_stay_inside_the_root_but_may_be_links() {
    use std::fs;
    use std::os::unix::fs::symlink;

    let outer = tempfile::tempdir().unwrap();
    let root = outer.path().join("events");
    // As Kubernetes lays out a ConfigMap.
    fs::create_dir_all(root.join("..2030_03_12")).unwrap();
    fs::write(root.join("..2030_03_12/in.csv"), "people\nAna").unwrap();
    fs::write(outer.path().join("out.csv"), "people\nAna").unwrap();
    symlink("..2030_03_12", root.join("..data")).unwrap();
    symlink("..data/in.csv", root.join("in.csv")).unwrap();
    symlink("../out.csv", root.join("link.csv")).unwrap();

    let options = crate::LoadOptions {
        root: Some(root.clone()),
        replacement: None,
        objective: None,
    };
    let load = |name: &str| {
        fs::write(root.join("e.yaml"), format!("{DAYS}meetings: {name}")).unwrap();
        crate::load(&root.join("e.yaml"), &options)
    };
    assert_eq!(
        load("in.csv").unwrap().files,
        [root.join("e.yaml"), root.join("in.csv")]
    );
    assert_eq!(
        load("soon.csv").unwrap_err().files()[1],
        root.join("soon.csv")
    );
    let absolute = outer.path().join("out.csv");
    for name in [
        "../out.csv",
        "../none.csv",
        "no/../../out.csv",
        "link.csv",
        absolute.to_str().unwrap(),
    ] {
        let error = load(name).unwrap_err().to_string();
        assert!(error.contains("outside the watched directory"), "{error}");
    }
}

#[test]
fn a_list_in_one_text_has_the_limit_of_any_list() {
    let people = "a;".repeat(1_000_001);
    let yaml = format!("{DAYS}meetings: [{{people: {people}}}]");
    assert_refused(event(&yaml), "1,000,000 meetings or other entries");
}

#[test]
fn a_time_that_has_slots_only_after_noon_must_say_so() {
    let away = |time| {
        let slots = "slots: {date: 2030-03-12, from: 9, to: 17, minutes: 60}";
        event(&format!(
            "{slots}\nmeetings: []\npeople: [{{name: A, unavailable: {time}}}]"
        ))
    };
    assert_refused(away("2:00-4:00"), "only if it means after noon");
    for clear in ["02:00-04:00", "2-4pm", "9:00-11:00", "7:00-8:00"] {
        away(clear).unwrap();
    }
}
