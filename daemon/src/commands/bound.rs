//! `bound`: how good can any schedule be?

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::FalseyValueParser;
use convene_exact::Export;
use convene_formats::write_json;
use convene_heuristics::{Control, Link, Options, Problem, Prover, RuleSet};
use serde::Serialize;

use super::input::InputArgs;
use super::progress::Show;
use super::{output, search};
use crate::failure::Failure;
use crate::provers::Method;

#[derive(Args)]
pub(crate) struct BoundArgs {
    #[command(flatten)]
    input: InputArgs,
    /// What proves the bound
    #[arg(
        long,
        env = "CONVENE_METHOD",
        default_value = "auto",
        ignore_case = true
    )]
    method: Method,
    /// Stop after this long, reading included [default: 10s]
    #[arg(long, env = "CONVENE_TIME", value_parser = search::parse_time)]
    time: Option<Duration>,
    /// How many threads work [default: one for each core]
    #[arg(long, env = "CONVENE_THREADS", value_name = "N", value_parser = crate::threads::parser())]
    threads: Option<usize>,
    /// Print the bound as JSON
    #[arg(long, env = "CONVENE_JSON", value_parser = FalseyValueParser::new())]
    json: bool,
    /// Write the MILP to a .mps or .lp file, and do no more unless --time or --json is given
    #[arg(long, env = "CONVENE_EXPORT", value_name = "FILE")]
    export: Option<PathBuf>,
}

#[derive(Serialize)]
struct Proof {
    status: Standing,
    bound: u64,
    method: Method,
    seconds: f64,
    /// The cost of the best complete schedule that the search found.
    cost: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    why: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Standing {
    Optimal,
    Bounded,
    Infeasible,
}

pub(crate) fn run(args: &BoundArgs) -> Result<ExitCode, Failure> {
    let began = Instant::now();
    let planning = args.input.read()?.planning;
    if let Some(path) = &args.export {
        export(planning.problem(), path)?;
        if args.time.is_none() && !args.json {
            return Ok(ExitCode::SUCCESS);
        }
    }
    let method = match (args.method, planning.problem()) {
        (Method::Auto, Problem::Meetings(_)) => Method::Sat,
        (Method::Auto, Problem::Groups(_)) => Method::Milp,
        (method, _) => method,
    };
    let mut options = Options::default();
    options.threads = args.threads.unwrap_or(0);
    options.deadline = Some(began + args.time.unwrap_or(search::USUAL_TIME));
    let control = search::interruptible();
    let prover = Conclusive {
        prover: method.prover(),
        control: Arc::clone(&control),
    };
    let outcome = search::run(
        planning.problem(),
        &options,
        &control,
        &[Box::new(prover)],
        Show::Auto,
    );

    let score = outcome.best.score;
    let cost = score.is_complete().then_some(score.cost);
    let proof = Proof {
        status: match (cost, &outcome.infeasible) {
            (Some(cost), _) if cost == outcome.bound => Standing::Optimal,
            (None, Some(_)) => Standing::Infeasible,
            _ => Standing::Bounded,
        },
        bound: outcome.bound,
        method,
        seconds: began.elapsed().as_secs_f64(),
        cost,
        why: planning.why(outcome.infeasible.as_deref().unwrap_or_default()),
    };
    output::print(|out| {
        if args.json {
            write_json(&proof, out)
        } else {
            writeln!(out, "{}", proof.in_words())
        }
    })?;
    Ok(output::status(proof.status != Standing::Infeasible))
}

/// A prover that cancels the search once infeasibility is proved, because `bound` needs no
/// schedule.
struct Conclusive {
    prover: Option<Box<dyn Prover + Send>>,
    control: Arc<Control>,
}

impl Prover for Conclusive {
    fn name(&self) -> &'static str {
        self.prover.as_ref().map_or("counting", |it| it.name())
    }

    fn rule_set(&self) -> RuleSet {
        self.prover
            .as_ref()
            .map_or(RuleSet::LATEST, |it| it.rule_set())
    }

    fn run(&self, problem: &Problem, link: &dyn Link) {
        if let Some(prover) = &self.prover {
            prover.run(problem, link);
        }
        if self.control.infeasible().is_some() {
            self.control.cancel();
        }
    }
}

fn export(problem: &Problem, path: &Path) -> Result<(), Failure> {
    let refuse = |cause| Failure::usage(format_args!("{}: {cause}", path.display()));
    let is = |format| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case(format))
    };
    if !is("mps") && !is("lp") {
        return Err(refuse(
            "a model is written as .mps or .lp. Name such a file",
        ));
    }
    output::check_destination(path, &[])?;
    let model = Export::new(problem)
        .ok_or_else(|| refuse("the MILP of this event would be too large to build"))?;
    output::save(path, |out| {
        if is("lp") {
            model.write_lp(out)
        } else {
            model.write_mps(out)
        }
    })
}

impl Proof {
    fn in_words(&self) -> String {
        let bound = self.bound;
        match (self.status, self.cost) {
            (Standing::Optimal, _) => format!("Optimal: the least possible cost is {bound}."),
            (Standing::Bounded, Some(cost)) => {
                format!("Bounded: the least possible cost is from {bound} to {cost}.")
            }
            (Standing::Bounded, None) => {
                format!("Bounded: a complete schedule, if there is one, costs at least {bound}.")
            }
            (Standing::Infeasible, _) => {
                let facts = self.why.iter().map(|it| it.replace(char::is_control, " "));
                let facts: Vec<_> = facts.collect();
                format!(
                    "Infeasible: these cannot all hold.\n  - {}",
                    facts.join("\n  - ")
                )
            }
        }
    }
}
