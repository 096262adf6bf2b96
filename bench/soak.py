#!/usr/bin/env python3
"""Edits several events in a running daemon, now and then wrongly, while clients read.

It fails if a schedule that was served breaks a rule of the edit that it was made for, or if the
daemon's memory, threads or open files grow. It needs Linux.
"""

import argparse
import json
import random
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from pathlib import Path

from running_daemon import Daemon, Json, running

EVENTS = ["north", "east", "south", "west"]
PEOPLE, SLOTS, TABLES, MEETINGS = 30, 12, 9, 80
BROKEN_SHARE = 0.15
ROUNDS = 5

# What each may grow by after the first round. tokio keeps idle handler threads for some seconds.
ALLOWANCE = {"process_resident_memory_bytes": 8e6, "process_threads": 8, "process_open_fds": 2}


def faults(event: Json, result: Json) -> list[str]:
    """The rules of `event` that `result` breaks."""
    wanted = {meeting["id"]: meeting["people"] for meeting in event["meetings"]}
    away = {person["name"]: person["unavailable"] for person in event["people"]}
    if sorted(it["id"] for it in result["meetings"] + result["unplaced"]) != sorted(wanted):
        return ["the meetings are not the event's"]
    found = []
    taken: Counter[tuple[str, int]] = Counter()
    for meeting in result["meetings"]:
        people, slot = wanted[meeting["id"]], meeting["slot"]
        taken.update((name, slot) for name in [*people, meeting["place"]])
        if not (1 <= slot <= SLOTS and 1 <= int(meeting["place"].split()[-1]) <= TABLES):
            found.append(f"{meeting['id']} is in no slot or place of the event")
        found += [f"{name} is away in slot {slot}" for name in people if slot in away[name]]
    return found + [f"{name} is booked twice in slot {slot}" for (name, slot), n in taken.items() if n > 1]


class Editor:
    """Edits one event. Each good edit has its own name, which tells what a result was made for."""

    def __init__(self, daemon: Daemon, event: str) -> None:
        self.daemon, self.event, self.rng = daemon, event, random.Random(event)
        self.names = [f"P{i}" for i in range(PEOPLE)]
        self.away: dict[str, list[int]] = {name: [] for name in self.names}
        self.pairs = self.rng.sample(list(combinations(self.names, 2)), MEETINGS)
        self.edits: dict[str, Json] = {}
        self.broken = 0
        self.save()
        daemon.settled(event, 1)

    def save(self) -> None:
        name = f"edit {len(self.edits) + 1}"
        self.edits[name] = {
            "name": name,
            "publish": "auto",
            "search": {"patience": "20ms"},
            "slots": {"days": 1, "per_day": SLOTS},
            "places": [{"name": "Table", "count": TABLES}],
            "people": [{"name": name, "unavailable": slots} for name, slots in self.away.items()],
            "meetings": [{"id": f"{a}-{b}", "people": [a, b]} for a, b in self.pairs],
        }
        self.daemon.save(f"{self.event}.yaml", json.dumps(self.edits[name]))

    def edit(self) -> None:
        rng, revision = self.rng, len(self.edits)
        if rng.random() < BROKEN_SHARE:
            self.broken += 1
            text = json.dumps(self.edits[f"edit {revision}"])
            wrong = ["", text[: rng.randrange(1, len(text))], text.replace('"meetings"', '"metings"')]
            self.daemon.save(f"{self.event}.yaml", rng.choice(wrong))
            self.daemon.wait(self.event, lambda it: it["state"] == "invalid" and it["revision"] == revision)
            return
        self.away[rng.choice(self.names)] = rng.sample(range(1, SLOTS + 1), rng.randrange(4))
        a, b = rng.sample(self.names, 2)
        if rng.random() < 0.3 and (a, b) not in self.pairs:
            self.pairs[rng.randrange(MEETINGS)] = (a, b)
        self.save()
        # Half of the edits come while the search for the one before is still running.
        if rng.random() < 0.5:
            self.daemon.settled(self.event, revision + 1)
        else:
            self.daemon.wait(self.event, lambda it: it["revision"] == revision + 1)

    def read(self, stop: threading.Event) -> tuple[int, list[str]]:
        """Reads as clients do until told to stop, and gives the schedules judged and their faults."""
        judged, found = 0, []
        while not stop.wait(0.02):
            for path in ("draft", "published"):
                result = self.daemon.json(f"{self.event}/{path}")
                found += faults(self.edits[result["event"]], result)
                judged += 1
            self.daemon.fetch(f"/api/events/{self.event}/schedule.csv?person=P1")
            self.daemon.usage()
        return judged, found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/convene"))
    parser.add_argument("--edits", type=int, default=2000)
    args = parser.parse_args()
    each = args.edits // (ROUNDS * len(EVENTS))

    def work(editor: Editor) -> None:
        for _ in range(each):
            editor.edit()

    with running(args.binary) as daemon, ThreadPoolExecutor(2 * len(EVENTS)) as pool:
        editors = [Editor(daemon, event) for event in EVENTS]
        found: list[str] = []
        samples, judged = [], 0
        print("edits  memory MB  threads  open files")
        for done in range(1, ROUNDS + 1):
            stop = threading.Event()
            readers = [pool.submit(editor.read, stop) for editor in editors]
            try:
                list(pool.map(work, editors))
            finally:
                stop.set()
            for count, wrong in (reader.result() for reader in readers):
                judged, found = judged + count, found + wrong
            time.sleep(0.5)
            samples.append(daemon.usage())
            memory, threads, files = (samples[-1][name] for name in ALLOWANCE)
            print(f"{done * each * len(EVENTS):5}  {memory / 1e6:9.1f}  {threads:7.0f}  {files:10.0f}")

    found += [f"{name} grew" for name, most in ALLOWANCE.items() if samples[-1][name] > samples[0][name] + most]
    broken = sum(editor.broken for editor in editors)
    print(f"{broken} edits were broken; {judged} schedules judged; {len(found)} faults", *found[:5], sep="\n")
    sys.exit(bool(found))


if __name__ == "__main__":
    main()
