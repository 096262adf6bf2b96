//! Parses XML into a [`Tree`].
//!
//! An element with only text becomes that text. Any other element becomes a map, in which keys may
//! repeat. Its keys are `@name` for each attribute, the name of each child, and always [`TEXT`] for
//! its own text. A DTD is ignored, so only XML's predefined entities are expanded and nothing is
//! fetched.

use std::borrow::Cow;

use encoding_rs::Encoding;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::tree::{Branch, Tree};
use crate::decode::text::Text;
use crate::error::{Error, Result, quote};
use crate::limits;

/// The key of an element's own text.
pub(crate) const TEXT: &str = "#text";

/// The encoding that a file's XML declaration names.
pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes.get(..bytes.iter().take(200).position(|&it| it == b'>')? + 1)?;
    match Reader::from_str(str::from_utf8(head).ok()?).read_event() {
        Ok(Event::Decl(it)) => Encoding::for_label_no_replacement(it.encoding()?.ok()?.as_bytes()),
        _ => None,
    }
}

/// Parses the document into a map whose only child is the root element.
pub(super) fn parse(file: &Text) -> Result<Tree<'_>> {
    let mut reader = Reader::from_str(&file.content);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let blame = |error: Error, at| error.in_file(&file.path).at_offset(&file.content, at);
        match reader.read_event() {
            Ok(Event::Eof) if document.outer.is_empty() => return Ok(document.open.close()),
            Ok(event) => (document.take(event, offset as u32)).map_err(|it| blame(it, offset))?,
            Err(error) => return Err(blame(invalid(error), reader.error_position() as usize)),
        }
    }
}

#[derive(Default)]
struct Document {
    open: Element,
    /// The ancestors of the open element.
    outer: Vec<Element>,
    values: usize,
}

impl Document {
    fn take(&mut self, event: Event, offset: u32) -> Result<()> {
        match event {
            Event::Start(tag) => {
                limits::DEPTH.check(self.outer.len() + 1)?;
                self.open.end_text();
                self.open
                    .entries
                    .push(text(offset, tag.local_name().as_ref().to_owned()));
                let element = self.element(&tag, offset)?;
                self.outer.push(std::mem::replace(&mut self.open, element));
            }
            Event::End(_) => {
                let outer = self.outer.pop().unwrap_or_default();
                let closed = std::mem::replace(&mut self.open, outer).close();
                self.open.entries.push(closed);
            }
            Event::Text(part) => self.open.text.push_str(&part.into_inner()),
            Event::CData(part) => self.open.text.push_str(&part.into_inner()),
            Event::GeneralRef(entity) => self.open.text.push_str(&resolved(&entity)?),
            Event::Eof => {
                let error = invalid("it ends before its last element does");
                return Err(error.cure("Check that the file is whole"));
            }
            _ => {}
        }
        Ok(())
    }

    fn element(&mut self, tag: &BytesStart, offset: u32) -> Result<Element> {
        let mut element = Element {
            offset,
            ..Element::default()
        };
        self.count()?;
        // The check for repeated attributes is switched off, because it takes quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(invalid)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let key = format!("@{}", attribute.key.local_name().as_ref());
            let pair = [key, value.map_err(invalid)?.into_owned()];
            element.entries.extend(pair.map(|it| text(offset, it)));
            self.count()?;
        }
        Ok(element)
    }

    /// Counts a key and its value.
    fn count(&mut self) -> Result<()> {
        self.values += 2;
        limits::VALUES.check(self.values).map(drop)
    }
}

#[derive(Default)]
struct Element {
    offset: u32,
    /// Keys and values, alternating.
    entries: Vec<Tree<'static>>,
    /// The text since the last child element.
    text: String,
}

impl Element {
    fn end_text(&mut self) {
        let part = std::mem::take(&mut self.text);
        if !part.trim().is_empty() {
            self.entries
                .extend([text(self.offset, TEXT), text(self.offset, part)]);
        }
    }

    fn close(mut self) -> Tree<'static> {
        let (offset, last) = (self.offset, text(self.offset, self.text));
        if self.entries.is_empty() {
            return last;
        }
        self.entries.extend([text(offset, TEXT), last]);
        let branch = Branch::Map(self.entries.into());
        Tree { offset, branch }
    }
}

fn text(offset: u32, text: impl Into<Cow<'static, str>>) -> Tree<'static> {
    let branch = Branch::Text(text.into());
    Tree { offset, branch }
}

fn resolved(entity: &BytesRef) -> Result<Cow<'static, str>> {
    if let Some(character) = entity.resolve_char_ref().map_err(invalid)? {
        return Ok(character.to_string().into());
    }
    let name = entity.xml10_content();
    resolve_xml_entity(&name).map(Cow::from).ok_or_else(|| {
        let entity = quote(&format!("&{name};"));
        Error::new(format!(
            "{entity} is not one of XML's own entities, and no other is read"
        ))
        .cure("Write the text that it stands for, and `&amp;` for an ampersand")
    })
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    let mut cause = cause.to_string().replace(char::is_control, " ");
    cause.truncate(cause.floor_char_boundary(200));
    Error::new(format!("this is not valid XML: {cause}"))
}
