#!/usr/bin/env python3
"""Writes a trade fair as organisers have them to standard output.

usage: mixed.py PEOPLE SEED [FEATURE...] > event.yaml

It is built around a hidden schedule with no idle period, so its optimum is 0 with any of these features:
  one-trio  a single meeting of three        trios  3% of the meetings have three people
  long      3% last two slots                rooms  5% need one of a few private rooms
  days      4 days of 36 slots, not 1 of 32  halls  two halls, a slot of travel apart
  limit     at most 12 slots in a row        all    every one of them
Or with one of these, where it is 0 for everything but load:
  gap       a third of the people need a slot between meetings
  all-gap   everyone does, on a day of 64 slots
  setup     a table stands empty for a slot between meetings
  teams     a third of the companies have two delegates, of whom either will do
"""

import json
import random
import sys
from collections import Counter, defaultdict
from typing import Any

Json = dict[str, Any]
FEATURES = ("one-trio", "trios", "long", "rooms", "days", "halls", "limit")
RULES = ("gap", "all-gap", "setup", "teams")
Hidden = tuple[list[int], int, int]


def has_gap(person: int, has: set[str]) -> bool:
    return "all-gap" in has or ("gap" in has and person % 3 == 0)


def hidden_day(people: list[int], slots: int, has: set[str], rng: random.Random) -> list[Hidden]:
    """(attendees, slot from 0, duration), in which everyone's slots are consecutive."""
    most = 32 if "all-gap" in has else slots
    left = {p: min(12 if "limit" in has else most, 2 + int(rng.expovariate(3 / most))) for p in people}
    seats, waiting = sum(left.values()) // slots, list(people)
    free: list[int] = []
    held: list[int] = []
    meetings = []
    for slot in range(slots):
        free = [p for p in free if left[p]]
        while waiting and len(free) + sum(not has_gap(p, has) for p in held) < seats:
            free.append(waiting.pop())
        rng.shuffle(free)
        free_next = list(held)
        held_next: list[int] = []
        while len(free) >= 2:
            size = 3 if "trios" in has and len(free) > 2 and rng.random() < 0.03 else 2
            party = [free.pop() for _ in range(size)]
            fits = "long" in has and slot + 1 < slots and all(left[p] > 1 for p in party)
            duration = 2 if fits and rng.random() < 0.03 else 1
            for p in party:
                left[p] -= duration
                (held_next if duration == 2 or has_gap(p, has) else free_next).append(p)
            meetings.append((party, slot, duration))
        free, held = free_next, held_next
    return meetings


def form_teams(event: Json, rng: random.Random) -> None:
    """Half of the people become delegates, and their meetings name their company instead."""
    met = {frozenset(m["people"]) for m in event["meetings"]}
    load = Counter(name for m in event["meetings"] for name in m["people"])
    # Colleagues have about as many meetings, so the hidden schedule is also the most even.
    people = sorted(rng.sample(event["people"], len(event["people"]) // 2), key=lambda p: load[p["name"]])
    for number, pair in enumerate(zip(people[::2], people[1::2])):
        if frozenset(p["name"] for p in pair) not in met:
            for person in pair:
                person["team"] = f"T{number}"
    team = {p["name"]: p.get("team", p["name"]) for p in event["people"]}
    for meeting in event["meetings"]:
        meeting["people"] = [team[name] for name in meeting["people"]]


def fair(count: int, seed: int, *features: str) -> Json:
    has, rng = set(FEATURES if "all" in features else features), random.Random(seed)
    days, per_day = (4, 36) if "days" in has else (1, 64 if "all-gap" in has else 32)
    halls = ["North", "South"] if "halls" in has else ["North"]
    meetings: list[Json] = []
    load: Counter[tuple[str, str, int]] = Counter()
    used: dict[int, set[int]] = defaultdict(set)
    for day in range(days):
        here = rng.sample(range(count), count if days == 1 else count // 3)
        for index, hall in enumerate(halls):
            for party, slot, duration in hidden_day(here[index :: len(halls)], per_day, has, rng):
                kind = "Room" if "rooms" in has and rng.random() < 0.05 else "Table"
                taken = range(day * per_day + slot + 1, day * per_day + slot + 1 + duration)
                load.update((hall, kind, s) for s in range(taken[0] - ("setup" in has), taken.stop))
                for p in party:
                    used[p].update(taken)
                meeting: Json = {"people": [f"P{p}" for p in party]}
                meeting |= {"duration": 2} if duration == 2 else {}
                meeting |= {"place_type": kind} if "rooms" in has else {}
                meetings.append(meeting | ({"location": hall} if "halls" in has else {}))
    if "one-trio" in has:
        meetings[0]["people"].append(f"P{count}")
        used[count] = set(range(1, days * per_day + 1))
    rng.shuffle(meetings)
    most: dict[tuple[str, str], int] = defaultdict(int)
    for (hall, kind, _), n in load.items():
        most[hall, kind] = max(most[hall, kind], n)
    slots = range(1, days * per_day + 1)
    event: Json = {
        "slots": {"days": days, "per_day": per_day},
        "places": [
            {"name": f"{hall} {kind}", "count": n + n // 10 + 1, "type": kind, "location": hall}
            | ({"setup": 1} if "setup" in has else {})
            for (hall, kind), n in sorted(most.items())
        ],
        "people": [
            {"name": f"P{p}", "unavailable": [s for s in slots if s not in own and rng.random() < 0.05]}
            | ({"gap": 1} if has_gap(p, has) else {})
            for p, own in sorted(used.items())
        ],
        "meetings": [{"id": f"m{i}"} | m for i, m in enumerate(meetings)],
    }
    if "teams" in has:
        form_teams(event, rng)
    event |= {"travel": {"North": {"South": 1}}} if "halls" in has else {}
    return event | ({"rules": {"max_in_a_row": 12}} if "limit" in has else {})


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print(json.dumps(fair(int(sys.argv[1]), int(sys.argv[2]), *sys.argv[3:])))
