"""Runs one solver on one case, and has its result judged.

Large results are parsed in child processes only. Linux counts a parent's peak memory as its child's too,
so this process must stay small.
"""

import hashlib
import json
import os
import subprocess
import sys
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from suites import HERE, Case

PEERS = ("cpsat", "maxsat")
VARIANTS = {
    "convene": [],
    "baseline": [],
    "local": ["--bound", "counting"],
    "anneal": ["--algorithm", "anneal"],
    "tabu": ["--algorithm", "tabu"],
    "milp": ["--bound", "milp"],
}
Json = dict[str, Any]


@dataclass
class Run:
    solver: str
    seed: int
    limit: float
    status: str
    #: The case's measure as the referee counts it, if the schedule can be compared by it.
    value: int | None
    bound: int | None
    #: For convene, the whole process. For a peer, solving alone, without building its model.
    seconds: float
    #: When it had its best, by the same clock.
    seconds_to_best: float | None
    megabytes: float
    faults: list[str]
    #: Each improvement as (seconds, value).
    trace: list[tuple[float, int]] = field(default_factory=list)


def timed(command: list[object], result: Path) -> tuple[int, float, float, str]:
    """Exit status, seconds, peak megabytes and standard error of a command that prints `result`."""
    log = result.with_suffix(".log")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("CONVENE_")}
    with result.open("wb") as out, log.open("wb") as err:
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in command], stdout=out, stderr=err, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    unit = 1 if sys.platform == "darwin" else 1024
    return child.returncode, seconds, usage.ru_maxrss * unit / 1e6, log.read_text()


def referee(case: Case, result: Path) -> Json:
    command = [sys.executable, HERE / "referee.py", case.original or case.event, result]
    judged = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if not judged.stdout:
        sys.exit(f"the referee could not read {result}:\n{judged.stderr}")
    verdict: Json = json.loads(judged.stdout)
    return verdict


def check(binary: Path, case: Case, result: Path) -> Json:
    """`convene check`, in the referee's terms."""
    judged = subprocess.run([binary, "check", case.event, result, "--json"], capture_output=True, check=False)
    audit, claims = json.loads(judged.stdout), json.loads(result.read_text())
    return {"complete": audit["complete"], "faults": audit["faults"], "claims": claims}


def value_of(case: Case, verdict: Json) -> int | None:
    if case.measure == "cost":
        # The referee has checked this against its own count, which leaves out moves.
        return int(verdict["claims"]["cost"]) if verdict["complete"] else None
    return None if case.measure == "idle" and not verdict["complete"] else verdict.get(case.measure)


def contradictions(case: Case, run: Run) -> list[str]:
    """What a run claims against the known answer."""
    found = []
    feasible = case.optimum == 0 if case.measure == "unplaced" else case.optimum is not None
    if feasible and run.status == "infeasible":
        found.append("claims that a feasible event is infeasible")
    if case.infeasible and run.value is not None:
        found.append("has a complete schedule of an infeasible event")
    if case.measure == "cost" and case.optimum is not None:
        if (run.bound or 0) > case.optimum:
            found.append(f"claims a bound of {run.bound}, above the optimum")
        if run.value is not None and run.value < case.optimum:
            found.append(f"costs {run.value}, below the optimum")
    return found


def run_convene(binary: Path, solver: str, case: Case, seed: int, work: Path) -> Run:
    variant, _, threads = solver.partition("@")
    command: list[object] = [binary, "solve", case.event, "--json", "--progress", "json", *VARIANTS[variant]]
    command += ["--time", case.seconds, "--seed", seed, "--threads", threads or 2]
    command += ["--target", case.target] if case.target is not None else []
    command += ["--from", case.previous] if case.previous else []
    result = work / "result.json"
    status, seconds, megabytes, log = timed(command, result)
    if status not in (0, 3):
        return Run(solver, seed, case.seconds, "failed", None, None, seconds, None, megabytes, [log.strip()])

    verdict = referee(case, result) if case.refereed else check(binary, case, result)
    claims, value = verdict["claims"], value_of(case, verdict)
    faults = verdict["faults"] + [line for line in log.splitlines() if line.startswith("internal fault")]
    # Starting, reading and writing all count against convene.
    overhead = seconds - claims["search"]["seconds"]
    best = seconds if case.target is not None else overhead + claims["search"]["seconds_to_best"]
    run = Run(solver, seed, case.seconds, claims["status"], value, claims["bound"], seconds, best, megabytes, faults)
    steps = [json.loads(line) for line in log.splitlines() if line.startswith("{")]
    if case.measure == "unplaced":
        run.trace = [(overhead + step["seconds"], step["unplaced"]) for step in steps]
    elif value is not None and case.measure != "idle":
        # A groups event's cost is what its measure falls short of a constant.
        sign = 1 if case.measure == "cost" else -1
        complete = (step for step in steps if step["complete"])
        run.trace = [(overhead + s["seconds"], value + sign * (s["cost"] - claims["cost"])) for s in complete]
    run.faults += contradictions(case, run)
    return run


def run_peer(peer: str, case: Case, work: Path) -> Run:
    """A peer runs once for each event and limit: its result is kept in `work`."""
    limit = case.peers[peer]
    inputs = [case.event, *([case.previous] if case.previous else [])]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()[:16]
    cached = work / "peers" / f"{case.event.stem}-{peer}-{limit:g}s-{digest}.json"
    if cached.exists():
        return Run(**json.loads(cached.read_text()))

    result = work / "result.json"
    status, _, megabytes, log = timed([sys.executable, HERE / "peers.py", peer, inputs[0], limit, *inputs[1:]], result)
    if status != 0:
        sys.exit(f"{peer} failed on {case.name}:\n{log}")
    verdict = referee(case, result)
    claims, search = verdict["claims"], verdict["claims"]["search"]
    value = value_of(case, verdict)
    faults = [] if claims["status"] in ("unknown", "infeasible") else verdict["faults"]
    best = search.get("seconds_to_best")
    run = Run(peer, 0, limit, claims["status"], value, claims["bound"], search["seconds"], best, megabytes, faults)
    if value is not None:
        run.trace = [(seconds, abs(objective)) for seconds, objective in search.get("trace", [(best, value)])]
    run.faults += contradictions(case, run)
    cached.parent.mkdir(parents=True, exist_ok=True)
    cached.write_text(json.dumps(asdict(run)))
    return run
