//! An attendee's page, from top to bottom.

use convene_formats::telling::Update;
use convene_formats::{Booking, labels};
use convene_heuristics::SlotSet;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use maud::{Markup, html};

use super::Attendee;
use super::agenda::{Agenda, Item};
use crate::web::http::response::Answer;
use crate::web::pages::availability::{Grid, now, slots_of};
use crate::web::pages::frame::{Live, Page, nothing};
use crate::web::pages::{wishes, words};

/// How often an open page polls. The interval is long, because thousands of pages may be open.
const POLL_SECONDS: u32 = 15;

/// How many versions' changes are shown before the rest are folded away.
const LATEST_NEWS: usize = 2;

/// What one version changed for one person.
pub(super) struct Announcement {
    pub(super) version: u32,
    at: Timestamp,
    pub(super) updates: Vec<Update>,
}

impl Attendee {
    pub(super) fn page(&self) -> Answer {
        let query = &self.visit.query;
        let awaits_outcome =
            self.is_repairing() && (query.saved.is_some() || query.declined.is_some());
        let live = Live {
            stamp: self.stamp(),
            seconds: if awaits_outcome { 1 } else { POLL_SECONDS },
        };
        live.answer(&self.visit, || {
            let agenda = self.whole_agenda();
            Ok(Page {
                title: format!("{} · {}", self.name, agenda.report.event),
                bar: None,
                main: self.main(&agenda),
            })
        })
    }

    /// Their published meetings, with their regular classes among them.
    fn whole_agenda(&self) -> Agenda {
        let (report, listed) = (self.agenda(), self.listed());
        let zone = listed.map_or_else(TimeZone::system, |it| it.0.event().timeline.zone_or_local());
        let marked = listed.map_or_else(SlotSet::default, |(it, person)| {
            self.snapshot.marks.all_of(it.event(), person)
        });
        let is_in_marked_time = |booking: &Booking| {
            let slots = listed.and_then(|(it, _)| {
                slots_of(booking, it.event()).filter(|slots| slots.start >= now(it.event()).0)
            });
            slots.is_some_and(|it| marked.overlaps(&it))
                && !labels::is_optional(booking, report.agenda_of.as_deref())
        };
        let item = |booking: Booking, is_class: bool| Item {
            time: booking
                .start
                .zip(booking.end)
                .map(|(a, b)| a.instant(&zone)..b.instant(&zone)),
            is_in_marked_time: !is_class && is_in_marked_time(&booking),
            is_class,
            booking,
        };
        let mut items: Vec<_> = report
            .bookings()
            .iter()
            .map(|it| item(it.clone(), false))
            .collect();
        if let Some((draft, person)) = listed.filter(|_| self.snapshot.published.is_some()) {
            items.extend(
                draft
                    .event()
                    .classes_of(person)
                    .into_iter()
                    .map(|it| item(it, true)),
            );
            items.sort_by_key(|it| it.time.as_ref().map(|time| time.start));
        }
        Agenda {
            report,
            items,
            now: self.visit.site.daemon.clock.now(),
        }
    }

    /// The changes to this attendee's agenda, by version, with the latest first.
    fn announcements(&self) -> Vec<Announcement> {
        let event = self.listed().map(|(draft, _)| draft.event());
        let news = self.cache.news().latest(&self.handle, &self.snapshot);
        let own = news.iter().map(|it| Announcement {
            version: it.version,
            at: it.at,
            updates: it.difference.updates(&self.name, event),
        });
        own.filter(|it| !it.updates.is_empty()).collect()
    }

