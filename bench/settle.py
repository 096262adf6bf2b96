#!/usr/bin/env python3
"""Compares the draft on which the daemon settles with what `solve` finds in the same time.

The events are planted ones, whose optimum is 0. The referee counts both costs.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

from generate import planted
from referee import judge
from running_daemon import running

EVENT = "planted"


def compare(binary: Path, people: int, slots: int, seed: int) -> list[str]:
    """Prints one row, and gives the referee's faults."""
    with running(binary) as daemon:
        daemon.save(f"{EVENT}.dzn", planted(people, slots, seed))
        saved = time.perf_counter()
        daemon.wait(EVENT, lambda it: it["revision"] == 1 and it["state"] == "settled", 900)
        seconds = time.perf_counter() - saved
        file, draft = daemon.folder / "events" / f"{EVENT}.dzn", daemon.json(f"{EVENT}/draft")
        command = [str(binary), "solve", str(file), "--json", "--threads", "2", "--time", f"{seconds:.2f}"]
        solved = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        verdicts = [judge(file, result) for result in (draft, solved)]
    print(f"| {len(draft['meetings']):,} | {seconds:.0f} s | {verdicts[0]['cost']} | {verdicts[1]['cost']} |")
    return [fault for verdict in verdicts for fault in verdict["faults"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/convene"))
    parser.add_argument("--seed", type=int, default=1, help="of the events")
    args = parser.parse_args()

    print("| meetings | settled after | daemon | solve |\n|---|---|---|---|")
    faults = compare(args.binary, 2000, 32, args.seed) + compare(args.binary, 8000, 40, args.seed)
    sys.exit("\n".join(faults[:5]) or None)


if __name__ == "__main__":
    main()
