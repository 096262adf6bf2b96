#!/usr/bin/env python3
"""Scores a result against its instance, sharing no code with the solver.

usage: referee.py INSTANCE RESULT.json     (RESULT may be - for standard input)

INSTANCE is a .dzn, .msp, .ctt or .ectt file, an event from mixed.py, or a groups event from generate.py.
Prints one JSON object, with what the result says of itself under `claims`.
Exits 1 when a hard rule is broken or the result misreports itself.
"""

import json
import sys
from collections import Counter, defaultdict
from itertools import combinations, groupby, pairwise
from math import comb
from pathlib import Path
from typing import Any

from instances import read_ctt, read_dzn, read_msp

Json = dict[str, Any]
FAIRNESS = 2
DECLINED = 10


def placements(result: Json, ids: list[str], slots: int, faults: list[str]) -> dict[str, Json]:
    """The placed meetings by id, once every meeting is accounted for and no place is shared."""
    listed = [m["id"] for m in result["meetings"] + result["unplaced"]]
    if sorted(listed) != sorted(ids):
        faults.append("placed and unplaced meetings are not the instance's meetings, once each")
    placed = {m["id"]: m for m in result["meetings"]}
    faults += [f"{i}: no such slot" for i, m in placed.items() if not 1 <= m["slot"] <= slots]
    used = Counter((m["place"], m["slot"]) for m in placed.values() if m.get("place"))
    faults += [f"{place} is used {n} times in slot {slot}" for (place, slot), n in used.items() if n > 1]
    return placed


def score_brokerage(path: Path, result: Json, faults: list[str]) -> Json:
    event = read_dzn(path)
    ids = [f"m{i + 1}" for i in range(len(event.pairs))]
    placed = placements(result, ids, event.slots, faults)
    slot = {i: placed[name]["slot"] for i, name in enumerate(ids) if name in placed}
    places = {m.get("place") for m in placed.values()}
    if None in places or len(places) > event.tables:
        faults.append("a meeting has no table, or more tables are used than exist")
    for i, at in slot.items():
        if at not in event.allowed[i]:
            faults.append(f"{ids[i]} may not take slot {at}")
        faults += [f"{ids[j]} must precede {ids[i]}" for j in event.after[i] if slot.get(j, 0) >= at]
    idle = []
    for person, own in enumerate(event.meetings_of()):
        agenda = sorted(slot[i] for i in own if i in slot)
        if len(set(agenda)) < len(agenda):
            faults.append(f"participant {person + 1} is double-booked")
        idle.append(sum(b - a > 1 for a, b in pairwise(agenda)))
    fair = max(idle) - min(idle) <= FAIRNESS
    return {"cost": sum(idle), "unplaced": len(ids) - len(slot), "complete": fair and len(slot) == len(ids)}


def score_travel(path: Path, result: Json, faults: list[str]) -> Json:
    event = read_msp(path)
    ids = [f"m{i}" for i in range(len(event.distance))]
    placed = placements(result, ids, event.slots, faults)
    for agenda in event.agendas:
        for a, b in combinations([i for i in agenda if ids[i] in placed], 2):
            if abs(placed[ids[a]]["slot"] - placed[ids[b]]["slot"]) - 1 < event.distance[a][b]:
                faults.append(f"no time to travel between m{a} and m{b}")
    return {"cost": 0, "unplaced": len(ids) - len(placed), "complete": len(placed) == len(ids)}


