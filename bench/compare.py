#!/usr/bin/env python3
"""Runs convene and its peers one after the other, has every result refereed, and writes a table
and a plot of cost against time for each suite. Exits 1 if the referee finds a fault."""

import argparse
import json
import os
import platform
import re
import sys
from dataclasses import asdict, replace
from pathlib import Path

from runs import PEERS, VARIANTS, run_convene, run_peer
from suites import HERE, SUITES, Case, Setting
from tables import Contest, details, summary


def solver_name(text: str) -> str:
    if text not in PEERS and not re.fullmatch(rf"({'|'.join(VARIANTS)})(@[1-9]\d*)?", text):
        raise argparse.ArgumentTypeError(f"choose from {', '.join([*VARIANTS, *PEERS])}")
    return text


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="suites:\n" + "\n".join(f"  {name:15} {cases.__doc__}" for name, cases in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, target = parser.add_argument, HERE.parent / "target"
    add("data", type=Path, help="the folder that holds b2b/, courses/ and travel/")
    add("--suites", nargs="+", choices=[*SUITES, "all"], default=["originals"], metavar="SUITE", help="or all")
    add(
        "--solvers",
        nargs="+",
        type=solver_name,
        default=["convene", *PEERS],
        metavar="SOLVER",
        help=f"{', '.join([*VARIANTS, *PEERS])}; convene@1 has one thread in place of two",
    )
    add("--seeds", nargs="+", type=int, default=[1, 2, 3, 4, 5], metavar="SEED")
    add("--only", type=re.compile, default="", metavar="REGEX", help="the cases whose names match")
    add("--seconds", type=float, help="convene's limit, in place of each case's own")
    add("--peer-seconds", type=float, help="the peers' limit, likewise")
    add("--binary", type=Path, default=target / "release/convene")
    add("--baseline", type=Path, metavar="BINARY", help="another build, for the solver `baseline`")
    add("--out", type=Path, default=target / "bench", help="for tables, plots, events and the peers' results")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    if not options.binary.is_file():
        parser.error(f"{options.binary} is missing: run `cargo build --release`")
    if not options.baseline and any(solver.startswith("baseline") for solver in options.solvers):
        parser.error("the solver `baseline` needs --baseline")
    return options


def contest(case: Case, options: argparse.Namespace) -> Contest:
    if options.seconds is not None:
        case = replace(case, seconds=options.seconds)
    if options.peer_seconds is not None:
        case = replace(case, peers=dict.fromkeys(case.peers, options.peer_seconds))
    runs = []
    for solver in options.solvers:
        if solver in case.peers:
            runs.append(run_peer(solver, case, options.out))
        elif solver not in PEERS:
            binary = options.baseline if solver.startswith("baseline") else options.binary
            runs += [run_convene(binary, solver, case, seed, options.out) for seed in options.seeds]
    outcomes = (f"{run.solver} {run.status} {run.value} in {run.seconds:.3f} s" for run in runs)
    print(f"{case.name}: {'; '.join(outcomes)}", file=sys.stderr)
    return Contest(case, runs)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    return f"{models[0] if models else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"


def write_up(name: str, contests: list[Contest], options: argparse.Namespace) -> list[str]:
    """Writes a suite's table and its runs, and gives its faults."""
    faults = [
        f"{it.case.name}, {run.solver}, seed {run.seed}: {fault}"
        for it in contests
        for run in it.runs
        for fault in run.faults
    ]
    method = f"{SUITES[name].__doc__} Seeds {', '.join(map(str, options.seeds))}, on {hardware()}.\n"
    parts = [f"# {name}\n", method, summary(contests, options.solvers), details(contests, options.solvers)]
    text = "\n".join([*parts, "".join(f"- FAULT: {fault}\n" for fault in faults)])
    print(text, flush=True)
    (options.out / f"{name}.md").write_text(text)
    runs = [{"case": it.case.name} | asdict(run) for it in contests for run in it.runs]
    (options.out / f"{name}.json").write_text(json.dumps(runs))
    return faults


def main() -> int:
    options = arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    setting = Setting(options.data, options.binary.resolve(), options.out / "events")
    results, faults = {}, []
    for name in SUITES if "all" in options.suites else options.suites:
        try:
            contests = [contest(case, options) for case in SUITES[name](setting) if options.only.search(case.name)]
        except FileNotFoundError as missing:
            sys.exit(f"the suite {name} needs {missing.filename}")
        if contests := [it for it in contests if it.runs]:
            results[name] = contests
            faults += write_up(name, contests, options)
    if not results:
        sys.exit("no case matches, or none has these solvers")

    # Only now, because its memory would count as that of each later run.
    from plot import draw

    for name, contests in results.items():
        draw(contests, options.solvers, options.out / name)
    print(f"Tables and plots are in {options.out}.", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
