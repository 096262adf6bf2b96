//! The page of a programme. It holds every talk and is the same for everyone at any time, so it can
//! be cached. Its script filters the talks and marks those that are on now.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use convene_formats::{Booking, Catalogue, Change, ChangeKind, Link, Moment, Report, labels};
use jiff::tz::TimeZone;
use maud::{DOCTYPE, Markup, html};

use super::history::Step;
use super::prose::paragraphs;
use crate::serve::{Digest, EventId, Published};
use crate::web::address::encoded;
use crate::web::pages::agenda::is_same_day;
use crate::web::pages::assets;

/// How many changes of one version are listed. Every changed talk is still tagged.
const LISTED: usize = 100;

/// How many colours the style sheet has for tracks.
const HUES: usize = 8;

struct Programme<'a> {
    /// Only what is [for the public](Report::for_public).
    report: &'a Report,
    catalogue: Catalogue<'a>,
    zone: TimeZone,
    tracks: Vec<&'a str>,
    /// The latest change of each talk, by its id.
    changed: HashMap<&'a str, &'a Change>,
}

pub(super) fn page(root: &str, id: &EventId, published: &Published, steps: &[Arc<Step>]) -> Markup {
    let report = &published.report.for_public();
    let catalogue = Catalogue::of(report);
    let tracks: BTreeSet<_> = report
        .talks
        .iter()
        .filter_map(|it| it.track.as_deref())
        .collect();
    let zone = report
        .timezone
        .as_deref()
        .and_then(|it| TimeZone::get(it).ok());
    let oldest_first = steps.iter().rev().flat_map(|it| &it.changes);
    let programme = Programme {
        report,
        catalogue,
        zone: zone.unwrap_or_else(TimeZone::system),
        tracks: tracks.into_iter().collect(),
        changed: oldest_first.map(|it| (it.id.as_str(), it)).collect(),
    };
    let address = format!("{root}/programme/{}", encoded(id.as_str()));
    let days: Vec<_> = report.bookings().chunk_by(is_same_day).collect();
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (report.event) " · Programme" }
                link rel="icon" href=(assets::url(root, "icon.svg"));
                link rel="stylesheet" href=(assets::url(root, "programme.css"));
                script type="module" src=(assets::url(root, "programme.js")) {}
            }
            body {
                main.programme data-version=(published.version.number) {
                    (programme.heading(&address, &days))
                    (programme.controls(&days))
                    (programme.changes(steps))
                    p #found.quiet role="status" {}
                    @for (number, day) in (1..).zip(&days) { (programme.day(number, day)) }
                    @if days.is_empty() { p.card.nothing { "Nothing is on the programme yet." } }
                }
            }
        }
    }
}

