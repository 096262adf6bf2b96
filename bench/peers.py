#!/usr/bin/env python3
"""Exact solvers that a user would pick instead, printing results that referee.py can score.

usage: peers.py cpsat|maxsat INSTANCE SECONDS [PREVIOUS.json]     (pip install ortools python-sat)

cpsat:  OR-Tools CP-SAT, 8 workers, on a .dzn, a .msp, or a generated event of groups or requests.
maxsat: RC2 over CaDiCaL on a .dzn, with the two implied constraints of Bofill et al. (JAIR 2022).
With PREVIOUS.json, cpsat repairs that schedule of a .dzn: each meeting that changes slot costs 5.
`search.seconds` counts solving only, not building the model in Python.
"""

import json
import math
import multiprocessing
import sys
import time
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from typing import Any

from instances import Brokerage, read_dzn, read_msp
from referee import DECLINED, FAIRNESS

Json = dict[str, Any]
MOVED = 5


def brokerage_rows(slots: list[int]) -> Json:
    used: dict[int, int] = {}
    rows = []
    for i, slot in enumerate(slots):
        used[slot] = used.get(slot, 0) + 1
        rows.append({"id": f"m{i + 1}", "slot": slot, "place": f"Table {used[slot]}"})
    return {"meetings": rows, "unplaced": []}


