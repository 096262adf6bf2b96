//! A hash of an event's meaning, which shows whether an edit to its files changed anything.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::take;

use convene_heuristics::{MeetingId, PersonId, Problem, meetings};

use crate::Event;
use crate::event::entry::Naming;

impl Event {
    /// A hash of everything that the event means. It ignores comments, layout, file names, and the
    /// order of the people and meetings in a meetings event. The value may differ between builds.
    pub fn fingerprint(&self) -> u64 {
        let problem = match &self.problem {
            Problem::Meetings(problem) => self.hash_in_any_order(problem.clone()),
            Problem::Groups(problem) => hash((problem, &self.people, &self.withdrawn)),
        };
        let settings = (self.publish, self.notice, self.search, self.mail);
        let emails = (self.emails.iter()).map(|(&it, address)| hash((&self.people[it], address)));
        let classes = self
            .classes
            .iter()
            .map(|it| hash((&it.title, it.place, &it.particulars)));
        hash((
            problem,
            settings,
            self.hash_programme(),
            &self.name,
            &self.timeline,
            &self.places,
            &self.locations,
            (
                sum(emails),
                sum(classes),
                sum(self.of_places.iter().map(hash)),
            ),
        ))
    }

    fn hash_programme(&self) -> u64 {
        let programme = &*self.programme;
        hash((
            (self.public, &self.start_from.as_ref().map(|it| &it.1)),
            (programme.is_declared, &programme.identity, &programme.days),
            &programme.tracks,
            sum(programme.speakers.values().map(hash)),
            sum(programme.room_guids.iter().map(hash)),
        ))
    }

    /// Hashes each person and meeting with names in place of indices, and adds those hashes up.
    fn hash_in_any_order(&self, mut problem: meetings::Problem) -> u64 {
        let (people, meetings) = (take(&mut problem.people), take(&mut problem.meetings));
        let courses = take(&mut problem.courses);
        let name = |person: PersonId| &self.people[person];
        let people = people
            .iter()
            .zip(self.people.iter())
            .map(|(own, (person, name))| hash((own, name, self.has_withdrawn(person))));
        let former = self
            .people
            .all_former()
            .map(|(person, was)| hash((name(person), was)));
        let identity = |meeting: MeetingId| {
            let entry = self.entry(meeting);
            let id = (entry.naming == Naming::Given).then(|| &self.meetings[meeting]);
            let askers = entry
                .askers
                .iter()
                .flatten()
                .map(|it| hash((name(it.person), it.rank)));
            let told = (self.title(meeting), self.meeting_particulars(meeting));
            (id, entry.digest, told, sum(askers))
        };
        let meetings = meetings.into_iter().zip(0..).map(|(mut own, index)| {
            let people: Vec<_> = take(&mut own.people).into_iter().map(name).collect();
            let set = |people: &[PersonId]| sum(people.iter().map(|&it| hash(name(it))));
            let choose = take(&mut own.choose)
                .into_iter()
                .map(|it| hash((it.count, it.team.map(name), set(&it.from))));
            let people = (people, sum(choose), set(&take(&mut own.optional)));
            let first = |it: MeetingId| hash((&self.meetings[it], identity(it)));
            let after = sum(take(&mut own.after).into_iter().map(first));
            let course = own.course.take().map(|it| courses[it.index()]);
            hash((identity(MeetingId(index)), people, after, course, own))
        });
        hash((sum(people), sum(former), sum(meetings), problem))
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn sum(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}

#[cfg(test)]
mod tests {
    use crate::fixtures::event;

    #[test]
    fn comments_and_order_do_not_count_and_all_else_does() {
        let text = "slots: {days: 1, per_day: 3}\npeople: [A, B]\nmeetings:
- {people: [A, B], title: One}
- {people: [A, B], title: Two}\n";
        let after = |old, new| event(&text.replacen(old, new, 1)).unwrap().fingerprint();
        let same = after("", "");
        assert_eq!(after("slots", "# Hello\nslots"), same);
        assert_eq!(after("people: [A, B]\n", "people: [B, A]\n"), same);
        let sorted = text
            .replace("One", "1")
            .replace("Two", "One")
            .replace("1}", "Two}");
        assert_eq!(event(&sorted).unwrap().fingerprint(), same);
        for (old, new) in [
            ("3}", "4}"),
            ("One", "one"),
            ("One", "One, details: Bring a pen"),
            ("[A, B]\n", "[{name: A, email: a@example.org}, B]\n"),
            ("slots", "mail: changes\nslots"),
            ("One", "One, id: x"),
            ("[A, B], t", "[A], t"),
            ("[A, B]\n", "[{name: A, was: Z}, B]\n"),
            ("[A, B]\n", "[{name: A, avoids: 1}, B]\n"),
            ("slots", "weights: {moved: 9}\nslots"),
            ("slots", "publish: manual\nslots"),
        ] {
            assert_ne!(after(old, new), same, "{new}");
        }
    }
}
