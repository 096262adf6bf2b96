//! Declares every key of the event file. The reader, the matching of columns and the JSON Schema
//! all use these tables.

use Kind::{Groups, Meetings};
use Shape::{Choice, Count, Flag, Length, List, Map, Name, Names, Rows, Sets, Text, TimeSet};

/// A kind of event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Meetings,
    Groups,
}

impl Kind {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Meetings => "meetings",
            Groups => "groups",
        }
    }
}

/// The keys of one kind of map.
pub(crate) struct Keys {
    /// What it describes, for messages.
    pub(super) what: &'static str,
    /// The key whose value may be written in place of the whole map.
    pub(super) shorthand: Option<&'static str>,
    pub(super) all: &'static [Key],
}

impl Keys {
    pub(crate) fn has(&self, key: &str) -> bool {
        self.all.iter().any(|known| known.name == key)
    }

    pub(crate) fn is_of_a_request(&self) -> bool {
        std::ptr::eq(self, &raw const REQUEST)
    }

    /// Whether `key` is newer than the first release. An older sheet may use the same heading for a
    /// column of the organiser's own.
    pub(super) fn is_recent(&self, key: &str) -> bool {
        const OF_ALL: [&str; 16] = [
            "max_meetings",
            "min_meetings",
            "gap",
            "team",
            "closed",
            "reserved",
            "setup",
            "choose",
            "optional",
            "needs_place",
            "dates",
            "every_weeks",
            "extra_day",
            "clash",
            "uneven_load",
            "shortfall",
        ];
        let is_of_meetings = std::ptr::eq(self, &raw const MEETING)
            && ["prefers", "avoids", "lane", "plenary"].contains(&key);
        is_of_meetings || is_descriptive(key) || OF_ALL.contains(&key) && !self.is_of_a_request()
    }

    /// The keys that a column may have. In a table of people, each personal weight is one too.
    pub(super) fn of_columns(&self) -> impl Iterator<Item = &'static Key> + Clone + use<> {
        let weights = if self.is_of_a_person() {
            PERSONAL_WEIGHTS.all
        } else {
            &[]
        };
        self.all.iter().chain(weights)
    }

    pub(super) fn is_of_a_person(&self) -> bool {
        std::ptr::eq(self, &raw const PERSON)
    }

    /// The key that holds people's names, if it has one.
    pub(super) fn naming(&self) -> Option<&'static str> {
        let name = self.is_of_a_person().then_some("name");
        name.or(self.has("people").then_some("people"))
    }

    pub(super) fn of(&self, kind: Kind) -> impl Iterator<Item = &'static Key> {
        self.all
            .iter()
            .filter(move |key| key.only.is_none_or(|only| only == kind))
    }
}

/// Whether a key only holds information for attendees, and does not affect the schedule.
pub(crate) fn is_descriptive(key: &str) -> bool {
    #[rustfmt::skip]
    const OF_A_PROGRAMME: [&str; 19] = [
        "subtitle", "track", "session_type", "language", "abstract", "description", "links",
        "attachments", "logo", "feedback_url", "do_not_record", "recording_license", "slug",
        "frab_id", "pretalx_id", "public_name", "biography", "avatar", "guid",
    ];
    matches!(key, "details" | "url" | "email") || OF_A_PROGRAMME.contains(&key)
}

pub(super) struct Key {
    pub(super) name: &'static str,
    pub(super) shape: Shape,
    pub(super) about: &'static str,
    pub(super) only: Option<Kind>,
}

