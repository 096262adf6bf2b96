//! Runs a search in the foreground: it shows its progress, and Ctrl-C ends it with its best.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{process, thread};

use convene_heuristics::{Control, Options, Outcome, Problem, Prover, solve};
use jiff::SignedDuration;

use super::output;
use super::progress::{self, Show};

/// How long a search runs when no limit is given.
pub(super) const USUAL_TIME: Duration = Duration::from_secs(10);
/// The shell's status for a program that an interrupt has ended.
const INTERRUPTED: i32 = 130;

/// Reads `10s`, `500ms`, `2m`, or a number of seconds.
pub(super) fn parse_time(text: &str) -> Result<Duration, &'static str> {
    const LONGEST: Duration = Duration::from_hours(24 * 366);
    let time = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => (text.parse::<SignedDuration>().ok()).and_then(|time| time.try_into().ok()),
    };
    (time.filter(|&time| time <= LONGEST))
        .ok_or("write a time like 500ms, 10s or 2m, of a year at most")
}

/// A control that the first Ctrl-C or SIGTERM cancels. The second ends the process.
pub(super) fn interruptible() -> Arc<Control> {
    let control = Arc::new(Control::new());
    let (shared, interrupted) = (Arc::clone(&control), AtomicBool::new(false));
    let handled = ctrlc::set_handler(move || {
        if interrupted.swap(true, Ordering::Relaxed) {
            process::exit(INTERRUPTED);
        }
        shared.cancel();
    });
    if let Err(error) = handled {
        output::tell(format_args!(
            "note: Ctrl-C will end the search without a result: {error}"
        ));
    }
    control
}

pub(super) fn run(
    problem: &Problem,
    options: &Options,
    control: &Control,
    provers: &[Box<dyn Prover + Send>],
    show: Show,
) -> Outcome {
    let provers: Vec<&dyn Prover> = provers.iter().map(|prover| &**prover as _).collect();
    let outcome = thread::scope(|scope| {
        // Dropping the sender wakes the progress thread at once, so the command exits without
        // delay.
        let (_searching, ended) = mpsc::channel();
        if show == Show::Json {
            scope.spawn(move || progress::log(control, &ended));
        } else if show == Show::Auto && io::stderr().is_terminal() {
            scope.spawn(move || progress::bar(options, control, &ended));
        }
        solve(problem, options, control, &provers)
    });
    for note in &outcome.notes {
        output::tell(format_args!("note: {note}"));
    }
    for fault in &outcome.faults {
        output::tell(format_args!("internal fault: {fault}"));
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_has_a_unit_or_is_in_seconds() {
        for (text, millis) in [("500ms", 500), ("1.5s", 1500), ("2m", 120_000), ("3", 3000)] {
            assert_eq!(parse_time(text), Ok(Duration::from_millis(millis)));
        }
        for text in ["-1s", "-1", "soon", "inf", "NaN", "1e18", ""] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }
}
