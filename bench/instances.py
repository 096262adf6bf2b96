"""Readers for the public benchmark formats. Slots are numbered from 1 throughout."""

import re
from dataclasses import dataclass
from pathlib import Path


def numbers(text: str) -> list[int]:
    return [int(n) for n in re.findall(r"\d+", text)]


@dataclass
class Brokerage:
    """A B2B event. Participants and meetings are indexed from 0."""

    participants: int
    tables: int
    slots: int
    pairs: list[tuple[int, int]]
    allowed: list[list[int]]
    after: list[list[int]]

    def meetings_of(self) -> list[list[int]]:
        own: list[list[int]] = [[] for _ in range(self.participants)]
        for meeting, pair in enumerate(self.pairs):
            for person in pair:
                own[person].append(meeting)
        return own


def read_dzn(path: Path) -> Brokerage:
    field = dict(re.findall(r"(\w+)\s*=\s*([^;]*);", re.sub(r"%.*", "", path.read_text())))
    forbidden, after = (
        [numbers(s) for s in re.findall(r"\{([^}]*)\}", field[name])] for name in ("forbidden", "precedences")
    )
    slots, morning = int(field["nTotalSlots"]), int(field["nMorningSlots"])
    cells = numbers(field["requested"])
    pairs, allowed = [], []
    for a, b, session, fixed in zip(cells[::3], cells[1::3], cells[2::3], numbers(field["fixed"])):
        pairs.append((a - 1, b - 1))
        allowed.append(
            [
                slot
                for slot in range(1, slots + 1)
                if slot not in forbidden[a - 1]
                and slot not in forbidden[b - 1]
                and (session == 3 or (session == 1) == (slot <= morning))
                and fixed in (0, slot)
            ]
        )
    earlier = [[meeting - 1 for meeting in row] for row in after]
    return Brokerage(int(field["nBusiness"]), int(field["nTables"]), slots, pairs, allowed, earlier)


@dataclass
class Travel:
    """A CSPLib 046 instance. Meetings are indexed from 0."""

    slots: int
    agendas: list[list[int]]
    distance: list[list[int]]


def read_msp(path: Path) -> Travel:
    head, table = path.read_text().split("Between Meetings Distance:")
    slots = int(re.findall(r"DomainSize\s*=\s*(\d+)", head)[0])
    agendas = [numbers(row) for row in re.findall(r"Agents?\s*\(\d+\)\s*:(.*)", head)]
    distance = [numbers(row) for row in re.findall(r"^\s*\d+\s*:(.*)", table, re.MULTILINE)]
    return Travel(slots, agendas, distance)


@dataclass
class Course:
    teacher: str
    lectures: int
    min_days: int
    students: int


@dataclass
class Curricula:
    """An ITC-2007 track 3 instance."""

    days: int
    per_day: int
    courses: dict[str, Course]
    rooms: dict[str, int]
    curricula: dict[str, list[str]]
    unavailable: set[tuple[str, int]]


def read_ctt(path: Path) -> Curricula:
    head, *parts = re.split(r"^([A-Z_]+):\s*$", path.read_text(), flags=re.MULTILINE)
    header = dict(re.findall(r"(\w+):\s*(\S+)", head))
    rows = {
        name: [line.split() for line in body.splitlines() if len(line.split()) > 1]
        for name, body in zip(parts[::2], parts[1::2])
    }
    per_day = int(header["Periods_per_day"])
    return Curricula(
        int(header["Days"]),
        per_day,
        {r[0]: Course(r[1], int(r[2]), int(r[3]), int(r[4])) for r in rows["COURSES"]},
        {r[0]: int(r[1]) for r in rows["ROOMS"]},
        {r[0]: r[2:] for r in rows["CURRICULA"]},
        {(r[0], int(r[1]) * per_day + int(r[2]) + 1) for r in rows["UNAVAILABILITY_CONSTRAINTS"]},
    )