    fn main(&self, agenda: &Agenda) -> Markup {
        let event = self.listed().map(|(draft, _)| draft.event());
        let (news, grid) = (self.announcements(), self.grid().filter(Grid::is_open));
        let updates: Vec<_> = news.iter().flat_map(|it| &it.updates).collect();
        let is_dated = self
            .snapshot
            .draft
            .as_ref()
            .is_some_and(|it| it.event().timeline.is_dated());
        html! {
            .personal {
                header.title {
                    div {
                        p.eyebrow { (agenda.report.event) }
                        h1 { (self.name) }
                        p.facts {
                            @if let Some(event) = event { span { (words::dates(&event.timeline)) } }
                            @if let Some(zone) = &agenda.report.timezone { span { (zone.replace('_', " ")) " time" } }
                        }
                    }
                }
                #declined role="status" { (self.after_declining(agenda)) }
                (self.now_and_next(agenda, &updates))
                nav.jumps aria-label="On this page" {
                    @if !news.is_empty() { a href="#news" { "Changes" } }
                    a href="#agenda" { "Agenda" }
                    @if grid.is_some() { a href="#availability" { "Mark time" } }
                }
                section #news { (self.news(&news)) }
                section #agenda {
                    h2 { "Your agenda" }
                    (self.days(agenda, &updates))
                    @if self.snapshot.published.is_none() {
                        (nothing("The schedule has not been published yet. It will appear here."))
                    } @else if agenda.items.is_empty() {
                        (nothing("Nothing is scheduled for you."))
                    }
                    @if is_dated { (self.calendar_buttons()) }
                }
                section #wishes {
                    (wishes::of_agenda(&agenda.report, &html! { h2 { "What you asked for" } }, None))
                    @if let Some(wishes) = self.wishes_of_team() { (wishes) }
                }
                section #availability { @if let Some(grid) = &grid { (self.form(grid, agenda, &news)) } }
                footer { "This link is yours alone. Whoever has it can see your agenda, mark your time and decline your meetings." }
            }
        }
    }

    /// What became of the published wishes of their team, if they are in one.
    fn wishes_of_team(&self) -> Option<Markup> {
        let (draft, person) = self.listed()?;
        let (event, published) = (draft.event(), self.snapshot.published.as_ref()?);
        let team = event.team_of(person)?;
        let name = &event.people[team];
        let is_renamed = event.people.former(team).next().is_some();
        let known_as = is_renamed.then(|| self.snapshot.published_name(event, team));
        let agenda = published.report.agenda(known_as.flatten().unwrap_or(name));
        let heading = html! { h2 { "What " (name) " asked for" } };
        Some(wishes::of_agenda(&agenda, &heading, None))
    }

    fn news(&self, news: &[Announcement]) -> Markup {
        let event = self.snapshot.draft.as_ref().map(|draft| draft.event());
        let (latest, earlier) = news.split_at(news.len().min(LATEST_NEWS));
        let list = |news: &[Announcement]| {
            html! {
                @for announcement in news {
                    h3.day { "Announced " (words::moment(announcement.at, event)) }
                    ul.card.rows.changes { @for update in &announcement.updates { (update_row(update)) } }
                }
            }
        };
        html! {
            @if !latest.is_empty() { h2 { "What changed" } (list(latest)) }
            @if !earlier.is_empty() { details.fold { summary { "Earlier changes" } (list(earlier)) } }
        }
    }

    fn calendar_buttons(&self) -> Markup {
        let feed = format!("{}/calendar.ics", self.visit.address.link(&self.token));
        let (_, without_scheme) = feed.split_once(':').unwrap_or_default();
        html! {
            .buttons {
                a.button href={ (self.visit.site.root()) "/me/" (self.token) "/calendar.ics" } download="agenda.ics" { "Download calendar" }
                a.button href={ "webcal:" (without_scheme) } { "Subscribe in your calendar" }
                button type="button" data-copy=(feed) { "Copy its address" }
            }
            small.caution { "A subscription can lag by many hours, and a download is never updated. On the day, go by this page." }
        }
    }
}

fn update_row(update: &Update) -> Markup {
    html! {
        li {
            span.tag.bad[update.to.is_none()].change[update.to.is_some()] { (update.kind.label()) }
            strong { (update.title) }
            span.way {
                @if let Some(from) = &update.from { del { (from) } }
                @if update.from.is_some() && update.to.is_some() { " → " }
                @if let Some(to) = &update.to { ins { (to) } }
            }
            @if let Some(company) = &update.company { small { (company) } }
            @if let Some(reason) = &update.reason { small { (reason) } }
        }
    }
}
