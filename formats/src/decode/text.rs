//! Decodes text files in whatever encoding they were saved in.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::decode::when::DateOrder;
use crate::error::{Error, Result};

/// A text file, decoded, with `\n` at the end of each line.
#[derive(Debug)]
pub(crate) struct Text {
    pub(crate) path: PathBuf,
    pub(crate) content: String,
    /// The encoding that was guessed, if the file is not Unicode and none was given.
    guessed: Option<&'static Encoding>,
    date_order: OnceCell<Option<DateOrder>>,
}

impl Text {
    /// Decodes a file. Unicode is detected by a byte-order mark or by the bytes themselves.
    /// Anything else is read in `code_page`, or in a guessed encoding if none is given.
    pub(crate) fn decode(
        path: &Path,
        bytes: Vec<u8>,
        code_page: Option<&'static Encoding>,
    ) -> Result<Self> {
        let mut guessed = None;
        let mut content = match unicode_form(&bytes) {
            Some(encoding) => strictly(encoding, &bytes),
            None => String::from_utf8(bytes).or_else(|error| {
                let bytes = error.as_bytes();
                let encoding = code_page.unwrap_or_else(|| *guessed.insert(guess(bytes)));
                strictly(encoding, bytes)
            }),
        }
        .map_err(|error| error.in_file(path))?;
        if let Some(at) = content.find('\0') {
            let error = Error::new("this is not text: it holds a NUL byte")
                .cure("Save the file as UTF-8 text");
            return Err(error.in_file(path).at_offset(&content, at));
        }
        if content.contains('\r') {
            content = content.replace("\r\n", "\n").replace('\r', "\n");
        }
        // Some old programs end a file with Ctrl-Z.
        content.truncate(content.trim_end_matches('\u{1a}').len());
        if let Some(inside) = unfenced(&content) {
            content = inside.into();
        }
        if content.trim().is_empty() {
            return Err(Error::new("the file is empty").in_file(path));
        }
        Ok(Self {
            path: path.to_owned(),
            content,
            guessed,
            date_order: OnceCell::new(),
        })
    }

    /// The text with each line cut at `marker`.
    pub(crate) fn without_comments(&self, marker: char) -> Self {
        let code = self
            .content
            .lines()
            .filter_map(|line| line.split(marker).next());
        Self {
            path: self.path.clone(),
            content: code.flat_map(|line| [line, "\n"]).collect(),
            guessed: self.guessed,
            date_order: OnceCell::new(),
        }
    }

    /// The order of day and month that can be inferred from the dates in a YAML file.
    pub(crate) fn date_order(&self) -> Option<DateOrder> {
        let shown = || DateOrder::shown_by([self.without_comments('#').content.as_str()]);
        *self.date_order.get_or_init(shown)
    }

    /// A note for the organiser, if the encoding was guessed.
    pub(crate) fn note(&self) -> Option<String> {
        let (path, encoding) = (self.path.display(), self.guessed?.name());
        Some(format!("{path} is not UTF-8, and was read as {encoding}"))
    }

    /// Where `part`, a slice of the content, begins.
    pub(crate) fn offset_of(&self, part: &str) -> usize {
        part.as_ptr()
            .addr()
            .saturating_sub(self.content.as_ptr().addr())
    }

    /// Gives `error` the location of `part`, which is a slice of the content.
    pub(crate) fn blame(&self, part: &str, error: Error) -> Error {
        error
            .in_file(&self.path)
            .at_offset(&self.content, self.offset_of(part))
    }
}

/// Strips a Markdown code fence that was copied along with the text. Line numbers stay the same.
fn unfenced(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("```")?.trim_end().strip_suffix("```")?;
    Some(&inside[inside.find('\n')?..])
}

/// Detects a Unicode encoding from a byte-order mark, or UTF-16 from its zero bytes.
fn unicode_form(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding);
    }
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |from| {
        head.iter()
            .skip(from)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if even + odd < head.len() / 16 => None,
        (even, odd) if odd > 4 * even => Some(UTF_16LE),
        (even, odd) if even > 4 * odd => Some(UTF_16BE),
        _ => None,
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    /// Detection is slow, and this many bytes are enough for it.
    const SAMPLE: usize = 1 << 16;
    // A file that is mostly valid UTF-8 is damaged or half written. A code page would garble it, so
    // it is decoded as UTF-8, which reports the error.
    let (sound, stray) = bytes.utf8_chunks().fold((0, 0), |(sound, stray), chunk| {
        let wide = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        (sound + wide, stray + chunk.invalid().len())
    });
    if sound > stray {
        return UTF_8;
    }
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let end = bytes.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged {
        let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default();
        return Err(Error::new(format!("this is not valid {}", encoding.name()))
            .cure("Save the file again as UTF-8")
            .at_offset(&text, at));
    }
    Ok(text.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: impl Into<Vec<u8>>) -> Result<String> {
        Text::decode(Path::new("a.csv"), bytes.into(), None).map(|text| text.content)
    }

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let text = "Ana Núñez\r\nChloé\r";
        let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let forms: [Vec<u8>; 5] = [
            format!("\u{feff}{text}").into(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            [vec![0xff, 0xfe], wide(u16::to_le_bytes)].concat(),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
        ];
        for bytes in forms {
            assert_eq!(decode(bytes).unwrap(), "Ana Núñez\nChloé\n");
        }
    }

    #[test]
    fn damaged_utf8_is_refused_at_its_line() {
        let error = decode(["Núñez\nChlo".as_bytes(), &[0xc3]].concat()).unwrap_err();
        assert_eq!(error.line(), Some(2));
    }

    #[test]
    fn a_code_fence_is_dropped_and_a_stray_nul_refused() {
        assert_eq!(decode("```csv\nAna\n```\n").unwrap(), "\nAna\n");
        let error = decode(format!("name\nAna\0\n{}", "Ben\n".repeat(9))).unwrap_err();
        assert_eq!(error.line(), Some(2));
    }

    #[test]
    fn a_blank_file_is_called_empty() {
        let error = decode("\u{feff} \n").unwrap_err();
        assert_eq!(error.to_string(), "a.csv: the file is empty");
    }
}
