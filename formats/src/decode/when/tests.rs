use convene_heuristics::Span;
use jiff::civil::{Date, date};

use super::*;

fn settled(text: &str, order: Option<DateOrder>) -> Result<Date, String> {
    let day = When::parse(text)
        .and_then(|when| when.day)
        .ok_or("unread")?;
    let day = day.settle(|| order).map_err(|error| error.to_string())?;
    Ok(day.date().ok_or("partial")?)
}

#[test]
fn one_date_in_many_spellings() {
    for text in [
        "2030-03-18",
        "2030/3/18",
        "20300318",
        "3/18/2030",
        "18/03/30",
        "18.03.2030",
        "18-Mar-30",
        "Monday, March 18th, 2030",
        "lun. 18 mars 2030",
        "Mo 18. März 2030",
        "18 de marzo de 2030",
        "2030年3月18日",
        "47560",
        "47560.0",
        "47560,38888888889",
        "2030-03-18T00:00:00",
        "Mon 18 Mar 2030 12:00 PM - 1:00 PM",
        "18.03.2030 12.00-13.00",
        "2030-03-18 9-10am",
        "March 18, 2030: 9-10am",
        "Monday 18 March 2030 @ 9am",
        "18 March 2030 (9:00-10:00)",
        "9-10am Monday 18 March 2030",
    ] {
        assert_eq!(settled(text, None), Ok(date(2030, 3, 18)), "{text}");
    }
}

#[test]
fn an_ambiguous_date_is_never_guessed() {
    assert!(
        settled("3/4/2030", None)
            .unwrap_err()
            .contains("3 April or 4 March")
    );
    assert_eq!(
        settled("3/4/2030", Some(DateOrder::MonthFirst)),
        Ok(date(2030, 3, 4))
    );
    assert_eq!(settled("Wed 3/4/2030", None), Ok(date(2030, 4, 3)));
    assert_eq!(
        DateOrder::shown_by(["3/4/2030", "on 13/4/2030"]),
        Some(DateOrder::DayFirst)
    );
    assert_eq!(DateOrder::shown_by(["4/13/2030", "13/4/2030"]), None);
    assert_eq!(DateOrder::shown_by(["2030-03-18", "12:05-13:00"]), None);
}

#[test]
fn an_impossible_date_says_why() {
    assert!(settled("2030-02-30", None).unwrap_err().contains("no date"));
    assert!(
        settled("Tue 18 Mar 2030", None)
            .unwrap_err()
            .contains("is a Monday")
    );
}

#[test]
fn clock_ranges_find_their_half_of_the_day() {
    for (text, from, to) in [
        ("12:00-1:00pm", 1200, 1300),
        ("11:00–1:00 p.m.", 1100, 1300),
        ("1-2pm", 1300, 1400),
        ("12h-13h30", 1200, 1330),
        ("9.30 - 10.15 Uhr", 930, 1015),
        ("11am to 1", 1100, 1300),
        ("12:00-1:00", 1200, 1300),
        ("22:00-02:00", 2200, 2600),
        ("11-12am", 2300, 2400),
        ("11:30-12:30pm", 1130, 1230),
        ("09:00:00-24:00", 900, 2400),
        ("12h à 13h", 1200, 1300),
    ] {
        let When { day, clock } = When::parse(text).expect(text);
        let shown = |minutes: u32| minutes / 60 * 100 + minutes % 60;
        let range = clock.map(|clock| (shown(clock.start), clock.end.map(shown)));
        assert_eq!((day, range), (None, Some((from, Some(to)))), "{text}");
    }
    let clock = When::parse("Tue 9-10am").unwrap().clock.unwrap();
    assert_eq!((clock.start, clock.end), (540, Some(600)));
}

#[test]
fn answers_and_slips_are_not_times() {
    for text in [
        "1",
        "3-6",
        "No",
        "OK",
        "x",
        "",
        "10:00-09:00",
        "25:00",
        "9:61",
        "3, 4",
        "13:00 PT",
        "13:00 CET",
        "18 3 2030",
    ] {
        assert_eq!(When::parse(text), None, "{text}");
    }
    assert_eq!(instant("2030-03-12 09:00-10:00"), None);
}

#[test]
fn lengths_are_slots_or_minutes() {
    assert_eq!(span("2"), Some(Span::Slots(2)));
    for text in [
        "90m",
        "90 min",
        "1h30",
        "1.5h",
        "1:30",
        "01:30:00",
        "1 hour 30 minutes",
    ] {
        assert_eq!(span(text), Some(Span::Minutes(90)), "{text}");
    }
    assert_eq!([span("-5m"), span("90s"), span("1.5")], [None; 3]);
}

/// Each line has a language, a time until 15:00 on both clocks, and the tenth of each month of 2030.
/// They are as Rallly gets them from Day.js 1.11 in its older versions, and from `Intl` in its newer.
#[test]
fn dates_are_read_in_every_language_of_the_polls() {
    let files = [
        (include_str!("languages.txt"), 14),
        (include_str!("intl.txt"), 11),
    ];
    let mut misread = Vec::new();
    for (file, hour) in files {
        for line in file.lines() {
            let fields: Vec<_> = line.split('|').collect();
            for (month, day) in (1..).zip(&fields[3..]) {
                for clock in &fields[1..3] {
                    let text = format!("{day} {clock}");
                    let range = When::parse(&text)
                        .and_then(|it| it.clock)
                        .map(|it| (it.start, it.end));
                    let is_right = settled(&text, None) == Ok(date(2030, month, 10))
                        && settled(day, None) == Ok(date(2030, month, 10))
                        && range == Some((hour * 60, Some(900)));
                    misread.extend((!is_right).then_some(text));
                }
            }
        }
    }
    assert_eq!(misread, [""; 0]);
    // As browsers write them for Nextcloud.
    for text in [
        "dt., 12 de març 2030, 14:00",
        "út 12. 3. 2030 14:00",
        "tirs. 12. mar. 2030, 14.00",
        "Di., 12. März 2030, 14:00",
        "ti 12.3.2030 klo 14.00",
        "uto, 12. ožu 2030. 14:00",
        "2030. márc. 12., K 14:00",
        "2030年3月12日(火) 14:00",
        "2030년 3월 12일 (화) 오후 2:00",
        "ter., 12 de mar. de 2030, 14:00",
        "вт, 12 мар. 2030 г., 14:00",
        "12 Mar 2030 Sal 14:00",
        "2030年3月12日週二 下午2:00",
        "Τρί 12 Μαρ 2030, 2:00 μ.μ.",
        "อ. 12 มี.ค. 2573 14:00",
        "14:00 Th 3, 12 thg 3, 2030",
        "2030. mar. 12(a), ar. (14:00)",
        "Meurzh 12 a viz Meurzh 2030 14e00",
    ] {
        assert_eq!(settled(text, None), Ok(date(2030, 3, 12)), "{text}");
        assert_eq!(
            When::parse(text).unwrap().clock.unwrap().start,
            840,
            "{text}"
        );
    }
}
