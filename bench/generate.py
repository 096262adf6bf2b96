#!/usr/bin/env python3
"""Writes synthetic benchmark events to standard output.

usage: generate.py planted PARTICIPANTS SLOTS SEED               > event.dzn
       generate.py fair PARTICIPANTS SLOTS BOOTHS IN_A_ROW SEED   > event.yaml
       generate.py chain MEETINGS PEOPLE DAYS PER_DAY SEED        > event.yaml
       generate.py requests BUYERS SELLERS SLOTS SEED             > event.yaml
       generate.py talks TALKS ROOMS SEED                         > event.yaml
       generate.py exams EXAMS STUDENTS EACH SLOTS HIDDEN SEED    > event.yaml
       generate.py lunches PEOPLE DAYS PER_DAY MIN MAX OBJECTIVE SEED > event.yaml
       generate.py golfers GROUPS SIZE ROUNDS                     > event.yaml
       generate.py roulette PEOPLE EARLIER_ROUNDS SEED            > event.yaml
       generate.py sheets EVENT.dzn FOLDER                       > FOLDER/event.yaml
       generate.py disrupt EVENT.dzn RESULT.json PEOPLE SEED      > event.dzn

planted: a B2B event built around a hidden schedule with no idle period, so its optimum is 0.
fair: the same meetings, where BOOTHS of the participants have a booth and, unless it is 0, all a limit on rows.
chain: meetings of random pairs, each of which comes after the one before.
requests: each buyer and seller ranks ten of the other side, the popular ones far more often.
talks: a day of 288 slots of five minutes, with talks of 20 to 90 minutes by one to three speakers.
exams: each student sits EACH of them, and all would fit into HIDDEN slots.
lunches: a groups event in which each person is free in each slot with probability 1/2.
golfers: a groups event with equal groups and everyone always free.
roulette: one round of pairs, after earlier rounds in which people were paired at random.
sheets: the same event with its people and meetings in CSV files, which it writes into FOLDER.
disrupt: the event after that many people, each with slots to spare, lose the slot of one of their meetings.
"""

import csv
import json
import random
import re
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from instances import numbers, read_dzn


