//! The form on which an attendee marks time, and the message that reports the outcome of a save.

use std::collections::HashSet;

use convene_formats::telling::UpdateKind;
use convene_heuristics::SlotSet;
use maud::{Markup, html};

use super::agenda::Agenda;
use super::page::Announcement;
use super::{Attendee, unlisted, weekly};
use crate::serve::{Author, Digest};
use crate::web::http::response::{Answer, see_other};
use crate::web::pages::availability::{Grid, now};
use crate::web::pages::words::{count, list};

/// What a save did. It is carried in the query of the redirect.
struct Receipt {
    /// A hash of the saved marks. The message is shown only while the marks still match it.
    marks: String,
    /// The version that was published at the time of the save.
    since: u32,
    /// How many of the slots that were ticked had begun.
    late: usize,
    has_changed: bool,
}

impl Receipt {
    fn name(marks: &SlotSet) -> String {
        Digest::of_json(&marks.runs()).as_str()[..8].into()
    }

    fn write(&self) -> String {
        format!(
            "{}.{}.{}.{}",
            self.marks,
            self.since,
            self.late,
            u8::from(self.has_changed)
        )
    }

    fn read(text: &str) -> Option<Self> {
        let mut parts = text.split('.');
        Some(Self {
            marks: parts.next()?.into(),
            since: parts.next()?.parse().ok()?,
            late: parts.next()?.parse().ok()?,
            has_changed: parts.next()? == "1",
        })
    }
}

impl Attendee {
    pub(super) fn form(&self, grid: &Grid, agenda: &Agenda, news: &[Announcement]) -> Markup {
        let (query, event) = (&self.visit.query, grid.event());
        let receipt = query.saved.as_deref().and_then(Receipt::read);
        let receipt = receipt.filter(|it| it.marks == Receipt::name(&grid.marked));
        let by_agent = self
            .listed()
            .map(|(_, it)| self.snapshot.marks.of(event, it, Author::Agent));
        let by_agent =
            by_agent.map_or(0, |it| it.iter().filter(|&slot| slot >= now(event)).count());
        html! {
            h2 { "When can you not come?" }
            p.quiet { "Tap or drag over the times that you cannot make, then save." }
            (grid.picker(query))
            // Autocomplete is off, or the Back button would restore ticks that were never saved.
            form.card #marks method="post" action=(query.with(|_| {})) autocomplete="off" {
                div { (weekly::fields(event)) }
                (grid.fields(agenda.report.bookings()))
                .buttons.foot {
                    button.primary { "Save" }
                    p.outcome.bad[receipt.as_ref().is_some_and(|it| it.late > 0)] role="status" {
                        @if let Some(receipt) = &receipt { (self.outcome(receipt, agenda, news)) }
                    }
                }
            }
            @if by_agent > 0 {
                form.buttons method="post" action=(query.with(|_| {})) {
                    small { "Your calendar agent has taken " (count(by_agent, "time", "times")) ". If it no longer runs:" }
                    button name="do" value="forget" { "Free them" }
                }
            }
        }
    }

    pub(super) fn save(&self, form: &[u8]) -> Answer {
        let grid = self.grid().ok_or_else(unlisted)?;
        let marks = weekly::apply(form, &grid, grid.read(form)?)?;
        if let Some(refusal) = self.throttle(Author::Hand) {
            return Ok(refusal);
        }
        let receipt = Receipt {
            marks: Receipt::name(&marks),
            since: self.snapshot.published_number().unwrap_or(0),
            late: grid.too_late(form)?,
            has_changed: marks != grid.marked,
        };
        self.mark(Author::Hand, &marks)?;
        Ok(see_other(&self.visit.query.after(
            "saved",
            &receipt.write(),
            "availability",
        )))
    }

    /// Clears what their agent has marked.
    pub(super) fn forget_agent(&self) -> Answer {
        if let Some(refusal) = self.throttle(Author::Hand) {
            return Ok(refusal);
        }
        self.mark(Author::Agent, &SlotSet::default())?;
        Ok(see_other(
            &(self.visit.query.with(|_| {}) + "#availability"),
        ))
    }

    fn outcome(&self, receipt: &Receipt, agenda: &Agenda, news: &[Announcement]) -> String {
        let late = count(receipt.late, "time has", "times have");
        let mut sentences = vec![match (receipt.has_changed, receipt.late) {
            (true, 0) => "Saved.".into(),
            (true, _) => format!("{late} begun and cannot be marked. The rest is saved."),
            (false, 0) => "Nothing had changed.".into(),
            (false, _) => format!("Nothing was stored: {late} begun and cannot be marked."),
        }];
        let (one, many) = if agenda.report.is_groups() {
            ("group", "groups")
        } else {
            ("meeting", "meetings")
        };
        let since = news.iter().take_while(|it| it.version > receipt.since);
        let mut seen = HashSet::new();
        let updates: Vec<_> = since
            .flat_map(|it| &it.updates)
            .filter(|it| seen.insert(&it.id))
            .collect();
        let verb = |kind| match kind {
            UpdateKind::Moved | UpdateKind::NewPlace => "moved",
            UpdateKind::Cancelled => "cancelled",
            UpdateKind::Added => "added",
            UpdateKind::NewCompany | UpdateKind::Revised => "changed",
        };
        let tally = ["moved", "cancelled", "added", "changed"]
            .into_iter()
            .filter_map(|word| {
                let number = updates.iter().filter(|it| verb(it.kind) == word).count();
                (number > 0).then(|| format!("{} {word}", count(number, one, many)))
            });
        sentences.extend((!updates.is_empty()).then(|| list(&tally.collect::<Vec<_>>()) + "."));
        let stuck = agenda
            .items
            .iter()
            .filter(|it| it.is_in_marked_time)
            .count();
        let in_the_way = count(stuck, one, many);
        sentences.extend(match stuck {
            0 if !receipt.has_changed || !updates.is_empty() => None,
            0 if self.snapshot.published.is_none() => Some("The schedule will keep to it.".into()),
            0 if self.is_repairing() => None,
            0 => Some("Your agenda stays as it is.".into()),
            _ if self.is_repairing() => Some(format!("Looking for another time for {in_the_way}…")),
            _ => Some(format!(
                "The change to {in_the_way} waits for the organiser."
            )),
        });
        sentences.join(" ")
    }
}
