//! The `HiGHS` solver.

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsStatus, Model, RowProblem};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::job::{Ending, Job};
use super::linear::Sense;

pub(super) const NAME: &str = "HiGHS";
/// The largest circuit that is given to this solver.
pub(super) const LARGEST: usize = 1_000_000;

pub(super) fn solve(job: &Job) -> Ending {
    run(job).unwrap_or_else(|status| Ending::Failed(format!("{status:?}")))
}

fn run(job: &Job) -> Result<Ending, HighsStatus> {
    let mut problem = RowProblem::new();
    let costs = job.linear.costs.iter();
    let columns: Vec<_> = costs
        .map(|&cost| problem.add_integer_column(cost as f64, 0..=1))
        .collect();
    for row in &job.linear.rows {
        let side = row.side as f64;
        let range = match row.sense {
            Sense::AtMost => f64::NEG_INFINITY..=side,
            Sense::Exactly => side..=side,
            Sense::AtLeast => side..=f64::INFINITY,
        };
        problem.add_row(
            range,
            row.terms
                .iter()
                .map(|&(it, factor)| (columns[it], factor as f64)),
        );
    }
    let mut model = problem.try_optimise(highs::Sense::Minimise)?;
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    if let Some(left) = job.time_left {
        model.set_option("time_limit", left.as_secs_f64());
    }
    if let Some(values) = &job.start {
        let values: Vec<_> = values.iter().copied().map(f64::from).collect();
        model.try_set_solution(Some(&values), None, None, None)?;
    }
    let solved = solve_reporting(model, job)?;
    let ending = match solved.status() {
        HighsModelStatus::Optimal => Ending::Optimal(
            solved
                .get_solution()
                .columns()
                .iter()
                .map(|&it| it > 0.5)
                .collect(),
        ),
        HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => Ending::Stopped,
        HighsModelStatus::Infeasible => return Ok(Ending::Infeasible),
        other => return Ok(Ending::Failed(format!("{other:?}"))),
    };
    job.report(solved.double_info_value(c"mip_dual_bound")?);
    Ok(ending)
}

#[expect(
    unsafe_code,
    reason = "the safe binding has no way to interrupt the solver"
)]
fn solve_reporting(mut model: Model, job: &Job) -> Result<highs::SolvedModel, HighsStatus> {
    unsafe extern "C" fn report(
        _kind: c_int,
        _message: *const c_char,
        state: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        job: *mut c_void,
    ) {
        // SAFETY: `state` and `reply` are the solver's own structs or null, and `job` is the
        // pointer that was registered below.
        let (state, reply, job) = unsafe { (state.as_ref(), reply.as_mut(), &*job.cast::<Job>()) };
        if let (Some(state), Some(reply)) = (state, reply) {
            reply.user_interrupt = c_int::from(!job.report(state.mip_dual_bound));
        }
    }
    // SAFETY: the model is live, and calls back only while it solves. `job` is borrowed until then,
    // and may be shared between threads.
    unsafe {
        let data = std::ptr::from_ref(job).cast_mut().cast();
        highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(report), data);
        highs_sys::Highs_startCallback(model.as_mut_ptr(), highs_sys::kHighsCallbackMipInterrupt);
    }
    model.try_solve()
}
