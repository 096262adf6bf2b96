//! Errors in the input. Each gives a location, a cause and, if possible, a cure: advice on how to
//! fix it.

use std::fmt;
use std::path::{Path, PathBuf};

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// An error in the input. It displays as one line with the file, the line or cell, the cause and
/// advice on fixing it, followed by any other errors in the same sheet. As a [`Diagnostic`] it also
/// shows the source line.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    file: Option<PathBuf>,
    row: Option<u32>,
    cell: Option<String>,
    cause: String,
    cure: Option<String>,
    excerpt: Option<Excerpt>,
    files: Vec<PathBuf>,
    is_unreadable: bool,
    /// Whether reading must stop here.
    is_fatal: bool,
    /// The errors that were found after this one.
    more: Vec<Error>,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            cause: cause.into(),
            ..Details::default()
        }))
    }

    /// The error for a file that the operating system could not read.
    pub(crate) fn unreadable(why: &std::io::Error) -> Self {
        let mut error = Self::new(format!("the file cannot be read: {why}"));
        error.0.is_unreadable = true;
        error
    }

    /// Marks the error as fatal, so that [`Faults`] stops collecting after it.
    pub(crate) fn fatal(mut self) -> Self {
        self.0.is_fatal = true;
        self
    }

    /// Replaces the cause, and keeps the location.
    pub(crate) fn with_cause(mut self, cause: String) -> Self {
        self.0.cause = cause;
        self
    }

    /// Sets the advice on how to fix the error: a sentence without its full stop.
    pub(crate) fn cure(mut self, cure: impl Into<String>) -> Self {
        self.0.cure = Some(cure.into());
        self
    }

    /// Adds a sentence to the cure.
    pub(crate) fn also(mut self, more: &str) -> Self {
        let cure = self.0.cure.take().map(|cure| {
            if cure.ends_with('?') {
                cure + " "
            } else {
                cure + ". "
            }
        });
        self.cure(cure.unwrap_or_default() + more)
    }

    /// Offers the nearest known name as the cure, if there is one.
    pub(crate) fn suggest(self, nearest: Option<&str>) -> Self {
        match nearest {
            Some(name) => self.cure(format!("Did you mean {}?", quote(name))),
            None => self,
        }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Sets the location to a byte offset in `text`.
    pub(crate) fn at_offset(mut self, text: &str, offset: usize) -> Self {
        let excerpt = Excerpt::around(text, text.floor_char_boundary(offset));
        self.0.row = Some(excerpt.line as u32 + 1);
        self.0.excerpt = Some(excerpt);
        self
    }

    /// Sets the location to a cell, given by its zero-based row and an address such as `B7`.
    pub(crate) fn at_cell(mut self, row: u32, address: String) -> Self {
        self.0.row = Some(row + 1);
        self.0.cell = Some(address);
        self
    }

    pub(crate) fn with_files(mut self, files: Vec<PathBuf>) -> Self {
        self.0.files = files;
        self
    }

    /// Splits this into single errors. A sheet can have several, and the other methods describe
    /// only the first.
    pub fn each(&self) -> Vec<Self> {
        self.clone().into_each().collect()
    }

    fn is_same(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        a.cell.is_some() && (&a.file, &a.cell, &a.cause) == (&b.file, &b.cell, &b.cause)
    }

    fn into_each(mut self) -> impl Iterator<Item = Self> {
        let more = std::mem::take(&mut self.0.more);
        std::iter::once(self).chain(more)
    }

    /// Whether the operating system could not read a file. Its contents may still be valid.
    pub fn is_unreadable(&self) -> bool {
        self.0.is_unreadable
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line of text or the row of a sheet, from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.row
    }

    /// The cell of a sheet, such as `B7`.
    pub fn cell(&self) -> Option<&str> {
        self.0.cell.as_deref()
    }

    /// The files that were read or looked for. A change to any of them may fix the error.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(f, "{}", file.display())?;
            match (self.cell(), self.line()) {
                (Some(cell), _) => write!(f, ", cell {cell}")?,
                (None, Some(line)) => write!(f, ", line {line}")?,
                (None, None) => {}
            }
            f.write_str(": ")?;
        }
        f.write_str(&self.0.cause)?;
        if let Some(cure) = &self.0.cure {
            write!(f, ". {cure}")?;
        }
        (self.0.more.iter()).try_for_each(|next| write!(f, " | {next}"))
    }
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.0.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::underline(self.0.excerpt.as_ref()?.word);
        Some(Box::new([label].into_iter()))
    }
}

