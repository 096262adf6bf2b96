#!/usr/bin/env python3
"""Times the daemon's repair of a published B2B event, after one person loses one slot.

Each edit adds to those before it, and its draft is published before the next. The time runs from
the save until a complete draft of the new revision has been fetched. The referee judges that draft.
"""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path

from generate import disrupt, planted
from referee import judge
from running_daemon import Daemon, Json, running

EVENT = "planted"


def slots(result: Json) -> dict[str, int]:
    return {meeting["id"]: meeting["slot"] for meeting in result["meetings"]}


def repair(daemon: Daemon, revision: int) -> tuple[float, int, list[str]]:
    """The seconds, the meetings moved and the referee's faults of one edit."""
    file, before = daemon.folder / "events" / f"{EVENT}.dzn", daemon.folder / "before.json"
    before.write_bytes(daemon.fetch(f"/api/events/{EVENT}/published"))
    edited = disrupt(str(file), str(before), 1, revision)

    saved = time.perf_counter()
    daemon.save(file.name, edited)
    daemon.wait(
        EVENT,
        lambda it: it["revision"] == revision and (it["unplaced"] == 0 or it["state"] == "settled"),
    )
    body = daemon.fetch(f"/api/events/{EVENT}/draft")
    seconds = time.perf_counter() - saved

    daemon.json(f"{EVENT}/publish", "POST")
    draft = json.loads(body)
    old, new = slots(json.loads(before.read_bytes())), slots(draft)
    return seconds, sum(new.get(key) != slot for key, slot in old.items()), judge(file, draft)["faults"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/convene"))
    parser.add_argument("--people", type=int, default=2000)
    parser.add_argument("--slots", type=int, default=32)
    parser.add_argument("--edits", type=int, default=100)
    args = parser.parse_args()

    with running(args.binary) as daemon:
        daemon.save(f"{EVENT}.dzn", planted(args.people, args.slots, 1))
        first = daemon.settled(EVENT, 1)
        daemon.json(f"{EVENT}/publish", "POST")
        meetings = len(daemon.json(f"{EVENT}/published")["meetings"])
        print(f"{meetings} meetings, published at cost {first['cost']} ({first['status']})")
        seconds, moved, faults = zip(*(repair(daemon, 2 + edit) for edit in range(args.edits)), strict=True)
        versions, stored = daemon.json(EVENT)["published"], daemon.stored_bytes("0*.json.gz")

    illegal = [fault for found in faults for fault in found]
    print(f"{args.edits} edits, {len(illegal)} faults", *illegal[:5], sep="\n")
    print(f"save to draft:  median {statistics.median(seconds):.3f} s, worst {max(seconds):.3f} s")
    print(f"meetings moved: median {statistics.median(moved):g}, worst {max(moved)}")
    print(f"{versions} versions take {stored / 1000:.0f} kB")
    sys.exit(bool(illegal))


if __name__ == "__main__":
    main()
