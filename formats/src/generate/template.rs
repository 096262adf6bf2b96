//! Small events to start from.

/// The name of the schema file that is written beside a new event file, whose first line refers to
/// it.
const SCHEMA_FILE: &str = "convene.schema.json";

/// A starting point for one use of convene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Template {
    /// Pair meetings at tables.
    B2b,
    /// Classes that fall on a holiday.
    MakeUp,
    /// A weekly timetable of courses.
    Courses,
    /// Meetings with travel between them.
    Travel,
    /// Groups in which everyone meets everyone.
    Groups,
    /// Ranked wishes, of which not all can be granted.
    Requests,
    /// Talks in tracks, with a public programme.
    Conference,
}

macro_rules! files {
    ($directory:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../templates/", $directory, "/", $name)))),*]
    };
}

impl Template {
    /// The name and the text of each of its files: `event.yaml`, its sheets, and the schema.
    pub fn files(self) -> Vec<(&'static str, String)> {
        let files: &[(&str, &str)] = match self {
            Self::B2b => files!("b2b": "event.yaml", "people.csv", "meetings.csv"),
            Self::MakeUp => {
                files!("make-up": "event.yaml", "people.csv", "places.csv", "timetable.csv")
            }
            Self::Courses => {
                files!("courses": "event.yaml", "people.csv", "places.csv", "courses.csv")
            }
            Self::Travel => files!("travel": "event.yaml", "people.csv", "meetings.csv"),
            Self::Groups => files!("groups": "event.yaml", "availability.csv"),
            Self::Requests => files!("requests": "event.yaml", "people.csv", "wishes.csv"),
            Self::Conference => files!("conference": "event.yaml", "talks.csv", "speakers.csv"),
        };
        let mut files: Vec<_> = files
            .iter()
            .map(|&(name, text)| (name, text.to_owned()))
            .collect();
        files[0].1.insert_str(
            0,
            &format!("# yaml-language-server: $schema={SCHEMA_FILE}\n"),
        );
        files.push((SCHEMA_FILE, format!("{:#}\n", crate::schema())));
        files
    }
}

#[cfg(test)]
mod tests {
    use super::Template::*;
    use crate::fixtures::load_files;

    #[test]
    fn every_template_loads_without_a_remark() {
        for template in [B2b, MakeUp, Courses, Travel, Groups, Requests, Conference] {
            let files = template.files();
            let files: Vec<_> = files
                .iter()
                .map(|(name, text)| (*name, text.as_bytes()))
                .collect();
            let event = load_files(&files).unwrap();
            assert_eq!((event.notes, event.files.len()), (vec![], files.len() - 1));
        }
    }
}