def score_curricula(path: Path, result: Json, faults: list[str]) -> Json:
    event = read_ctt(path)
    ids = [f"{name}/{k + 1}" for name, c in event.courses.items() for k in range(c.lectures)]
    placed = placements(result, ids, event.days * event.per_day, faults)
    slots, rooms, cost = defaultdict(list), defaultdict(set), 0
    for name, meeting in placed.items():
        code = name.rpartition("/")[0]
        slots[code].append(meeting["slot"])
        rooms[code].add(meeting["place"])
        cost += max(0, event.courses[code].students - event.rooms[meeting["place"]])
        if (code, meeting["slot"]) in event.unavailable:
            faults.append(f"{name} may not take slot {meeting['slot']}")
    taught = defaultdict(list)
    for name, course in event.courses.items():
        taught[course.teacher].append(name)
        days = {(slot - 1) // event.per_day for slot in slots[name]}
        cost += 5 * max(0, course.min_days - len(days)) + max(0, len(rooms[name]) - 1)
    for who, names in [*taught.items(), *event.curricula.items()]:
        agenda = [slot for name in names for slot in slots[name]]
        if len(set(agenda)) < len(agenda):
            faults.append(f"{who} is double-booked")
    for names in event.curricula.values():
        busy = {divmod(slot - 1, event.per_day) for name in names for slot in slots[name]}
        cost += 2 * sum((d, p - 1) not in busy and (d, p + 1) not in busy for d, p in busy)
    return {"cost": cost, "unplaced": len(ids) - len(placed), "complete": len(placed) == len(ids)}


def attendees(meeting: Json, at: Json, team: dict[str, str], faults: list[str]) -> list[str]:
    """Who is said to attend, once each stands for one of the people or teams that the meeting names."""
    people: list[str] = at["people"]
    if sorted(team.get(name, name) for name in people) != sorted(meeting["people"]):
        faults.append(f"{meeting['id']} has the wrong people")
    return people


def idle_periods(person: Json, agenda: list[tuple[int, str]], event: Json, faults: list[str]) -> int:
    """`agenda` has each slot of theirs in order, with its location. Those with a gap have meetings of one slot."""
    name, per_day, gap = person["name"], event["slots"]["per_day"], person.get("gap", 0)
    if len(dict(agenda)) < len(agenda) or dict(agenda).keys() & person.get("unavailable", []):
        faults.append(f"{name} is not free")
    if len(agenda) > person.get("max_meetings", len(agenda)):
        faults.append(f"{name} has too many meetings")
    idle = 0
    for _, day in groupby(agenda, key=lambda at: (at[0] - 1) // per_day):
        row = 1
        for (a, here), (b, there) in pairwise(day):
            idle, row = idle + (b - a > 1 + gap), row + 1 if b - a == 1 else 1
            if b - a <= max(gap, here != there):
                faults.append(f"{name} has too little time between meetings")
            if row > event.get("rules", {}).get("max_in_a_row", per_day):
                faults.append(f"{name} has too many meetings in a row")
    return idle


def score_fair(event: Json, result: Json, faults: list[str]) -> Json:
    per_day, days = event["slots"]["per_day"], event["slots"]["days"]
    asked = {m["id"]: m for m in event.get("meetings", []) + event.get("requests", [])}
    places = {f"{p['name']} {i + 1}": p for p in event["places"] for i in range(p["count"])}
    team = {p["name"]: p["team"] for p in event["people"] if "team" in p}
    left_out = result["unplaced"] + result.get("declined", [])
    placed = placements(result | {"unplaced": left_out}, list(asked), days * per_day, faults)
    agendas: dict[str, list[tuple[int, str]]] = defaultdict(list)
    taken: Counter[tuple[str, int]] = Counter()
    for name, at in placed.items():
        meeting, place = asked[name], places[at["place"]]
        span = range(at["slot"], at["slot"] + meeting.get("duration", 1))
        if (span[0] - 1) // per_day != (span[-1] - 1) // per_day:
            faults.append(f"{name} is not within a day")
        for key, own in (("place_type", "type"), ("location", "location")):
            if key in meeting and meeting[key] != place[own]:
                faults.append(f"{name} is in a place of the wrong {own}")
        taken.update((at["place"], slot) for slot in range(span.start - place.get("setup", 0), span.stop))
        for person in attendees(meeting, at, team, faults):
            agendas[person] += [(slot, place.get("location")) for slot in span]
    faults += [f"{place} is used twice in slot {slot}" for (place, slot), n in taken.items() if n > 1]
    idle = sum(idle_periods(person, sorted(agendas[person["name"]]), event, faults) for person in event["people"])
    load = sum(comb(len(agendas[name]), 2) for name in team)
    declined = DECLINED * sum(m.get("value", 0) for name, m in asked.items() if name not in placed)
    unplaced = sum("value" not in m for name, m in asked.items() if name not in placed)
    idleness = idle * event.get("weights", {}).get("idle_period", 1)
    return {"cost": idleness + load + declined, "idle": idle, "unplaced": unplaced, "complete": unplaced == 0}


def score_groups(event: Json, result: Json, faults: list[str]) -> Json:
    per_day, size = event["slots"]["per_day"], event["group_size"]
    away = {p["name"]: set(p.get("unavailable", [])) for p in event["people"]}
    seated: Counter[tuple[str, int]] = Counter()
    met: set[tuple[str, str]] = set()
    for group in result["groups"]:
        slot, people = group["slot"], group["people"]
        if not 1 <= slot <= event["slots"]["days"] * per_day:
            faults.append(f"no slot {slot}")
        if not size["min"] <= len(people) <= size["max"]:
            faults.append(f"a group of {len(people)} in slot {slot}")
        faults += [f"{p} is unavailable in slot {slot}" for p in people if slot in away[p]]
        seated.update((p, (slot - 1) // per_day) for p in people)
        met.update(combinations(sorted(people), 2))
    faults += [f"{p} meets {n} times on day {day + 1}" for (p, day), n in seated.items() if n > 1]
    met -= {pair for group in event.get("met", []) for pair in combinations(sorted(group), 2)}
    totals = {"attendance": sum(seated.values()), "pairs_met": len(met)}
    faults += [f"reports a wrong {k}" for k, n in totals.items() if result["totals"][k] != n]
    return {**totals, "complete": True}


def score_generated(path: Path, result: Json, faults: list[str]) -> Json:
    event = json.loads(path.read_text())
    return (score_groups if event.get("kind") == "groups" else score_fair)(event, result, faults)


SCORERS = {".dzn": score_brokerage, ".msp": score_travel, ".ctt": score_curricula, ".ectt": score_curricula}


def judge(instance: Path, result: Json) -> Json:
    if "meetings" not in result and "groups" not in result:
        return {"complete": False, "faults": ["the result holds no schedule"]}
    faults: list[str] = []
    score = SCORERS.get(instance.suffix, score_generated)(instance, result, faults)
    if score["complete"] != (result["status"] in ("optimal", "feasible")):
        faults.append(f"status {result['status']} is wrong")
    stability = sum(result.get("costs", {}).get(term, 0) for term in ("moved", "moved_place"))
    if score["complete"] and "cost" in score and score["cost"] + stability != result["cost"]:
        faults.append(f"reports cost {result['cost']}")
    if result["status"] == "optimal" and result.get("bound") != result["cost"]:
        faults.append("claims to be optimal with no bound equal to its cost")
    return {**score, "faults": faults}


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    text = sys.stdin.read() if sys.argv[2] == "-" else Path(sys.argv[2]).read_text()
    given = json.loads(text)
    verdict = judge(Path(sys.argv[1]), given)
    claims = {key: given.get(key) for key in ("status", "cost", "bound", "search")}
    print(json.dumps(verdict | {"claims": claims}))
    sys.exit(bool(verdict["faults"]))
