//! MILP solvers that are installed as programs. The solver runs as a child process, reads the model
//! from a file, and reports its bound in its log.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::export;
use super::job::{Ending, POLL};
use super::linear::Linear;

/// The largest circuit that is given to a program.
pub(super) const LARGEST: usize = 1_000_000;
/// The share of the remaining time that a program is given. Some report their bound only when they
/// end, so they must end before the search does.
const SHARE_OF_TIME: f64 = 0.9;
/// The relative margin that is taken off a bound from a log, which may be rounded to six digits.
const ROUNDING: f64 = 1e-5;

const MODEL: &str = "model.mps";
const OPTIONS: &str = "options.txt";
const SOLUTION: &str = "solution.txt";

/// The supported programs, in order of preference.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Highs,
    Scip,
    Cbc,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Scip => "scip",
            Self::Cbc => "cbc",
        }
    }

    fn arguments(self, seconds: f64) -> Vec<String> {
        let (line, divider) = match self {
            Self::Highs => (
                format!(
                    "--options_file {OPTIONS} --time_limit {seconds} --solution_file {SOLUTION} {MODEL}"
                ),
                ' ',
            ),
            Self::Scip => (
                format!(
                    "-c,read {MODEL},-c,set limits time {seconds},-c,optimize,-c,write solution {SOLUTION},-c,quit"
                ),
                ',',
            ),
            Self::Cbc => (
                format!("{MODEL} sec {seconds} solve solution {SOLUTION}"),
                ' ',
            ),
        };
        line.split(divider).map(str::to_owned).collect()
    }

    /// The dual bound in a line of its log.
    fn bound(self, line: &str) -> Option<f64> {
        let after = |label| line.split_once(label)?.1.split_whitespace().next();
        let figure = match self {
            Self::Highs if line.starts_with("  Dual bound") => after("Dual bound"),
            // In a row of its progress table, the bound follows the percentage of the tree that is
            // explored.
            Self::Highs => after("%").filter(|_| line.split_whitespace().count() >= 12),
            Self::Scip if line.starts_with("Dual Bound") => after(":"),
            Self::Scip => line.rsplit('|').nth(3).map(str::trim),
            Self::Cbc if line.starts_with("Cbc0010I") => after("best possible"),
            Self::Cbc => after("Continuous objective value is").or(after("Lower bound:")),
        };
        // Every program prints a huge number or `inf` for an infeasible model.
        figure?.parse().ok().filter(|it: &f64| it.abs() < 1e18)
    }

    /// Parses the program's solution file, for a model with this many `variables`.
    fn ending(self, solution: &str, variables: usize) -> Ending {
        let status = solution
            .lines()
            .nth(usize::from(matches!(self, Self::Highs)));
        let status = status.unwrap_or_default().to_ascii_lowercase();
        let status = status.trim_start_matches("solution status: ");
        if status
            .trim_start_matches("integer ")
            .starts_with("infeasible")
        {
            return Ending::Infeasible;
        } else if !status.starts_with("optimal") {
            return Ending::Stopped;
        }
        let mut values = vec![false; variables];
        let value = |line: &str| {
            let mut words = line
                .split_whitespace()
                .skip_while(|it| !it.starts_with('x'));
            let variable: usize = words.next()?[1..].parse().ok()?;
            Some((variable, words.next()?.parse::<f64>().ok()? > 0.5))
        };
        let primal = solution.lines().take_while(|it| !it.starts_with("# Rows"));
        for (variable, holds) in primal.filter_map(value).filter(|it| it.0 < variables) {
            values[variable] = holds;
        }
        Ending::Optimal(values)
    }
}

pub(super) struct Program {
    kind: Kind,
    path: PathBuf,
}

