#!/usr/bin/env python3
"""Times the options for a meeting of a published B2B event, and the move to one of them.

Each move adds to those before it. It must make exactly the changes that its option gave, and the
referee judges the schedule at the end.
"""

import argparse
import json
import random
import statistics
import sys
import time
from pathlib import Path
from urllib.parse import quote

from generate import planted
from referee import judge
from running_daemon import Daemon, running

EVENT = "planted"


def move(daemon: Daemon, meeting: str, rng: random.Random) -> tuple[float, float, int, bool]:
    """The seconds for the options and for a move, the number of options, and whether the move was as offered."""
    began = time.perf_counter()
    options = json.loads(daemon.fetch(f"/api/events/{EVENT}/meetings/{quote(meeting, safe='')}/options"))
    listed = time.perf_counter()
    if not options:
        return listed - began, 0, 0, True
    option = rng.choice(options)
    daemon.json(f"{EVENT}/edits", "POST", {"move": meeting, "slot": option["slot"], "place": option["place"]})
    moved = time.perf_counter()
    return (
        listed - began,
        moved - listed,
        len(options),
        daemon.json(f"{EVENT}/published")["changes"] == option["changes"],
    )


def oversubscribed() -> str:
    """An event of 10,000 meetings for which the tables are 400 too few, so that every move displaces another."""
    rng, pairs = random.Random(1), set[tuple[int, ...]]()
    while len(pairs) < 10_000:
        pairs.add(tuple(sorted(rng.sample(range(1500), 2))))
    return json.dumps(
        {
            "search": {"time": "3s"},
            "slots": [{"dates": "2099-03-12..2099-03-13", "from": "09:00", "to": "17:00", "minutes": 20}],
            "places": [{"name": "Table", "count": 200}],
            "meetings": [{"people": [f"Firm {it}" for it in pair]} for pair in sorted(pairs)],
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/convene"))
    parser.add_argument("--people", type=int, default=2000)
    parser.add_argument("--slots", type=int, default=32)
    parser.add_argument("--moves", type=int, default=30)
    parser.add_argument(
        "--full", action="store_true", help="take an event with every table full, which the referee skips"
    )
    args = parser.parse_args()

    rng = random.Random(1)
    with running(args.binary) as daemon:
        if args.full:
            daemon.save(f"{EVENT}.yaml", oversubscribed())
        else:
            daemon.save(f"{EVENT}.dzn", planted(args.people, args.slots, 1))
        daemon.settled(EVENT, 1)
        daemon.json(f"{EVENT}/publish", "POST")
        meetings = [it["id"] for it in daemon.json(f"{EVENT}/published")["meetings"]]
        runs = [move(daemon, meeting, rng) for meeting in rng.sample(meetings, args.moves)]
        file, published = daemon.folder / "events" / f"{EVENT}.dzn", daemon.json(f"{EVENT}/published")
        faults = [] if args.full else judge(file, published)["faults"]

    listing, moving, counts, exact = zip(*runs, strict=True)
    print(f"{len(meetings)} meetings, {sum(exact)} of {args.moves} moves as offered, {len(faults)} faults", *faults[:5])
    print(f"options:         median {statistics.median(listing):.3f} s, worst {max(listing):.3f} s")
    print(f"options offered: median {statistics.median(counts):g}, fewest {min(counts)}")
    print(f"move to version: median {statistics.median(moving):.3f} s, worst {max(moving):.3f} s")
    sys.exit(bool(faults) or not all(exact))


if __name__ == "__main__":
    main()
