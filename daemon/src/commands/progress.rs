//! The progress display of a search in the foreground.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use convene_heuristics::{Control, Options, Progress};
use indicatif::{ProgressBar, ProgressStyle};

use super::output;

/// How often the bar is drawn. A search that ends sooner shows none.
const FRAME: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Show {
    /// A bar, if standard error is a terminal
    Auto,
    /// A line of JSON whenever the best schedule or the bound has changed
    Json,
    /// Nothing
    None,
}

/// Draws a bar until the sender of `ended` is dropped.
pub(super) fn bar(options: &Options, control: &Control, ended: &mpsc::Receiver<()>) {
    const STEPS: u64 = 1000;
    let style = ProgressStyle::with_template("{bar:24.cyan/dim} {wide_msg}");
    let style = style.expect("the template is valid").progress_chars("━━─");
    let (bar, began) = (ProgressBar::new(STEPS).with_style(style), Instant::now());
    while ended.recv_timeout(FRAME) == Err(mpsc::RecvTimeoutError::Timeout) {
        let progress = control.progress();
        let moves: u64 = progress.efforts.iter().map(|effort| effort.moves).sum();
        let by_time = (options.deadline).map(|end| began.elapsed().div_duration_f64(end - began));
        let by_moves = options.moves.map(|most| moves as f64 / most as f64);
        let done = by_time.into_iter().chain(by_moves).fold(0.0, f64::max);
        bar.set_position((done.min(1.0) * STEPS as f64) as u64);
        bar.set_message(describe(&progress, moves));
    }
    bar.finish_and_clear();
}

fn describe(progress: &Progress, moves: u64) -> String {
    let best = match progress.best {
        None => "building a first schedule".to_owned(),
        Some(score) if score.unplaced > 0 => {
            format!(
                "best cost {}, with priority {} unplaced",
                score.cost, score.unplaced
            )
        }
        Some(score) => format!("best cost {}, bound {}", score.cost, progress.bound),
    };
    let (seconds, millions) = (progress.elapsed.as_secs_f64(), moves as f64 / 1e6);
    format!("{seconds:.1} s · {best} · {millions:.1} million moves · Ctrl-C keeps the best")
}

/// Writes a line for each change until the sender of `ended` is dropped.
pub(super) fn log(control: &Control, ended: &mpsc::Receiver<()>) {
    let (began, mut last, mut is_over) = (Instant::now(), None, false);
    while !is_over {
        // Poll often at first, when improvements come quickly.
        let pause = (began.elapsed() / 4).clamp(Duration::from_millis(1), FRAME);
        is_over = ended.recv_timeout(pause) != Err(mpsc::RecvTimeoutError::Timeout);
        let Some(best) = control.best() else { continue };
        let (score, bound) = (best.score, control.progress().bound);
        let state = (score.is_complete(), score.unplaced, score.cost, bound);
        if last.replace(state) != Some(state) {
            output::tell(serde_json::json!({
                "seconds": best.found_after.as_secs_f64(),
                "complete": score.is_complete(),
                "unplaced": score.unplaced,
                "cost": score.cost,
                "bound": bound,
            }));
        }
    }
}
