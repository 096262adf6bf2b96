"""Reads what `convene solve --out` writes with Python's icalendar and openpyxl.

usage: independent_readers.py BINARY
"""

import json
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import icalendar
import openpyxl

BINARY = Path(sys.argv[1]).resolve()
TITLE = "Café; tea, and C:\\temp " + "会議 " * 40 + "end"


def solve(folder: Path, meetings: list[dict[str, Any]], *options: str, zone: str | None = "Europe/Madrid") -> None:
    slots = [{"date": "2030-03-12", "from": "09:00", "to": "11:00", "minutes": 30}]
    event = {"name": "Fair", "slots": slots, "places": [{"name": "Hall, east"}], "meetings": meetings}
    (folder / "event.yaml").write_text(json.dumps(event | ({"timezone": zone} if zone else {}), ensure_ascii=False))
    subprocess.run([BINARY, "solve", "event.yaml", *options], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def entries(path: Path) -> dict[str, Any]:
    """A calendar's entries by their summary."""
    raw = path.read_bytes()
    for line in raw.split(b"\r\n"):
        assert len(line) <= 75 and "\n" not in line.decode(), line
    calendar = icalendar.Calendar.from_ical(raw)
    assert calendar["VERSION"] == "2.0" and calendar["PRODID"]
    found = {str(entry["SUMMARY"]): entry for entry in calendar.walk("VEVENT")}
    assert all(entry["DTSTAMP"] and not entry.errors for entry in found.values())
    assert len({entry["UID"] for entry in found.values()}) == len(found)
    return found


def main(folder: Path) -> None:
    kept = {"id": "kept", "title": TITLE, "people": ["=Ana"], "slot": 1}
    moved = {"id": "moved", "people": ["Ben"], "slot": 2}
    dropped = {"id": "dropped", "people": ["Cy"], "slot": 3}
    solve(folder, [kept, moved, dropped], "--out=a.ics", "--out=a.json", "--out=a.xlsx")
    solve(folder, [moved | {"slot": 4}, kept], "--out=b.ics", "--from=a.json")
    before, after = entries(folder / "a.ics"), entries(folder / "b.ics")
    after["dropped"] = after.pop("Cancelled: dropped")

    assert before[TITLE].decoded("DTSTART") == datetime(2030, 3, 12, 8, tzinfo=UTC)
    assert before[TITLE]["LOCATION"] == "Hall, east"
    assert all(after[summary]["UID"] == entry["UID"] for summary, entry in before.items())
    assert after[TITLE]["SEQUENCE"] == before[TITLE]["SEQUENCE"]
    assert all(after[summary]["SEQUENCE"] > before[summary]["SEQUENCE"] for summary in ("moved", "dropped"))
    assert after["moved"].decoded("DTEND") == datetime(2030, 3, 12, 10, tzinfo=UTC)
    assert [after[summary]["STATUS"] for summary in ("moved", "dropped")] == ["CONFIRMED", "CANCELLED"]

    solve(folder, [moved], "--out=floating.ics", zone=None)
    assert entries(folder / "floating.ics")["moved"].decoded("DTSTART").isoformat() == "2030-03-12T09:30:00"

    book = openpyxl.load_workbook(folder / "a.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=Ana"} == {"s"}
    assert all(sheet.page_setup.orientation == "landscape" for sheet in book)
    assert book["Schedule"].print_title_rows == "$1:$1"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
    print("The calendars and the workbook read as they should.")