def run_cpsat(model: Any, seconds: float, extract: Any) -> Json:
    from ortools.sat.python import cp_model

    class Clock(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trace.append((self.wall_time, round(self.objective_value)))

    trace: list[tuple[float, int]] = []
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # Below 8 workers CP-SAT drops its core-based and neighbourhood searches.
    solver.parameters.num_workers = 8
    status = solver.status_name(solver.solve(model, Clock())).lower()
    search = {"seconds": solver.wall_time, "seconds_to_best": trace[-1][0] if trace else None, "trace": trace}
    result: Json = {"status": status, "search": search}
    if status in ("optimal", "feasible"):
        result |= {"cost": round(solver.objective_value), "bound": round(solver.best_objective_bound)}
        result |= extract(solver.value)
    return result


def agenda(model: Any, meetings: list[dict[int, Any]], day: range) -> tuple[dict[int, Any], Any]:
    """Whether someone with these meetings, by slot, uses each slot, and their idle periods."""
    used = {t: model.new_bool_var("") for t in day}
    ends, begun = [], used[1]
    for t in day:
        model.add(sum(row[t] for row in meetings if t in row) == used[t])
        if t > 1:
            end, now = model.new_bool_var(""), model.new_bool_var("")
            model.add_min_equality(end, [begun, 1 - used[t - 1], used[t]])
            model.add_max_equality(now, [begun, used[t]])
            ends.append(end)
            begun = now
    return used, sum(ends)


def cpsat_requests(event: Json, seconds: float) -> Json:
    from ortools.sat.python import cp_model

    model, day, requests = cp_model.CpModel(), range(1, event["slots"]["per_day"] + 1), event["requests"]
    at = [{t: model.new_bool_var("") for t in day} for _ in requests]
    granted = [model.new_bool_var("") for _ in requests]
    own = defaultdict(list)
    for request, row, is_granted in zip(requests, at, granted):
        model.add_exactly_one([*row.values(), ~is_granted])
        for name in request["people"]:
            own[name].append((row, is_granted))
    idle = []
    for person in event["people"]:
        idle.append(agenda(model, [row for row, _ in own[person["name"]]], day)[1])
        model.add(sum(x for _, x in own[person["name"]]) <= person.get("max_meetings", len(day)))
    for t in day:
        model.add(sum(row[t] for row in at) <= event["places"][0]["count"])
    model.minimize(sum(idle) + DECLINED * sum(r["value"] * (1 - x) for r, x in zip(requests, granted)))

    def extract(value: Any) -> Json:
        held = [(r, t) for r, row in zip(requests, at) for t, x in row.items() if value(x)]
        rows = brokerage_rows([t for _, t in held])
        rows["meetings"] = [row | request for row, (request, _) in zip(rows["meetings"], held)]
        return rows | {"declined": [r for r, x in zip(requests, granted) if not value(x)]}

    return run_cpsat(model, seconds, extract)


def cpsat_brokerage(event: Brokerage, seconds: float, previous: Json | None = None) -> Json:
    from ortools.sat.python import cp_model

    model, day = cp_model.CpModel(), range(1, event.slots + 1)
    at = [{t: model.new_bool_var("") for t in allowed} for allowed in event.allowed]
    when = [sum(t * x for t, x in row.items()) for row in at]
    for i, row in enumerate(at):
        model.add_exactly_one(row.values())
        for j in event.after[i]:
            model.add(when[j] < when[i])
    idle, agendas = [], []
    for own in event.meetings_of():
        used, periods = agenda(model, [at[i] for i in own], day)
        model.add(sum(used.values()) == len(own))
        agendas.append(used)
        idle.append(periods)
    for t in day:
        model.add(sum(row[t] for row in at if t in row) <= event.tables)
        model.add(sum(used[t] for used in agendas) <= 2 * event.tables)
    fewest = model.new_int_var(0, event.slots, "")
    for count in idle:
        model.add_linear_constraint(count - fewest, 0, FAIRNESS)
    kept = [at[int(m["id"][1:]) - 1].get(m["slot"], 0) for m in (previous["meetings"] if previous else [])]
    moved = MOVED * (len(kept) - sum(kept))
    model.minimize(sum(idle) + moved)

    def extract(value: Any) -> Json:
        return brokerage_rows([value(w) for w in when]) | {"costs": {"moved": value(moved)}}

    return run_cpsat(model, seconds, extract)


def cpsat_travel(path: Path, seconds: float) -> Json:
    """Its `cost` is the fewest meetings that must stay unplaced."""
    from ortools.sat.python import cp_model

    event, model = read_msp(path), cp_model.CpModel()
    day = range(event.slots)
    at = [[model.new_bool_var("") for _ in day] for _ in event.distance]
    for row in at:
        model.add_at_most_one(row)
    for a, b in {pair for agenda in event.agendas for pair in combinations(sorted(agenda), 2)}:
        gap = event.distance[a][b]
        for t in day:
            model.add_at_most_one([at[a][t], *at[b][max(0, t - gap) : t + gap + 1]])
    for agenda in event.agendas:
        width = 1 + min(event.distance[a][b] for a, b in combinations(agenda, 2))
        for t in day:
            model.add_at_most_one(x for i in agenda for x in at[i][t : t + width])
    model.minimize(len(at) - sum(map(sum, at)))

    def extract(value: Any) -> Json:
        slots = [sum((t + 1) * value(x) for t, x in enumerate(row)) for row in at]
        return {
            "meetings": [{"id": f"m{i}", "slot": s} for i, s in enumerate(slots) if s],
            "unplaced": [{"id": f"m{i}"} for i, s in enumerate(slots) if not s],
        } | ({} if all(slots) else {"status": "partial"})

    return run_cpsat(model, seconds, extract)


def cpsat_groups(event: Json, seconds: float) -> Json:
    """A seat variable for each person and table, without those that availability rules out."""
    from ortools.sat.python import cp_model

    model, size = cp_model.CpModel(), event["group_size"]
    per_day = event["slots"]["per_day"]
    sizes = cp_model.Domain.from_values([0, *range(size["min"], size["max"] + 1)])
    tables = []
    daily: dict[tuple[str, int], list[Any]] = {}
    together: dict[tuple[str, str], list[Any]] = {}
    for slot in range(1, event["slots"]["days"] * per_day + 1):
        free = sorted(p["name"] for p in event["people"] if slot not in p.get("unavailable", []))
        for _ in range(math.floor(len(free) / size["min"])):
            seat = {p: model.new_bool_var("") for p in free}
            model.add_linear_expression_in_domain(sum(seat.values()), sizes)
            tables.append((slot, seat))
            for p in free:
                daily.setdefault((p, (slot - 1) // per_day), []).append(seat[p])
            for a, b in combinations(free, 2) if event["objective"] == "pairs" else ():
                both = model.new_bool_var("")
                model.add_bool_and(seat[a], seat[b]).only_enforce_if(both)
                together.setdefault((a, b), []).append(both)
    for seats in daily.values():
        model.add_at_most_one(seats)
    met: list[Any] = [model.new_bool_var("") for _ in together]
    for flag, chances in zip(met, together.values()):
        model.add_bool_or(chances).only_enforce_if(flag)
    model.minimize(-sum(met or [x for seats in daily.values() for x in seats]))

    def extract(value: Any) -> Json:
        rows: list[Json] = [{"slot": slot, "people": [p for p, x in seat.items() if value(x)]} for slot, seat in tables]
        rows = [row for row in rows if row["people"]]
        pairs = {pair for row in rows for pair in combinations(row["people"], 2)}
        return {"groups": rows, "totals": {"attendance": sum(len(r["people"]) for r in rows), "pairs_met": len(pairs)}}

    return run_cpsat(model, seconds, extract)


def maxsat_brokerage(event: Brokerage) -> Json:
    """Caps everyone at FAIRNESS idle periods: exact whenever someone has none."""
    from pysat.card import CardEnc, EncType
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF, IDPool

    pool, formula, day = IDPool(), WCNF(), range(1, event.slots + 1)

    def count(rule: Any, literals: list[int], bound: int) -> None:
        formula.extend(rule(literals, bound, vpool=pool, encoding=EncType.cardnetwrk).clauses)

    at = [{t: pool.id(("at", i, t)) for t in allowed} for i, allowed in enumerate(event.allowed)]
    for i, row in enumerate(at):
        formula.append(list(row.values()))
        formula.extend([-a, -b] for a, b in combinations(row.values(), 2))
        formula.extend([-row[t], -at[j][u]] for j in event.after[i] for t in row for u in at[j] if u >= t)
    for p, own in enumerate(event.meetings_of()):
        used, begun, end = ({t: pool.id((name, p, t)) for t in day} for name in ("used", "begun", "end"))
        for t in day:
            here = [at[i][t] for i in own if t in at[i]]
            formula.extend([-a, -b] for a, b in combinations(here, 2))
            formula.extend([[-used[t], *here], [-used[t], begun[t]], *([-x, used[t]] for x in here)])
            if t > 1:
                formula.extend([[-begun[t - 1], begun[t]], [-begun[t - 1], used[t - 1], -used[t], end[t]]])
                formula.append([-end[t]], weight=1)
        count(CardEnc.equals, list(used.values()), len(own))
        count(CardEnc.atmost, list(end.values())[1:], FAIRNESS)
    for t in day:
        count(CardEnc.atmost, [row[t] for row in at if t in row], event.tables)
        count(CardEnc.atmost, [pool.id(("used", p, t)) for p in range(event.participants)], 2 * event.tables)
    solver = RC2(formula, solver="cd195")
    start = time.perf_counter()
    found = solver.compute()
    took = time.perf_counter() - start
    search = {"search": {"seconds": took, "seconds_to_best": took}}
    if found is None:
        return {"status": "infeasible"} | search
    true = set(found)
    slots = [next(t for t, x in row.items() if x in true) for row in at]
    return {"status": "optimal", "cost": solver.cost, "bound": solver.cost} | brokerage_rows(slots) | search


def solve(peer: str, path: Path, seconds: float, previous: Json | None = None) -> Json:
    if peer == "maxsat":
        # CaDiCaL cannot be interrupted from Python, so it runs in a process that can be ended.
        with multiprocessing.Pool(1) as pool:
            try:
                return pool.apply_async(maxsat_brokerage, [read_dzn(path)]).get(seconds)
            except multiprocessing.TimeoutError:
                return {"status": "unknown", "search": {"seconds": seconds}}
    if path.suffix == ".dzn":
        return cpsat_brokerage(read_dzn(path), seconds, previous)
    if path.suffix == ".msp":
        return cpsat_travel(path, seconds)
    event = json.loads(path.read_text())
    return (cpsat_requests if "requests" in event else cpsat_groups)(event, seconds)


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5) or sys.argv[1] not in ("cpsat", "maxsat"):
        sys.exit(__doc__)
    before = json.loads(Path(sys.argv[4]).read_text()) if len(sys.argv) == 5 else None
    print(json.dumps(solve(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]), before)))
