//! The small events in tests/cases. Each gives its right values on a line `# expect:`.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::binary::{Folder, item, items};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Expected {
    exit: i32,
    cost: Option<u64>,
    slots: BTreeMap<String, u32>,
    places: BTreeMap<String, String>,
    unplaced: Option<Vec<String>>,
    pairs_met: Option<u64>,
    attendance: Option<u64>,
    each_attends: Option<usize>,
}

fn gives_its_values(event: &str) {
    let line = event
        .lines()
        .find_map(|line| line.strip_prefix("# expect:"));
    let expected: Expected = serde_yaml::from_str(line.unwrap()).unwrap();
    let folder = Folder::with_event(event);
    let solve = "solve event.yaml --json --moves 2000000 --threads 2 --out result.json";
    let result = folder.run(solve, expected.exit).json();
    let figures = [
        (expected.cost, &result["cost"]),
        (expected.pairs_met, &result["totals"]["pairs_met"]),
        (expected.attendance, &result["totals"]["attendance"]),
    ];
    for (expected, found) in figures {
        assert!(
            expected.is_none() || expected == found.as_u64(),
            "{result:#}"
        );
    }
    for (id, slot) in expected.slots {
        assert_eq!(item(&result, "meetings", &id)["slot"], slot, "{id}");
    }
    for (id, place) in expected.places {
        assert_eq!(item(&result, "meetings", &id)["place"], place, "{id}");
    }
    if let Some(unplaced) = expected.unplaced {
        let found: Vec<_> = items(&result, "unplaced")
            .iter()
            .map(|it| it["id"].clone())
            .collect();
        assert_eq!(found, unplaced);
    }
    if let Some(times) = expected.each_attends {
        let groups = items(&result, "groups");
        for person in items(&result, "people") {
            let own = groups
                .iter()
                .filter(|it| items(it, "people").contains(person));
            assert_eq!(own.count(), times, "{person}");
        }
    }
    let audit = folder
        .run("check event.yaml result.json --json", expected.exit)
        .json();
    assert_eq!(audit["legal"], true);
    assert_eq!(audit["costs"], result["costs"]);
}

macro_rules! cases {
    ($($behaviour:ident: $file:literal,)*) => {$(
        #[test]
        fn $behaviour() {
            gives_its_values(include_str!(concat!("../cases/", $file, ".yaml")));
        }
    )*};
}

cases! {
    windows_that_touch_act_as_one: "adjacent-windows",
    names_stay_text_and_match_in_any_case: "awkward-names",
    travel_time_holds_across_a_meeting_in_between: "detour",
    classes_lost_to_a_holiday_are_made_up: "holiday",
    a_break_is_not_idle_and_no_meeting_spans_it: "lunch-break",
    the_least_important_meeting_is_left_out: "oversubscribed",
    sit_outs_are_spread_evenly: "sit-outs",
    a_tie_goes_to_seating_everyone: "uneven-tables",
}
