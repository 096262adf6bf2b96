//! Which questions of a form ask when people can come.

use super::listed::{day_and_part, is_part_of_a_day, is_time, is_whole_time, items};
use super::marks::Mark;
use super::respondents::is_timestamp;
use super::{Context, header, times};
use crate::decode::document::headings;
use crate::decode::sheet::{Cell, Row, SAMPLE};
use crate::decode::when::{Day, When};

fn mentions(heading: &str, words: &[&str]) -> bool {
    let heading = headings::plain(heading);
    words.iter().any(|word| heading.contains(word))
}

/// Whether `question` may ask when people can come.
fn may_be_availability(question: &str) -> bool {
    times::is_asking(question)
        && !times::is_negated(question)
        && !headings::is_marking(question)
        && !mentions(question, &["arriv", "depart", "leav"])
}

/// The part of a time that a question itself gives: `Monday` in `Your availability on Monday`. For
/// a heading such as `When? [Monday]`, which parses as a time, it is the whole cell.
pub(super) fn subject(question: Cell<'_>) -> Option<Cell<'_>> {
    if times::find(question.text).is_some() {
        return Some(question);
    }
    let part = times::grid_row(question.text).filter(|it| is_part_of_a_day(it));
    let text = part.or_else(|| times::in_question(question.text.trim_end_matches(':')))?;
    may_be_availability(question.text).then_some(Cell { text, ..question })
}

/// The headings in `top` of the questions that are answered with times.
pub(super) fn find<'a>(top: Row<'a>, rows: &[Row], context: &Context) -> Vec<Cell<'a>> {
    let is_free = |cell: &Cell| context.mapping.find(cell.text).is_none();
    let is_timed = |cell: &Cell| match cell.column {
        0 => context.headings.is_some() && times::is_certain(cell.text),
        _ if context.has_rules => times::find(cell.text).is_some(),
        _ => subject(*cell).is_some(),
    };
    let timed: Vec<_> = top
        .cells()
        .filter(|it| is_free(it) && is_timed(it))
        .collect();
    // A lone short word, such as `To`, may be a weekday only by chance.
    if timed.len() > 1 || timed.iter().any(|it| it.text.len() > 3) {
        if are_answered_with_times(top, &timed, rows) {
            return timed;
        } else if timed.iter().any(|it| times::find(it.text).is_some()) {
            return Vec::new();
        }
    }
    top.cells()
        .take(SAMPLE)
        .filter(|it| !context.has_rules && is_free(it) && offers_times(*it, rows))
        .collect()
}

/// Whether the `timed` headings in `top`, which each hold part of a time, are a form's questions
/// rather than a grid's header.
fn are_answered_with_times(top: Row, timed: &[Cell], rows: &[Row]) -> bool {
    // In a grid, a row of times under the dates is part of the header, and not a row of
    // answers.
    let is_header = |row: &&Row| {
        let is_under_a_time = |cell: &Cell| {
            cell.column >= timed[0].column
                && (top.get(cell.column).text.is_empty()
                    || timed
                        .binary_search_by_key(&cell.column, |it| it.column)
                        .is_ok())
        };
        let lead = row.cells().find(|cell| !is_under_a_time(cell));
        lead.is_none_or(|cell| header::is_label(cell.text))
    };
    let answers = || {
        timed.iter().flat_map(|it| {
            rows.iter()
                .filter(|row| !is_header(row))
                .map(|row| row.get(it.column).text)
        })
    };
    let is_yes = |text| matches!(Mark::parse(text), Some(Mark::Yes | Mark::IfNeedBe));
    let has_header = rows.first().is_some_and(|row| is_header(&row));
    !has_header && !answers().any(is_yes) && answers().any(|it| items(it).into_iter().any(is_time))
}

/// Whether a `question` with no time in its heading asks people to choose among times.
fn offers_times(question: Cell, rows: &[Row]) -> bool {
    let is_stamped = rows
        .first()
        .is_some_and(|row| row.cells().take(3).any(|it| is_timestamp(it.text)));
    let is_asked = question.text.contains('?')
        || is_stamped && mentions(question.text, &["availab", "choose", "select", "pick"]);
    let is_about_coming = mentions(
        question.text,
        &["availab", "suit", "work_", "works", "can_you"],
    );
    // A single start time is more likely an arrival time than a choice, so it only counts if it
    // has a day and the question is about availability.
    let is_offer = |it: &&str| match When::parse(it) {
        Some(When {
            day,
            clock: Some(clock),
        }) => clock.end.is_some() || is_about_coming && day.is_some(),
        _ => is_about_coming && day_and_part(it).is_some(),
    };
    let is_choice = |items: Vec<&str>| {
        let are_several = items.len() > 1 && items.iter().all(|it| is_whole_time(it));
        are_several && (is_asked || is_stamped) || is_asked && items.iter().any(is_offer)
    };
    let answers = rows
        .iter()
        .map(|row| row.get(question.column).text)
        .filter(|it| !it.is_empty());
    may_be_availability(question.text) && answers.take(SAMPLE).map(items).any(is_choice)
}

/// Finds one question that asks for days and one that asks for times of day. Returns their headings
/// if `questions` is not empty and holds no others.
pub(super) fn days_and_hours<'a>(
    top: Row<'a>,
    questions: &[Cell<'a>],
    rows: &[Row],
    context: &Context,
) -> Option<[Cell<'a>; 2]> {
    let answered_with = |is: &dyn Fn(&str) -> bool| {
        top.cells().take(SAMPLE).find(|cell| {
            let answers = rows
                .iter()
                .take(SAMPLE)
                .flat_map(|row| items(row.get(cell.column).text));
            context.mapping.find(cell.text).is_none()
                && may_be_availability(cell.text)
                && subject(*cell).is_none()
                && answers.clone().next().is_some()
                && answers.clone().all(is)
        })
    };
    let has_day =
        |it: &str| day_and_part(it).is_some() || When::parse(it).is_some_and(|it| it.day.is_some());
    let pair = [
        answered_with(&|it| Day::parse(it).is_some())?,
        answered_with(&|it| is_time(it) && !has_day(it))?,
    ];
    let is_of_pair = |question: &Cell| pair.iter().any(|it| it.column == question.column);
    (!questions.is_empty() && questions.iter().all(is_of_pair)).then_some(pair)
}