/// What a key's value looks like.
pub(super) enum Shape {
    Text,
    Name,
    Names,
    Count,
    /// Yes or no.
    Flag,
    /// A number, or text with a unit.
    Length,
    TimeSet,
    Choice(&'static [&'static str]),
    Map(&'static Keys),
    /// A map, or a number that stands for it.
    CountOr(&'static Keys),
    List(&'static Keys),
    /// A list of entries, names of sheets and [`SOURCE`]s, or one sheet alone.
    Rows(&'static Keys),
    /// A map from a sheet's headings to a text or a list of texts.
    ByHeading,
    Travel,
    /// Lists of names, and headings.
    Sets,
    /// Lists of names, files, and [`SOURCE`]s.
    History,
    /// One [`CHOICE`] or a list of them. Each may also be a text such as `2 of Ana; Ben; Cy`.
    Choices,
}

/// Declares keys as `"name": shape, "what it means";`, with `in Kind` for those of one kind.
macro_rules! keys {
    ($list:ident, $what:literal, $shorthand:expr;
     $($name:literal $(in $only:ident)?: $shape:expr, $about:literal;)*) => {
        pub(crate) static $list: Keys = Keys {
            what: $what,
            shorthand: $shorthand,
            all: &[$(Key {
                name: $name,
                shape: $shape,
                about: $about,
                only: [$(Some($only),)? None][0],
            }),*],
        };
    };
}

keys! { EVENT, "an event", None;
    "version": Count, "The version of this format: 1.";
    "kind": Choice(&["meetings", "groups"]),
        "Given meetings to place, or people to deal into groups.";
    "name": Name, "What the event is called.";
    "timezone": Text, "A zone such as Europe/Madrid. Without it, times are wall-clock.";
    "date_order": Choice(&["dmy", "mdy", "ymd"]), "How a date such as 3/4/2030 is read.";
    "encoding": Text, "The code page of sheets that are not Unicode, such as windows-1250.";
    "day_starts": Length, "A time such as \"04:00\". What begins before it belongs to the day before.";
    "changeover" in Meetings: Length,
        "The longest pause between two blocks of slots that is no break, such as 5m.";
    "slots": List(&SLOTS),
        "Blocks such as {date: 2030-03-12, from: \"09:00\", to: \"13:00\", minutes: 20}, \
             or {days: 5, per_day: 2}.";
    "people": Rows(&PERSON),
        "A list of people, or the name of a sheet, an availability grid or a poll.";
    "places": Rows(&PLACE), "A list of tables or rooms, or the name of a sheet.";
    "meetings" in Meetings: Rows(&MEETING),
        "A list such as [{people: [Ana, Ben]}], or the name of a sheet.";
    "requests" in Meetings: Rows(&REQUEST),
        "Meetings that need not take place, such as [{from: Ana, to: Ben, rank: 1}], or a sheet.";
    "tracks" in Meetings: Rows(&TRACK), "A list of a conference's tracks, or the name of a sheet.";
    "conference": Map(&CONFERENCE), "What schedule apps are told of a conference.";
    "public": Flag, "Whether the daemon shows the published programme to anyone.";
    "start_from": Text, "A result that the daemon repairs until it has published a version.";
    "travel" in Meetings: Shape::Travel,
        "The slots or minutes between locations: {North: {South: 2}}.";
    "timetable" in Meetings: Rows(&CLASS), "A list of weekly classes, or the name of a sheet.";
    "closed" in Meetings: TimeSet, "When nothing takes place. Classes in this time are made up.";
    "make_up" in Meetings: Map(&MAKE_UP), "How far a class may move from its date.";
    "objective" in Groups: Choice(&["pairs", "attendance"]),
        "Most distinct pairs who meet, or most seats taken.";
    "group_size" in Groups: Shape::CountOr(&GROUP_SIZE),
        "A number, or a range such as {min: 3, max: 6}.";
    "apart" in Groups: Sets,
        "Sets of people, or columns of their sheet, of whom no two are ever in one group.";
    "together" in Groups: Sets,
        "Sets of people, or columns of their sheet, who attend only with each other.";
    "hosts" in Groups: Names, "People of whom no two are in one group.";
    "spread" in Groups: Sets,
        "Sets of people, or columns of their sheet, to be divided evenly over the groups.";
    "met" in Groups: Shape::History, "Earlier groups, oldest first: lists, results or sheets.";
    "rules": Map(&RULES), "Hard limits for everyone.";
    "weights": Map(&WEIGHTS), "What each term costs.";
    "publish": Choice(&["repairs", "auto", "manual"]),
        "Which settled drafts the daemon publishes by itself.";
    "mail": Choice(&["off", "changes"]),
        "With changes, the daemon mails each person whose agenda a version has changed.";
    "notice": Length,
        "The least time from now to a meeting that a repair moves or adds, such as 15m.";
    "search": Map(&SEARCH), "When the daemon's search settles.";
}

keys! { SOURCE, "a list from a sheet", None;
    "sheet": Text, "The name of the sheet's file.";
    "columns": Shape::ByHeading,
        "The key of a heading, such as {Requested by: people}. Those with no key are passed over.";
    "only": Shape::ByHeading, "The values that keep a row, such as {Status: [accepted]}.";
    "one_per": Names, "Headings. Of the rows that agree in these columns, only the last counts.";
    "cells" in Meetings: Choice(&["ranks", "scores", "marks"]), "What a matrix of requests holds.";
}

keys! { SLOTS, "a block of slots", None;
    "date": Text, "Its date, such as 2030-03-12.";
    "dates": Names,
        "A range of dates such as 2030-02-04..2030-05-31, or a list of dates and ranges.";
    "weekdays": Names, "The weekdays among those dates, such as [Mon, Wed].";
    "from": Length, "When it starts, such as \"09:00\".";
    "to": Length, "When it ends, such as \"13:00\".";
    "minutes": Count, "The length of each slot. Without it, the block is one slot.";
    "every": Length, "How often a slot starts, such as 25m. The pauses between them are no break.";
    "tags": Names, "Names for its slots, to use in time sets.";
    "days": Count, "The number of days of an undated event.";
    "per_day": Count, "The number of slots a day of an undated event.";
}

keys! { PERSON, "a person", Some("name");
    "name": Name, "What they are called.";
    "email": Text, "Where their link and their changes are sent.";
    "was": Names, "Their earlier names. Their marks, link and meetings carry over.";
    "withdrawn": Flag, "Whether they are no longer coming, so that their meetings drop out.";
    "available": TimeSet, "The only times at which they can attend.";
    "unavailable": TimeSet, "When they cannot attend. Between two meetings this counts as idle.";
    "busy": TimeSet, "When they are engaged otherwise, and so not idle.";
    "calendar": Text, "An .ics file whose events are busy.";
    "if_need_be" in Groups: TimeSet, "When they can attend but would rather not.";
    "prefers" in Meetings: TimeSet, "A meeting outside these times costs not_preferred.";
    "avoids" in Meetings: TimeSet, "A meeting in these times costs avoided.";
    "days_off" in Meetings: TimeSet, "A meeting in these times costs day_off.";
    "place" in Meetings: Name, "Their booth, one of the places.";
    "max_in_a_row" in Meetings: Count, "The most slots in a row that they spend in meetings.";
    "max_per_day": Count, "The most meetings or groups that they attend in a day.";
    "max_meetings" in Meetings: Count, "The most meetings and granted requests that they have.";
    "min_meetings" in Meetings: Count, "How many they should have. Fewer cost shortfall.";
    "gap" in Meetings: Length, "The least time between two of their meetings, such as 10m.";
    "team" in Meetings: Name, "Their team. A meeting that names it gets any one of its members.";
    "closed" in Meetings: TimeSet, "When they are away, so that their classes are made up.";
    "weights" in Meetings: Map(&PERSONAL_WEIGHTS), "What each term costs for them.";
    "public_name": Name, "What the programme calls them. Two people may share it.";
    "biography": Text, "Who they are, for schedule apps.";
    "avatar": Text, "The address of their picture.";
    "guid": Text, "Their UUID in the schedule format.";
    "frab_id": Count, "Their number in the schedule format.";
    "pretalx_id": Name, "Their code in pretalx.";
}

keys! { PLACE, "a place", Some("name");
    "name": Name, "What it is called.";
    "count": Count, "Makes this many, numbered from 1.";
    "details": Text, "What agendas say of it, such as how to find it.";
    "url": Text, "An https: or http: link for agendas, such as a map or a video call.";
    "type" in Meetings: Names, "What kind or kinds of place it is, for place_type.";
    "capacity": Count, "How many it seats.";
    "location" in Meetings: Name, "Where it is, for travel.";
    "available": TimeSet, "The only times at which it can be used.";
    "unavailable": TimeSet, "When it cannot be used.";
    "closed" in Meetings: TimeSet, "When it cannot be used, so that its classes are made up.";
    "reserved" in Meetings: Flag, "Whether only meetings that name it or its type get it.";
    "setup" in Meetings: Length, "How long it stands empty between two meetings, such as 15m.";
    "guid": Text, "Its UUID in the schedule format.";
}

keys! { TRACK, "a track", Some("name");
    "name": Name, "What it is called.";
    "place": Names, "The places of its talks.";
    "within": TimeSet, "The times that its talks must lie in.";
    "parallel": Flag, "Whether its talks may overlap freely.";
    "color": Text, "Its colour in schedule apps, such as \"#2f5bd0\".";
}

keys! { CONFERENCE, "`conference`", None;
    "acronym": Name, "Its short name. Made-up guids depend on it.";
    "url": Text, "Its website.";
    "base_url": Text, "The address that relative links start from.";
    "logo": Text, "The address of its logo.";
    "color": Text, "Its colour, such as \"#2f5bd0\".";
    "days": List(&OPEN_DAY), "The hours of its days, where they are not those of the slots.";
}

keys! { OPEN_DAY, "a day of a conference", None;
    "date": Text, "Its date, such as 2030-03-12.";
    "from": Length, "When it starts, such as \"09:00\".";
    "to": Length, "When it ends, which may be on the next date.";
}

/// Declares the keys that meetings and requests share, and then those of one of them.
macro_rules! meeting_keys {
    ($list:ident, $what:literal; $($own:tt)*) => {
        keys! { $list, $what, Some("people");
            "id": Name, "What identifies it from edit to edit. By default, its people's names.";
            "title": Name, "What agendas call it.";
            "details": Text, "What agendas say of it, such as what to bring.";
            "url": Text, "An https: or http: link for agendas, such as a video call.";
            "people": Names, "Who attends. For a team, any one of its members does.";
            "choose": Shape::Choices,
                "More attendees who are to be picked, such as {count: 2, from: [Ana, Ben, Cy]}.";
            "optional": Names, "Those who would like to be there, and never block it.";
            "duration": Length, "Slots such as 2, or minutes such as 40m.";
            "within": TimeSet, "The times that it must lie in.";
            "prefers": TimeSet, "Outside these times it costs not_preferred.";
            "avoids": TimeSet, "In these times it costs avoided.";
            "slot": Length, "Pins it to a slot's number or start.";
            "place": Names, "Pins it to a place, or to any one of several.";
            "place_type": Names, "The type of place that it needs, or any one of several.";
            "needs_place": Flag, "With false, it takes no place.";
            "setup": Length, "How long its place stands empty before it, such as 15m.";
            "size": Count, "The seats that it needs. By default, its head count.";
            "location": Name, "Where it is, or where its place must be.";
            "after": Names, "The ids of meetings or courses that end before it starts.";
            "repeat": Count, "Makes it a course with this many occurrences.";
            "min_days": Count, "The days that the course should spread over.";
            $($own)*
        }
    };
}

meeting_keys! { MEETING, "a meeting";
    "priority": Count, "What leaving it unplaced counts for.";
    "plenary": Flag, "Whether no other meeting runs at the same time. It needs a slot.";
    "track": Name, "Its track, whose places and hours it keeps to.";
    "lane": Count, "Talks of one track may overlap only if this differs. By default 1.";
    "subtitle": Text, "The line below its title in the programme.";
    "session_type": Text, "What kind of session it is, such as a workshop.";
    "language": Text, "The language that it is held in, such as en.";
    "abstract": Text, "What the programme says of it.";
    "description": Text, "The longer text after the abstract.";
    "links": Names, "Pages about it, each an address or Title <address>.";
    "attachments": Names, "Its files, each an address or Title <address> type.";
    "logo": Text, "The address of its picture.";
    "feedback_url": Text, "Where listeners can rate it.";
    "do_not_record": Flag, "Whether it must not be recorded.";
    "recording_license": Text, "The licence of its recording.";
    "slug": Text, "What video teams name its files by.";
    "frab_id": Count, "Its number in the schedule format.";
    "pretalx_id": Name, "Its code in pretalx.";
}

meeting_keys! { REQUEST, "a request";
    "value": Count, "What granting it is worth. By default that of its rank, or else 1.";
    "from": Name, "Who asked.";
    "to": Names, "Whom they asked for.";
    "rank": Length, "Where it stands among their wishes, from 1.";
}

keys! { CHOICE, "`choose`", None;
    "count": Count, "How many are picked. By default 1.";
    "from": Names, "The people or teams to pick from.";
}

keys! { CLASS, "a class", None;
    "id": Name, "What identifies it. A make-up class is id@date.";
    "title": Name, "What agendas call it.";
    "details": Text, "What agendas say of it, such as what to bring.";
    "url": Text, "An https: or http: link for agendas, such as a video call.";
    "people": Names, "Its teachers and groups.";
    "weekday": Names, "Its day of the week, such as Mon.";
    "at": Length, "When it starts, such as \"08:30\".";
    "place": Name, "Its usual place.";
    "duration": Length, "Slots such as 2, or minutes such as 90m.";
    "size": Count, "The seats that it needs. By default, its head count.";
    "priority": Count, "What not making it up counts for.";
    "dates": Names, "The dates or ranges in which it runs, such as 2030-02-04..2030-03-29.";
    "every_weeks": Count, "2 for alternate weeks, counted from its first date.";
}

keys! { MAKE_UP, "`make_up`", None;
    "days_before": Count, "How many days early a class may be made up.";
    "days_after": Count, "How many days late a class may be made up.";
    "other_time": Count, "What it costs if a class that has lost only its room also changes its time.";
}

keys! { GROUP_SIZE, "`group_size`", None;
    "min": Count, "The fewest people in a group.";
    "max": Count, "The most people in a group.";
    "prefer": Count, "The size that groups should be as near to as they can.";
}

keys! { MET, "a sheet of earlier groups", None;
    "people": Names, "Who was in a group.";
    "group": Name, "The number or name of their group.";
    "round": Name, "When it was.";
}

keys! { RULES, "`rules`", None;
    "fairness" in Meetings: Count,
        "The most by which two people's counts of idle periods may differ.";
    "max_in_a_row" in Meetings: Count, "The most slots in a row that anyone spends in meetings.";
    "max_per_day": Count, "The most meetings or groups that anyone attends in a day.";
    "max_meetings" in Meetings: Count, "The most meetings and granted requests that anyone has.";
    "min_meetings" in Meetings: Count, "How many everyone should have. Fewer cost shortfall.";
    "gap" in Meetings: Length, "The least time between two meetings of anyone, such as 10m.";
    "rank_values" in Meetings: Names, "The values of ranks 1, 2 and so on. By default 10 down to 1.";
    "hosted" in Groups: Flag, "Whether every group has one of the hosts.";
}

keys! { WEIGHTS, "`weights`", None;
    "idle_period" in Meetings: Count, "Each run of free slots between a person's engagements.";
    "idle_slot" in Meetings: Count, "Each slot of those runs.";
    "not_preferred" in Meetings: Count, "Each meeting outside its own or an attendee's prefers.";
    "avoided" in Meetings: Count, "Each meeting in its own or an attendee's avoids.";
    "day_off" in Meetings: Count, "Each meeting in an attendee's days_off.";
    "isolated" in Meetings: Count, "Each meeting with nothing next to it in a person's day.";
    "place_change" in Meetings: Count, "Each change of place between consecutive slots.";
    "extra_day" in Meetings: Count, "Each day with a meeting of a person's, beyond one.";
    "clash" in Meetings: Count, "Each meeting that an optional guest misses for something else.";
    "uneven_load" in Meetings: Count, "For someone who is picked k times, 0 + 1 + … + (k − 1).";
    "shortfall" in Meetings: Count, "For someone k short of min_meetings, 1 + 2 + … + k.";
    "declined" in Meetings: Count, "Each unit of a request's value that is not granted.";
    "overflow" in Meetings: Count,
        "Each head above a place's capacity. Without it, capacity is a hard rule.";
    "min_days" in Meetings: Count, "Each day that a course is short of.";
    "course_places" in Meetings: Count, "Each place of a course beyond its first.";
    "unbalanced" in Groups: Count, "Each member of a set in spread beyond its share of a group.";
    "moved": Count, "Each published meeting or seat that moves.";
    "moved_place": Count, "Each published meeting or group that changes only its place.";
}

/// The leading keys of [`WEIGHTS`], which can also be set for a single person.
pub(crate) static PERSONAL_WEIGHTS: Keys = Keys {
    what: "a person's `weights`",
    shorthand: None,
    all: WEIGHTS.all.split_at(11).0,
};

keys! { SEARCH, "`search`", None;
    "time": Length, "The longest that it searches, such as 60s.";
    "patience": Length, "The longest that it searches without an improvement, such as 5s.";
    "bound": Choice(&["auto", "milp"]), "With milp, the MILP runs beside the search.";
}
