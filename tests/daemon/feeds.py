"""Reads the daemon's calendar feeds with the icalendar package, which shares no code with convene."""

import json
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from icalendar import Calendar

from running_daemon import Daemon, running

# Long enough to be folded, with all that must be escaped.
TITLE = "Café; crème, brûlée \\ " * 6 + "☕"


def event(unavailable: list[int]) -> str:
    return json.dumps(
        {
            "publish": "auto",
            "timezone": "Europe/Madrid",
            "search": {"patience": "100ms"},
            "slots": [{"date": "2099-03-12", "from": "09:00", "to": "10:00", "minutes": 30}],
            "people": [{"name": "Ana", "unavailable": unavailable}, "Ben", "Cy", "Di"],
            "meetings": [{"title": TITLE, "people": ["Ana", "Ben"]}, {"people": ["Cy", "Di"]}],
        }
    )


def entries(daemon: Daemon, query: str = "") -> list[Any]:
    feed = daemon.fetch(f"/api/events/forum/schedule.ics{query}")
    return list(Calendar.from_ical(feed).walk("VEVENT"))


with running(Path(sys.argv[1])) as daemon:
    seen = []
    for revision, unavailable in enumerate([[2], [1], [1, 2]], 1):
        daemon.save("forum.yaml", event(unavailable))
        daemon.settled("forum", revision)
        [entry] = entries(daemon, "?person=Ana")
        seen.append(entry)
        assert len(entries(daemon)) == 2

first, moved, cancelled = seen
assert TITLE in first["SUMMARY"]
assert first["UID"] == moved["UID"] == cancelled["UID"]
assert first["SEQUENCE"] < moved["SEQUENCE"] < cancelled["SEQUENCE"]
assert first["DTSTART"].dt == datetime(2099, 3, 12, 8, 0, tzinfo=UTC)
assert moved["DTSTART"].dt == datetime(2099, 3, 12, 8, 30, tzinfo=UTC)
assert cancelled["STATUS"] == "CANCELLED" != moved.get("STATUS")
print("The feeds parse, and a meeting keeps its UID as it moves and is cancelled.")