impl Programme<'_> {
    fn heading(&self, address: &str, days: &[&[Booking]]) -> Markup {
        let mut dates: Vec<_> = days.first().into_iter().chain(days.last()).collect();
        dates.dedup_by_key(|day| labels::day(&day[0]));
        let dates: Vec<_> = dates.iter().map(|day| labels::day(&day[0])).collect();
        let website = self
            .report
            .conference
            .as_ref()
            .and_then(|it| it.identity.url.as_deref());
        let is_dated = self.report.bookings().iter().any(|it| it.start.is_some());
        html! {
            header.title {
                div {
                    h1 { (self.report.event) }
                    p.facts {
                        span { (dates.join(" – ")) }
                        // `Etc/` zones are not named, because their sign is reversed: `Etc/GMT-1`
                        // is an hour ahead.
                        @if let Some(zone) = self.report.timezone.as_ref().filter(|it| !it.starts_with("Etc/")) {
                            span { "Times in " (zone.replace('_', " ")) }
                        }
                    }
                }
                nav.buttons aria-label="Elsewhere" {
                    @if let Some(website) = website.filter(|it| is_on_the_web(it)) {
                        a.button href=(website) { "Website" }
                    }
                    @if is_dated {
                        a.button href={ (address) "/schedule.ics" } { "Calendar" }
                        a.button href={ (address) "/schedule.xml" } { "XML for apps" }
                        a.button href={ (address) "/schedule.frab.json" } { "JSON" }
                    }
                }
            }
        }
    }

    /// Without the script, the days are links within the page, and the rest is hidden.
    fn controls(&self, days: &[&[Booking]]) -> Markup {
        let bookings = self.report.bookings();
        let used: HashSet<_> = bookings
            .iter()
            .filter_map(|it| it.place.as_deref())
            .collect();
        let rooms = self.report.conference.iter().flat_map(|it| &it.rooms);
        let mut rooms: Vec<_> = rooms
            .map(|it| &*it.name)
            .filter(|it| used.contains(it))
            .collect();
        if rooms.len() < used.len() {
            rooms = BTreeSet::from_iter(used).into_iter().collect();
        }
        let select = |name, label, all, options: &[&str]| {
            html! {
                @if options.len() > 1 {
                    select name=(name) aria-label=(label) {
                        option value="" { (all) }
                        @for option in options { option value=(option) { (option) } }
                    }
                }
            }
        };
        html! {
            .controls {
                nav.days aria-label="Days" {
                    @if bookings.iter().any(|it| it.start.is_some()) {
                        a.scripted href="?day=now" data-day="now" hidden { "Now" }
                    }
                    a.scripted href="?day=all" data-day="all" hidden { "All days" }
                    @for (number, day) in (1..).zip(days) {
                        a href={ "#day-" (number) } data-day=(number) {
                            @match day[0].day_date() {
                                Some(date) => (date.strftime("%a %-d %b")),
                                None => (labels::day(&day[0])),
                            }
                        }
                    }
                }
                form.filter.scripted role="search" hidden {
                    input type="search" name="q" aria-label="Search" placeholder="Search talks and speakers";
                    (select("room", "Room", "All rooms", &rooms))
                    (select("track", "Track", "All tracks", &self.tracks))
                }
            }
        }
    }

    fn changes(&self, steps: &[Arc<Step>]) -> Markup {
        let steps: Vec<_> = steps.iter().filter(|it| !it.changes.is_empty()).collect();
        let held: HashMap<_, _> = self
            .report
            .bookings()
            .iter()
            .map(|it| (&it.id, it))
            .collect();
        html! {
            @if !steps.is_empty() {
                details #changes.notice.change {
                    summary { "What changed (" (self.changed.len()) ")" }
                    @for step in steps {
                        h2 { (self.zone.to_datetime(step.at).strftime("%a %-d %b %H:%M")) }
                        ul {
                            @for change in step.changes.iter().take(LISTED) {
                                li { (told(change, held.get(&change.id).copied())) }
                            }
                            @if let rest @ 1.. = step.changes.len().saturating_sub(LISTED) {
                                li { "and " (rest) " more" }
                            }
                        }
                    }
                }
            }
        }
    }

    fn day(&self, number: u32, bookings: &[Booking]) -> Markup {
        html! {
            section.day id={ "day-" (number) } data-day=(number) {
                h2 { (labels::day(&bookings[0])) }
                @for together in bookings.chunk_by(|a, b| (a.start, a.slot) == (b.start, b.slot)) {
                    .moment {
                        h3 {
                            @match together[0].start {
                                Some(start) => (start.clock.strftime("%H:%M")),
                                None => { "Slot " (together[0].slot) },
                            }
                        }
                        .talks { @for booking in together { (self.talk(booking)) } }
                    }
                }
            }
        }
    }

    fn talk(&self, booking: &Booking) -> Markup {
        let talk = self.catalogue.talk(booking);
        let seconds = |moment: Option<Moment>| Some(moment?.instant(&self.zone).as_second());
        let position = talk
            .track
            .as_deref()
            .and_then(|it| self.tracks.binary_search(&it).ok());
        let subject = labels::subject(self.report, booking);
        let people = booking.people.join(", ");
        let change = self.changed.get(&*booking.id);
        let texts = [
            &talk.summary,
            &talk.description,
            &booking.details,
            &booking.place_details,
        ];
        let own_links = [
            ("Page of this talk", &booking.url),
            ("About the room", &booking.place_url),
        ];
        let own_links = own_links
            .into_iter()
            .filter_map(|(title, url)| Some((title, url.as_deref()?)));
        let links = talk.links.iter().chain(&talk.attachments).map(titled);
        let links: Vec<_> = own_links
            .chain(links)
            .filter(|it| is_on_the_web(it.1))
            .collect();
        let kinds = [&talk.session_type, &talk.language].map(Option::as_deref);
        let not_recorded = (talk.do_not_record == Some(true)).then_some("Not recorded");
        html! {
            details.talk.card id=(anchor(booking)) data-room=[&booking.place] data-track=[&talk.track]
                data-hue=[position.map(|it| it % HUES)]
                data-start=[seconds(booking.start)] data-end=[seconds(booking.end)] {
                summary {
                    span.when {
                        (labels::time(booking))
                        @if let venue = labels::venue(booking) && !venue.is_empty() { " · " (venue) }
                    }
                    " " strong { (subject.as_deref().unwrap_or(&people)) } " "
                    @if subject.is_some() && !people.is_empty() { span.who { (people) } " " }
                    span.tags {
                        @if let Some(track) = &talk.track { span.tag.track { (track) } " " }
                        @if let Some(change) = change { span.tag.change { (badge(change)) } }
                    }
                }
                .about {
                    @if let Some(subtitle) = &talk.subtitle { p { em { (subtitle) } } }
                    @for text in texts.into_iter().flatten().flat_map(|it| paragraphs(it)) { p { (text) } " " }
                    @if !links.is_empty() {
                        ul { @for (title, url) in links { li { a href=(url) rel="nofollow" { (title) } } } }
                    }
                    p.facts {
                        @for fact in kinds.into_iter().chain([not_recorded]).flatten() { span { (fact) } " " }
                        span { a href={ "#" (anchor(booking)) } { "Link" } }
                    }
                }
            }
        }
    }
}

/// A change in words. It links to the talk, if that is still `held`.
fn told(change: &Change, held: Option<&Booking>) -> Markup {
    let title = labels::subject_of(&change.id, change.title.as_deref(), &change.people);
    let title = title.unwrap_or_else(|| change.people.join(", ").into());
    html! {
        @match held {
            Some(booking) => a href={ "#" (anchor(booking)) } { (title) },
            None => strong { (title) },
        }
        @match [&change.from, &change.to].map(|it| it.as_ref().map(labels::spot)) {
            [Some(from), Some(to)] => { " has moved to " (to) ", from " (from) },
            [Some(from), None] => { " is cancelled. It was " (from) },
            [None, to] => { " is new: " (to.unwrap_or_default()) },
        }
    }
}

fn badge(change: &Change) -> &'static str {
    match change.change {
        ChangeKind::Moved => "New time",
        ChangeKind::MovedPlace => "New room",
        _ => "New",
    }
}

/// A talk's anchor in the page, which is the same in every version.
fn anchor(booking: &Booking) -> String {
    let key = booking.first_id.as_ref().unwrap_or(&booking.id);
    format!("talk-{}", &Digest::of([key]).as_str()[..12])
}

fn titled(link: &Link) -> (&str, &str) {
    (link.title.as_ref().unwrap_or(&link.url), &link.url)
}

fn is_on_the_web(url: &str) -> bool {
    url.starts_with("https://") || url.starts_with("http://")
}
