//! Where commands put what they make: standard output, or a file.

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::failure::Failure;

/// Large enough that a big result takes few system calls.
const BUFFER: usize = 64 * 1024;

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(BUFFER, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::other(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}
