//! Reads `details`, `url` and `email`. A bad value in a cell gets a note and not an error, because
//! older sheets may use these headings for other things.

use convene_heuristics::PersonId;

use super::Reader;
use super::warnings::Warning;
use crate::decode::document::{Node, Record, Spot};
use crate::error::{Result, quote};
use crate::event::particulars::{is_link, mail_address};
use crate::{Particulars, limits};

impl Reader<'_> {
    pub(super) fn particulars(&mut self, record: &Record) -> Result<Particulars> {
        let details = record.read("details", |node| self.details(node))?;
        let url = record.read("url", |node| self.link_of(node))?;
        Ok(Particulars {
            details: details.filter(|it| !it.is_empty()).map(Into::into),
            url: url.flatten().map(Into::into),
            talk: None,
        })
    }

    fn details(&mut self, node: Node) -> Result<String> {
        let (text, most) = (node.text()?.trim(), limits::TEXT_BYTES.most());
        if text.len() > most && self.is_first(Warning::LongDetails) {
            let most = crate::numbers::number(most as u64);
            let remark = format!("only the first {most} bytes of `details` are shown");
            self.note(node.at, remark);
        }
        let lines = text[..text.floor_char_boundary(most)].lines();
        let lines: Vec<_> = lines.map(|it| it.replace(char::is_control, " ")).collect();
        Ok(lines.join("\n"))
    }

    fn link_of(&mut self, node: Node) -> Result<Option<String>> {
        let text = node.text()?.trim();
        let scheme = if text.starts_with("www.") {
            "https://"
        } else {
            ""
        };
        let link = format!("{scheme}{text}");
        if is_link(&link) && link.len() <= limits::TEXT_BYTES.most() {
            return Ok(Some(link));
        }
        if !matches!(node.at, Spot::Cell(..)) {
            return Err(node.expected("a link that starts with https:// or http://"));
        }
        if self.is_first(Warning::NoLink) {
            let text = quote(text);
            let remark = format!(
                "{text} is no link that starts with https:// or http://, so it is not shown, nor is any other like it"
            );
            self.note(node.at, remark);
        }
        Ok(None)
    }

    pub(super) fn enter_email(&mut self, person: PersonId, node: Node) {
        /// The most bad addresses that get a note each, so that a column of something else does not
        /// bury the other notes.
        const NOTED: usize = 10;
        if let Some(address) = node.as_text().and_then(mail_address) {
            self.event.emails.insert(person, address.into());
            return;
        }
        self.bad_emails += 1;
        let name = quote(&self.event.people[person]);
        let remark = match self.bad_emails {
            ..=NOTED => {
                let value = node.as_text().map_or_else(|| "this".into(), quote);
                format!("{value} is not one email address, so {name} gets no mail")
            }
            count if count == NOTED + 1 => {
                format!("{name} has no valid email address either. Any later ones are not noted")
            }
            _ => return,
        };
        self.note(node.at, remark);
    }
}
