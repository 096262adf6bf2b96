//! The text and the HTML of a message. Both are made from one person's agenda alone.

use std::fmt::Write;

use convene_formats::telling::Update;
use convene_formats::{Booking, Report, labels};
use maud::{DOCTYPE, html};

/// How many meetings a message lists. The page and the calendar have the rest.
const LISTED: usize = 60;

const PRIVATE: &str = "This link is yours alone. Whoever has it can see your agenda and change it.";

/// What one person is told.
pub(super) struct Content {
    pub(super) name: String,
    pub(super) link: String,
    /// The part of their agenda that has not ended.
    pub(super) agenda: Report,
    pub(super) is_published: bool,
    /// The changes to report. An invitation has none.
    pub(super) updates: Vec<Update>,
}

/// A line of a list, with the lines and links that go under it.
struct Item<'a> {
    lead: String,
    text: String,
    below: Vec<&'a str>,
    links: Vec<&'a str>,
}

impl Content {
    pub(super) fn subject(&self) -> String {
        let event = &self.agenda.event;
        match self.updates.len() {
            0 => format!("{event}: your personal page"),
            1 => format!("{event}: a change to your agenda"),
            many => format!("{event}: {many} changes to your agenda"),
        }
    }

    fn opening(&self) -> String {
        let event = &self.agenda.event;
        if self.updates.is_empty() {
            format!(
                "You have a page of your own for {event}. It has your agenda, and you can mark there when you cannot come."
            )
        } else {
            format!("Your agenda for {event} has changed.")
        }
    }

    fn agenda_heading(&self) -> String {
        match (self.agenda.bookings(), &self.agenda.timezone) {
            _ if !self.is_published => "The schedule has not been published yet.".into(),
            ([], _) => "Nothing lies ahead on your agenda.".into(),
            (_, Some(zone)) => format!("Your agenda, in {} time:", zone.replace('_', " ")),
            _ => "Your agenda:".into(),
        }
    }

    fn updates(&self) -> Vec<Item<'_>> {
        let items = self.updates.iter().map(|update| {
            let text = match (&update.from, &update.to) {
                (Some(from), Some(to)) => format!("Now {to}. It was {from}."),
                (Some(from), None) => format!("It was {from}."),
                (None, to) => format!("{}.", to.as_deref().unwrap_or_default()),
            };
            Item {
                lead: format!("{}: {}.", update.kind.label(), update.title),
                text,
                below: (update.company.iter().chain(&update.reason))
                    .map(String::as_str)
                    .collect(),
                links: Vec::new(),
            }
        });
        items.collect()
    }

    fn meeting<'a>(&self, booking: &'a Booking) -> Item<'a> {
        let viewer = self.agenda.agenda_of.as_deref();
        let (title, company) = labels::heading(&self.agenda, booking, viewer);
        let optional = if labels::is_optional(booking, viewer) {
            "optional"
        } else {
            ""
        };
        let parts = [title, company, labels::venue(booking), optional.into()];
        let parts: Vec<_> = parts.into_iter().filter(|it| !it.is_empty()).collect();
        Item {
            lead: format!("{}, {}:", labels::day(booking), labels::time(booking)),
            text: parts.join(", "),
            below: booking.all_details().flat_map(str::lines).collect(),
            links: booking.links().collect(),
        }
    }

    /// The sections of the message, each an introductory sentence and a list.
    fn parts(&self) -> [(String, Vec<Item<'_>>); 3] {
        let bookings = self.agenda.bookings();
        let listed = bookings.iter().take(LISTED).map(|it| self.meeting(it));
        let closing = match bookings.len().saturating_sub(LISTED) {
            0 => "Your page is always up to date:".into(),
            more => format!("Your page has {more} more, and is always up to date:"),
        };
        [
            (self.opening(), self.updates()),
            (self.agenda_heading(), listed.collect()),
            (closing, Vec::new()),
        ]
    }

    pub(super) fn text(&self) -> String {
        let mut text = format!("Hello {},\n\n", self.name);
        for (sentence, items) in self.parts() {
            let _ = writeln!(text, "{sentence}\n");
            for item in &items {
                let _ = writeln!(text, "- {} {}", item.lead, item.text);
                for line in item.below.iter().chain(&item.links) {
                    let _ = writeln!(text, "  {line}");
                }
            }
            text.extend((!items.is_empty()).then_some('\n'));
        }
        format!("{text}{}\n\n{PRIVATE}\n", self.link)
    }

    pub(super) fn html(&self) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head { meta charset="utf-8"; title { (self.subject()) } }
                body style="font: 15px/1.45 system-ui, sans-serif; max-width: 40em" {
                    p { "Hello " (self.name) "," }
                    @for (sentence, items) in self.parts() {
                        p { (sentence) }
                        @if !items.is_empty() {
                            ul { @for item in items {
                                li style="margin-bottom: 0.5em" {
                                    strong { (item.lead) } " " (item.text)
                                    @for line in item.below { br; (line) }
                                    @for link in item.links { br; a href=(link) { (link) } }
                                }
                            } }
                        }
                    }
                    p { a href=(self.link) { (self.link) } }
                    p { small { (PRIVATE) } }
                }
            }
        };
        page.into_string()
    }
}