def hidden_schedule(participants: int, slots: int, rng: random.Random) -> list[tuple[int, int, int]]:
    """(person, person, slot) triples in which everyone's slots are consecutive."""
    left = [min(slots, 2 + int(rng.expovariate(3 / slots))) for _ in range(participants)]
    waiting = list(range(participants))
    tables = sum(left) // (2 * slots)
    present: list[int] = []
    meetings = []
    for slot in range(1, slots + 1):
        present = [p for p in present if left[p]]
        while waiting and len(present) < 2 * tables:
            present.append(waiting.pop())
        rng.shuffle(present)
        present = present[: len(present) // 2 * 2]
        meetings += [(a, b, slot) for a, b in zip(present[::2], present[1::2])]
        for person in present:
            left[person] -= 1
    return meetings


def planted(participants: int, slots: int, seed: int) -> str:
    rng = random.Random(seed)
    meetings = hidden_schedule(participants, slots, rng)
    rng.shuffle(meetings)
    label = rng.sample(range(1, participants + 1), participants)
    morning = slots // 2
    load = max(sum(slot == s for *_, slot in meetings) for s in range(1, slots + 1))
    used: dict[int, set[int]] = {name: set() for name in range(1, participants + 1)}
    rows = []
    for a, b, slot in meetings:
        used[label[a]].add(slot)
        used[label[b]].add(slot)
        session = 3 if rng.random() > 0.05 else 1 if slot <= morning else 2
        rows.append(f"{label[a]},{label[b]},{session}")
    forbidden = [
        [s for s in range(1, slots + 1) if s not in own and rng.random() < 0.05] or [0] for own in used.values()
    ]
    fields = {
        "nBusiness": participants,
        "nMeetings": len(rows),
        "nTables": load + load // 10,
        "nTotalSlots": slots,
        "nMorningSlots": morning,
        "requested": "[|" + "\n|".join(rows) + "|]",
        "forbidden": "[" + ",".join("{" + ",".join(map(str, f)) + "}" for f in forbidden) + "]",
        "fixed": "[" + ",".join("0" * len(rows)) + "]",
        "precedences": "[" + ",".join(["{}"] * len(rows)) + "]",
    }
    return "\n".join(f"{name} = {value};" for name, value in fields.items())


def disrupt(instance: str, result: str, people: int, seed: int) -> str:
    rng, text, event = random.Random(seed), Path(instance).read_text(), read_dzn(Path(instance))
    slot = {m["id"]: m["slot"] for m in json.loads(Path(result).read_text())["meetings"]}
    field = re.findall(r"forbidden\s*=[^;]*;", text)[0]
    forbidden = [set(numbers(s)) - {0} for s in re.findall(r"\{([^}]*)\}", field)]
    own = event.meetings_of()
    spare = [p for p in range(event.participants) if 0 < len(own[p]) < event.slots - len(forbidden[p]) - 1]
    for person in rng.sample(spare, people):
        forbidden[person].add(slot[f"m{rng.choice(own[person]) + 1}"])
    sets = ",".join("{" + ",".join(map(str, sorted(f) or [0])) + "}" for f in forbidden)
    return text.replace(field, f"forbidden = [{sets}];")


def fair(participants: int, slots: int, booths: int, in_a_row: int, seed: int) -> str:
    rng = random.Random(seed)
    meetings = hidden_schedule(participants, slots, rng)
    rng.shuffle(meetings)
    owners = set(rng.sample(range(participants), booths))
    load = max(Counter(slot for a, b, slot in meetings if not owners & {a, b}).values())
    people: list[dict[str, object]] = [{"name": f"P{p + 1}"} for p in range(participants)]
    used = {(person, slot) for a, b, slot in meetings for person in (a, b)}
    for p, person in enumerate(people):
        person["unavailable"] = [s for s in range(1, slots + 1) if (p, s) not in used and rng.random() < 0.05]
        if p in owners:
            person["place"] = f"Booth {p + 1}"
        # Those with the most meetings could not fit them around their rests.
        if in_a_row and 3 * sum((p, s) in used for s in range(1, slots + 1)) <= 2 * slots:
            person["max_in_a_row"] = in_a_row
    listed = [{"id": f"m{i + 1}", "people": [f"P{a + 1}", f"P{b + 1}"]} for i, (a, b, _) in enumerate(meetings)]
    return json.dumps(
        {
            "slots": {"days": 1, "per_day": slots},
            "places": [{"name": "Table", "count": load + load // 10}, *(f"Booth {p + 1}" for p in sorted(owners))],
            "people": people,
            "meetings": listed,
        }
    )


def chain(meetings: int, people: int, days: int, per_day: int, seed: int) -> str:
    rng, names = random.Random(seed), [f"P{p + 1}" for p in range(people)]
    listed = [{"id": f"m{i}", "people": rng.sample(names, 2), "after": [f"m{i - 1}"][:i]} for i in range(meetings)]
    rng.shuffle(listed)
    return json.dumps({"slots": {"days": days, "per_day": per_day}, "people": names, "meetings": listed})


def exams(count: int, students: int, each: int, slots: int, hidden: int, seed: int) -> str:
    rng, names = random.Random(seed), [f"S{s + 1}" for s in range(students)]
    sitters: list[list[str]] = [[] for _ in range(count)]
    for name in names:
        for slot in rng.sample(range(hidden), each):
            rng.choice(sitters[slot::hidden]).append(name)
    rng.shuffle(sitters)
    listed = [{"id": f"e{i}", "people": people} for i, people in enumerate(sitters)]
    event = {
        "slots": {"days": 1, "per_day": slots},
        "weights": {"idle_period": 0},
        "places": [{"name": "Room", "count": 2 * count // hidden}],
        "people": [{"name": name} for name in names],
        "meetings": listed,
    }
    return json.dumps(event)


def requests(buyers: int, sellers: int, slots: int, seed: int) -> str:
    rng, sides = random.Random(seed), [[f"B{i}" for i in range(buyers)], [f"S{i}" for i in range(sellers)]]
    value: Counter[tuple[str, ...]] = Counter()
    for askers, asked in (sides, sides[::-1]):
        fame = [1 / (5 + i) ** 0.7 for i in range(len(asked))]
        for asker in askers:
            for rank, name in enumerate(list(dict.fromkeys(rng.choices(asked, fame, k=30)))[:10]):
                value[tuple(sorted((asker, name)))] += 10 - rank
    limited = [{"name": name, "max_meetings": rng.randint(4, 8)} for name in sides[0]]
    event = {
        "slots": {"days": 1, "per_day": slots},
        "places": [{"name": "Table", "count": sellers * 3 // 4}],
        "people": [*limited, *({"name": name} for name in sides[1])],
        "requests": [{"id": f"r{i}", "people": pair, "value": v} for i, (pair, v) in enumerate(value.items())],
    }
    return json.dumps(event)


def talks(count: int, rooms: int, seed: int) -> str:
    rng, speakers = random.Random(seed), [f"P{p + 1}" for p in range(count)]
    lengths = ["20m", "30m", "30m", "45m", "45m", "60m", "90m"]
    listed = [
        {"people": rng.sample(speakers, rng.choice([1, 1, 2, 3])), "duration": rng.choice(lengths)} for _ in speakers
    ]
    slots = {"date": "2030-03-12", "from": "00:00", "to": "24:00", "minutes": 5}
    return json.dumps(
        {"timezone": "UTC", "slots": slots, "places": [{"name": "Room", "count": rooms}], "meetings": listed}
    )


def sheets(instance: str, folder: str) -> str:
    event = read_dzn(Path(instance))
    with Path(folder, "people.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["name"], *([f"P{p + 1}"] for p in range(event.participants))])
    with Path(folder, "meetings.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "people", "within", "after"])
        for i, (a, b) in enumerate(event.pairs):
            within = event.allowed[i] if len(event.allowed[i]) < event.slots else []
            after = "; ".join(f"m{j + 1}" for j in event.after[i])
            rows.writerow([f"m{i + 1}", f"P{a + 1}; P{b + 1}", ranges(within), after])
    return json.dumps(
        {
            "slots": {"days": 1, "per_day": event.slots},
            "places": [{"name": "Table", "count": event.tables}],
            "people": "people.csv",
            "meetings": "meetings.csv",
            "rules": {"fairness": 2},
        }
    )


def ranges(slots: list[int]) -> str:
    starts = [s for s in slots if s - 1 not in slots]
    ends = [s for s in slots if s + 1 not in slots]
    return "; ".join(f"{start}..{end}" for start, end in zip(starts, ends))


def groups_event(people: list[dict[str, object]], days: int, per_day: int, low: int, high: int, objective: str) -> str:
    return json.dumps(
        {
            "kind": "groups",
            "objective": objective,
            "slots": {"days": days, "per_day": per_day},
            "group_size": {"min": low, "max": high},
            "people": people,
        }
    )


def lunches(count: int, days: int, per_day: int, low: int, high: int, objective: str, seed: int) -> str:
    rng = random.Random(seed)
    slots = range(1, days * per_day + 1)
    people: list[dict[str, object]] = [
        {"name": f"P{i + 1}", "unavailable": [s for s in slots if rng.random() < 0.5]} for i in range(count)
    ]
    return groups_event(people, days, per_day, low, high, objective)


def golfers(groups: int, size: int, rounds: int) -> str:
    return groups_event([{"name": f"P{i + 1}"} for i in range(groups * size)], rounds, 1, size, size, "pairs")


def roulette(count: int, history: int, seed: int) -> str:
    rng = random.Random(seed)
    names = [f"P{i + 1}" for i in range(count)]
    event = json.loads(groups_event([{"name": name} for name in names], 1, 1, 2, 2, "pairs"))
    orders = (rng.sample(names, count) for _ in range(history))
    return json.dumps({**event, "met": [order[i : i + 2] for order in orders for i in range(0, count, 2)]})


if __name__ == "__main__":
    kinds = (planted, fair, chain, exams, requests, talks, lunches, golfers, roulette, sheets, disrupt)
    makers: dict[str, Callable[..., str]] = {kind.__name__: kind for kind in kinds}
    if len(sys.argv) < 2 or sys.argv[1] not in makers:
        sys.exit(__doc__)
    print(makers[sys.argv[1]](*(int(a) if a.isdigit() else a for a in sys.argv[2:])))