/// Ends its process when it is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Killing fails only if the process has already ended.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Program {
    /// Finds the most preferred program on the path. Relative folders in the path are ignored.
    pub(super) fn find() -> Option<Self> {
        let path = env::var_os("PATH")?;
        [Kind::Highs, Kind::Scip, Kind::Cbc]
            .into_iter()
            .find_map(|kind| {
                let file = format!("{}{}", kind.name(), env::consts::EXE_SUFFIX);
                let mut paths = env::split_paths(&path).map(|folder| folder.join(&file));
                let path = paths.find(|it| it.is_absolute() && it.is_file())?;
                Some(Self { kind, path })
            })
    }

    pub(super) fn name(&self) -> &'static str {
        self.kind.name()
    }

    /// Runs the program for as long as `go_on` returns true. That is called often, with the dual
    /// bound.
    pub(super) fn solve(
        &self,
        linear: &Linear,
        time_left: Option<Duration>,
        go_on: impl FnMut(f64) -> bool,
    ) -> Ending {
        let ending =
            tempfile::tempdir().and_then(|it| self.run(it.path(), linear, time_left, go_on));
        ending.unwrap_or_else(|error| Ending::Failed(error.to_string()))
    }

    fn run(
        &self,
        folder: &Path,
        linear: &Linear,
        time_left: Option<Duration>,
        mut go_on: impl FnMut(f64) -> bool,
    ) -> io::Result<Ending> {
        let mut model = BufWriter::new(File::create(folder.join(MODEL))?);
        export::mps(linear, &mut model)?;
        model.flush()?;
        fs::write(folder.join(OPTIONS), "mip_rel_gap = 0\nthreads = 1\n")?;
        let seconds = time_left.map_or(1e7, |it| (it.as_secs_f64() * SHARE_OF_TIME).max(0.1));
        let mut command = Command::new(&self.path);
        command
            .args(self.kind.arguments(seconds))
            .current_dir(folder);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let (began, mut child) = (Instant::now(), Running(command.spawn()?));
        let (log, kind) = (child.0.stdout.take(), self.kind);
        let (bounds, reports) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let lines = log.into_iter().flat_map(|it| BufReader::new(it).lines());
            let mut found = lines.map_while(Result::ok).filter_map(|it| kind.bound(&it));
            found.try_for_each(|bound| bounds.send(bound - bound.abs() * ROUNDING))
        })?;
        loop {
            let bound = match reports.recv_timeout(POLL) {
                Ok(bound) => bound,
                Err(RecvTimeoutError::Timeout) => 0.0,
                Err(RecvTimeoutError::Disconnected) => break,
            };
            if !go_on(bound) {
                return Ok(Ending::Stopped);
            }
        }
        let status = child.0.wait()?;
        let Ok(solution) = fs::read_to_string(folder.join(SOLUTION)) else {
            return Ok(Ending::Failed(format!(
                "it wrote no solution, and ended with {status}"
            )));
        };
        Ok(match kind.ending(&solution, linear.costs.len()) {
            // CBC reports a model as infeasible if its time runs out during preprocessing.
            Ending::Infeasible if began.elapsed().as_secs_f64() >= seconds => Ending::Stopped,
            Ending::Optimal(values) => match linear.cost(&values) {
                Some(cost) => {
                    go_on(cost as f64);
                    Ending::Optimal(values)
                }
                None => Ending::Failed("its solution breaks the model".to_owned()),
            },
            other => other,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_dual_bound_is_taken_from_a_log() {
        for (kind, line, bound) in [
            (
                Kind::Highs,
                " R  0  0  0  0.00%  6.25  62  90.02%  597  4  4  1466  1.5s",
                Some(6.25),
            ),
            (
                Kind::Highs,
                "    1  0  1  100.00%  inf  inf  inf  0  0  0  12  0.0s",
                None,
            ),
            (Kind::Highs, "  Dual bound        7", Some(7.0)),
            (Kind::Highs, "  Gap               88.71% 3", None),
            (
                Kind::Scip,
                "p 0.1s| 1 | 0 | 4.000000e+00 | 3.400000e+01 | 750.00%| unknown",
                Some(4.0),
            ),
            (
                Kind::Scip,
                "Dual Bound         : +1.00000000000000e+20",
                None,
            ),
            (
                Kind::Cbc,
                "Cbc0010I After 100 nodes, 5 on tree, 12 best solution, best possible 9.5 (1 seconds)",
                Some(9.5),
            ),
            (
                Kind::Cbc,
                "Cbc0012I Integer solution of 12 found by DiveCoefficient",
                None,
            ),
        ] {
            assert_eq!(kind.bound(line), bound, "{line}");
        }
    }

    #[test]
    fn values_are_taken_only_from_an_optimum() {
        for (kind, solution) in [
            (
                Kind::Highs,
                "Model status\nOptimal\n# Columns 3\nx0 1\nx1 0\nx2 0.9999999\n# Rows 1\nx1 1",
            ),
            (
                Kind::Scip,
                "solution status: optimal solution found\nx0 1 \t(obj:5)\nx2 1 \t(obj:0)",
            ),
            (
                Kind::Cbc,
                "Optimal - objective value 5.0\n 0 x0 1 5\n 2 x2 1 0",
            ),
        ] {
            assert!(
                matches!(kind.ending(solution, 3), Ending::Optimal(it) if it == [true, false, true])
            );
            let stopped = solution.replace("ptimal", "ut of time");
            assert!(matches!(kind.ending(&stopped, 3), Ending::Stopped));
        }
    }
}
