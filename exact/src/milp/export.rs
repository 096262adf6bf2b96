//! The MILP as a file for any other solver.

use std::io::{self, Write};

use convene_heuristics::Problem;

use super::linear::{Linear, Sense};
use crate::model::{Allowance, Model};

/// The largest circuit that is exported. This limits the memory to about a gigabyte.
const LARGEST: usize = 3_000_000;

/// The MILP of an event. Its optimum is the least cost of a complete schedule.
pub struct Export(Linear);

impl Export {
    /// Builds it, or gives `None` if it would be too large.
    pub fn new(problem: &Problem) -> Option<Self> {
        let model = Model::new(
            problem,
            Allowance {
                size: LARGEST,
                keep_going: &|| true,
            },
        )
        .ok()?;
        model
            .has_every_cost
            .then(|| Self(Linear::new(&model.circuit)))
    }

    /// Writes it as MPS, in columns that both fixed-format and free-format readers accept.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` does.
    pub fn write_mps(&self, mut out: impl Write) -> io::Result<()> {
        mps(&self.0, &mut out)
    }

    /// Writes it in the LP format of CPLEX.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` does.
    pub fn write_lp(&self, mut out: impl Write) -> io::Result<()> {
        lp(&self.0, &mut out)
    }
}

pub(super) fn mps(linear: &Linear, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "NAME          convene\nROWS\n N  cost")?;
    let mut columns = vec![Vec::new(); linear.costs.len()];
    for (index, row) in linear.rows.iter().enumerate() {
        let sense = match row.sense {
            Sense::AtMost => 'L',
            Sense::Exactly => 'E',
            Sense::AtLeast => 'G',
        };
        writeln!(out, " {sense}  r{index}")?;
        for &(variable, factor) in &row.terms {
            columns[variable].push((index, factor));
        }
    }
    writeln!(out, "COLUMNS")?;
    for (variable, (column, cost)) in columns.iter().zip(&linear.costs).enumerate() {
        writeln!(out, "    x{variable:<8} cost      {cost}")?;
        for (row, factor) in column {
            writeln!(out, "    x{variable:<8} r{row:<8} {factor}")?;
        }
    }
    writeln!(out, "RHS")?;
    for (index, row) in linear.rows.iter().enumerate().filter(|it| it.1.side != 0) {
        writeln!(out, "    side      r{index:<8} {}", row.side)?;
    }
    writeln!(out, "BOUNDS")?;
    for variable in 0..columns.len() {
        writeln!(out, " BV bound     x{variable}")?;
    }
    writeln!(out, "ENDATA")
}

fn lp(linear: &Linear, out: &mut impl Write) -> io::Result<()> {
    write!(out, "Minimize\n cost:")?;
    sum(linear.costs.iter().copied().enumerate(), out)?;
    writeln!(out, "\nSubject To")?;
    for (index, row) in linear.rows.iter().enumerate() {
        write!(out, " r{index}:")?;
        sum(row.terms.iter().copied(), out)?;
        let sense = match row.sense {
            Sense::AtMost => "<=",
            Sense::Exactly => "=",
            Sense::AtLeast => ">=",
        };
        writeln!(out, " {sense} {}", row.side)?;
    }
    writeln!(out, "Binaries")?;
    (0..linear.costs.len()).try_for_each(|variable| writeln!(out, " x{variable}"))?;
    writeln!(out, "End")
}

/// Writes a sum over several lines, because readers limit the length of a line.
fn sum(terms: impl Iterator<Item = (usize, i64)>, out: &mut impl Write) -> io::Result<()> {
    for (position, (variable, factor)) in terms.enumerate() {
        let gap = if position % 8 == 7 { "\n  " } else { " " };
        let sign = if factor < 0 { '-' } else { '+' };
        write!(out, "{gap}{sign} {} x{variable}", factor.abs())?;
    }
    Ok(())
}
