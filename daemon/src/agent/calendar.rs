//! A private calendar, read from a file or a URL. This module reveals only the numbers of the slots
//! that the calendar takes.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};
use std::{fs, io};

use convene_formats::telling::Enquiry;
use tracing::info;
use url::Url;

use super::Trouble;
use super::protocol::View;
use crate::remote;

/// The largest calendar that is read. The calendars that an event file names have the same limit.
const MOST_BYTES: u64 = 256 << 20;

const TIMEOUT: Duration = Duration::from_mins(1);

pub(crate) struct Calendar {
    /// The calendar's name in the log. A URL is a secret, so only its host is named.
    name: String,
    source: Source,
    /// The content that was last read.
    content: Option<Vec<u8>>,
    /// The busy slots computed from `content`. The key is the event's timeline with the attendee's
    /// name, and the names of all their events.
    answers: HashMap<(String, Vec<String>), Option<Vec<u32>>>,
    trouble: Trouble,
}

enum Source {
    /// A file, with its modification time and its length when it was last read.
    File(PathBuf, Option<(SystemTime, u64)>),
    Address {
        url: Url,
        client: ureq::Agent,
        every: Duration,
        due: Instant,
    },
}

impl Calendar {
    /// A URL is fetched at the interval `every`. A file must already exist.
    pub(crate) fn new(text: &str, every: Duration) -> Result<Self, String> {
        let address =
            text.replacen("webcal://", "https://", 1)
                .replacen("webcals://", "https://", 1);
        let url = Url::parse(&address)
            .ok()
            .filter(|it| matches!(it.scheme(), "http" | "https"));
        let (name, source) = if let Some(url) = url {
            let (client, due) = (remote::client(&url, TIMEOUT, 5), Instant::now());
            (
                format!("the calendar at {}", remote::host(&url)),
                Source::Address {
                    url,
                    client,
                    every,
                    due,
                },
            )
        } else if text.contains("://") {
            return Err(
                "--calendar needs a file, or an address with https://, http:// or webcal://".into(),
            );
        } else {
            fs::File::open(text).map_err(|why| format!("cannot read {text}: {why}"))?;
            (text.into(), Source::File(text.into(), None))
        };
        Ok(Self {
            name,
            source,
            content: None,
            answers: HashMap::new(),
            trouble: Trouble::default(),
        })
    }

    /// Reads the calendar again if that is due, and returns whether it has changed.
    pub(super) fn refresh(&mut self) -> bool {
        match self.source.read() {
            Ok(Some(content))
                if self.content.as_ref() != Some(&content) || self.trouble.0.is_some() =>
            {
                self.content = Some(content);
                self.answers.clear();
                return true;
            }
            Ok(_) => {}
            Err(why) => self.trouble.set(&self.name, Some(why)),
        }
        false
    }

    /// The slots of the viewed event that the calendar takes, ignoring entries that come from
    /// `events`. Returns `None` if the calendar cannot be read, so that the daemon keeps what it
    /// was last told.
    pub(super) fn busy(&mut self, view: &View, events: &[String]) -> Option<Vec<u32>> {
        let content = self.content.as_ref()?;
        let question = (format!("{} {}", view.timeline, view.name), events.to_vec());
        let work_out = || {
            let identities = [Some(&*view.name), view.email.as_deref()];
            let enquiry = Enquiry {
                zone: view.zone(),
                slots: &view.times(),
                events: &events.iter().map(String::as_str).collect::<Vec<_>>(),
                identities: &identities.into_iter().flatten().collect::<Vec<_>>(),
            };
            let answer = enquiry.busy(&self.name, content.clone());
            self.trouble
                .set(&view.event, answer.as_ref().err().map(ToString::to_string));
            let (slots, notes) = answer.ok()?;
            for note in notes {
                info!("{note}");
            }
            Some(slots.iter().map(|slot| slot.0 + 1).collect())
        };
        self.answers
            .entry(question)
            .or_insert_with(work_out)
            .clone()
    }
}

impl Source {
    /// Returns the content, or `None` if the file is unchanged or the next fetch is not due.
    fn read(&mut self) -> Result<Option<Vec<u8>>, String> {
        match self {
            Self::File(path, seen) => {
                let before = seen.take();
                let mut read = || {
                    let file = fs::metadata(&*path)?;
                    if file.len() > MOST_BYTES {
                        return Err(io::Error::other("it is over the limit of 256 MB"));
                    }
                    let now = Some((file.modified()?, file.len()));
                    let content = (now != before).then(|| fs::read(&*path)).transpose()?;
                    *seen = now;
                    Ok(content)
                };
                read().map_err(|why| why.to_string())
            }
            Self::Address { due, .. } if Instant::now() < *due => Ok(None),
            Self::Address {
                url,
                client,
                every,
                due,
            } => {
                *due = Instant::now() + *every;
                let mut answer = client
                    .get(url.as_str())
                    .call()
                    .map_err(|why| remote::cause(&why))?;
                if !answer.status().is_success() {
                    *due += remote::retry_after(&answer).unwrap_or_default();
                    return Err(format!("it answered {}", answer.status()));
                }
                let body = answer
                    .body_mut()
                    .with_config()
                    .limit(MOST_BYTES)
                    .read_to_vec();
                body.map(Some).map_err(|why| remote::cause(&why))
            }
        }
    }
}
