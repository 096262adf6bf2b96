//! The `HiGHS` solver.

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsSolutionStatus, HighsStatus, Model, RowProblem};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::linear::Sense;
use super::{Ending, Watch};

pub(super) const NAME: &str = "HiGHS";
/// The largest circuit.
pub(super) const LARGEST: usize = 1_000_000;

pub(super) fn solve(watch: &Watch, start: Option<Vec<bool>>) -> Ending {
    run(watch, start).unwrap_or_else(|status| Ending::Failed(format!("{status:?}")))
}

fn run(watch: &Watch, start: Option<Vec<bool>>) -> Result<Ending, HighsStatus> {
    let mut problem = RowProblem::new();
    let costs = watch.linear.costs.iter();
    let columns: Vec<_> = costs
        .map(|&cost| problem.add_integer_column(cost as f64, 0..=1))
        .collect();
    for row in &watch.linear.rows {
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
    if let Some(left) = watch.link.time_left() {
        model.set_option("time_limit", left.as_secs_f64());
    }
    if let Some(values) = start {
        let values: Vec<_> = values.into_iter().map(f64::from).collect();
        model.try_set_solution(Some(&values), None, None, None)?;
    }
    let solved = solve_watched(model, watch)?;
    match solved.status() {
        HighsModelStatus::Infeasible => return Ok(Ending::Infeasible),
        HighsModelStatus::Optimal
        | HighsModelStatus::ReachedTimeLimit
        | HighsModelStatus::ReachedInterrupt => {}
        other => return Ok(Ending::Failed(format!("{other:?}"))),
    }
    watch.report(solved.double_info_value(c"mip_dual_bound").ok());
    let values = || {
        solved
            .get_solution()
            .columns()
            .iter()
            .map(|&value| value > 0.5)
            .collect()
    };
    let has_values = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    Ok(Ending::Finished(has_values.then(values)))
}

#[expect(
    unsafe_code,
    reason = "the safe binding has no way to interrupt the solver"
)]
fn solve_watched(mut model: Model, watch: &Watch) -> Result<highs::SolvedModel, HighsStatus> {
    unsafe extern "C" fn call(
        kind: c_int,
        _message: *const c_char,
        state: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        watch: *mut c_void,
    ) {
        // SAFETY: HiGHS passes its own two structs, or null, and the pointer that it was given.
        let (state, reply, watch) =
            unsafe { (state.as_ref(), reply.as_mut(), &*watch.cast::<Watch>()) };
        let state = state.filter(|_| kind == highs_sys::kHighsCallbackMipInterrupt);
        let go_on = watch.report(state.map(|state| state.mip_dual_bound));
        if let Some(reply) = reply {
            reply.user_interrupt = c_int::from(!go_on);
        }
    }
    // SAFETY: the model is live. It calls back only while it solves, during which `watch` is
    // borrowed, and only on this thread, since it was given no other.
    unsafe {
        let data = std::ptr::from_ref(watch).cast_mut().cast();
        highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(call), data);
        highs_sys::Highs_startCallback(model.as_mut_ptr(), highs_sys::kHighsCallbackMipInterrupt);
    }
    model.try_solve()
}