/// Collects errors, so that one run can report all of them.
#[derive(Default)]
pub(crate) struct Faults(Vec<Error>);

impl Faults {
    /// The most errors that are reported. More are usually one mistake, repeated in every row.
    const MOST: usize = 25;

    /// Returns the value in `result`, or records its error and returns `None`. After a fatal error
    /// or too many errors, it fails with all that were recorded.
    pub(crate) fn keep<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        let error = match result {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error,
        };
        let is_fatal = error.0.is_fatal;
        for error in error.into_each() {
            // A row with several wishes is read once for each, and so repeats its errors.
            if !self.0.iter().any(|known| known.is_same(&error)) {
                self.0.push(error);
            }
        }
        if !is_fatal && self.0.len() > Self::MOST {
            self.0.truncate(Self::MOST);
            self.0.push(Error::new("there are more errors after these"));
        } else if !is_fatal {
            return Ok(None);
        }
        self.finish().map(|()| None).map_err(Error::fatal)
    }

    /// Fails with the recorded errors, sorted by row, if there are any.
    pub(crate) fn finish(&mut self) -> Result<()> {
        let mut all = std::mem::take(&mut self.0);
        let file = all.first().and_then(|first| first.0.file.clone());
        all.sort_by_key(|it| (it.0.file != file, it.0.row));
        let mut all = all.into_iter();
        all.next().map_or(Ok(()), |mut first| {
            first.0.more = all.collect();
            Err(first)
        })
    }
}

/// The part of a line around an error. Files and lines can be too long to keep whole.
#[derive(Clone, Debug)]
struct Excerpt {
    text: String,
    line: usize,
    word: SourceSpan,
}

impl Excerpt {
    /// The bytes shown on each side of the fault.
    const REACH: usize = 70;

    fn around(text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(offset);
        let line = before.matches('\n').count();
        let before = &before[before.ceil_char_boundary(offset.saturating_sub(Self::REACH))..];
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = &after[..after.floor_char_boundary(Self::REACH)];
        let after = after.lines().next().unwrap_or_default();
        let word = after.find([' ', ',', ':', ']', '}', '"']);
        let is_control = |c: char| c.is_ascii_control() && c != '\t';
        Self {
            text: format!("{before}{after} ").replace(is_control, " "),
            line,
            word: (before.len(), word.unwrap_or(after.len()).max(1)).into(),
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (text, all) = (self.text.as_bytes(), (0, self.text.len()).into());
        let contents = MietteSpanContents::new(text, all, self.line, 0, 1);
        Ok(Box::new(contents))
    }
}

/// Quotes a user's text for a message: in backticks, on one line, and shortened if it is long.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown = shortened(text, LONGEST);
    format!("`{}`", shown.replace(char::is_control, " "))
}

/// The first `bytes` of a text, followed by an ellipsis if it has more.
pub(crate) fn shortened(text: &str, bytes: usize) -> String {
    match text.floor_char_boundary(bytes) {
        end if end < text.len() => format!("{}…", &text[..end]),
        _ => text.to_owned(),
    }
}

/// Applies [`quote`] to the first few texts, and says how many more there are.
pub(crate) fn quote_all<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 20;
    let mut texts = texts.into_iter();
    let shown: Vec<_> = texts.by_ref().take(MOST).map(quote).collect();
    match texts.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
