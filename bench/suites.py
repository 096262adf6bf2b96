"""What is measured: each suite is a list of cases, with their limits and right answers."""

import csv
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from math import comb
from pathlib import Path
from typing import Literal

from mixed import FEATURES, RULES

HERE = Path(__file__).parent
ANY_COST = 10**15
Measure = Literal["cost", "idle", "unplaced", "pairs_met", "attendance"]


@dataclass(frozen=True)
class Case:
    name: str
    event: Path
    seconds: float
    measure: Measure = "cost"
    #: The best possible value of the measure, where it is known.
    optimum: int | None = None
    #: Whether no complete schedule exists.
    infeasible: bool = False
    #: The cost at which convene is told to stop.
    target: int | None = None
    #: How long each peer that can model the event gets.
    peers: dict[str, float] = field(default_factory=dict)
    #: The schedule to repair.
    previous: Path | None = None
    #: The same event in a form that the referee reads, if `event` is not one.
    original: Path | None = None
    #: Whether the referee reads it in any form. If not, only `convene check` judges the result.
    refereed: bool = True


@dataclass(frozen=True)
class Setting:
    """The public data sets, the binary, and a folder for generated events."""

    data: Path
    binary: Path
    events: Path

    def make(self, name: str, *command: object) -> Path:
        """The file that a command prints. It is kept, so that peers' cached results stay valid."""
        path = self.events / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_suffix(".part")
            with draft.open("wb") as file:
                subprocess.run([str(word) for word in command], stdout=file, check=True)
            draft.rename(path)
        return path

    def generate(self, name: str, *arguments: object) -> Path:
        return self.make(name, sys.executable, HERE / "generate.py", *arguments)

    def synthetic(self, kind: str, *shape: object) -> Path:
        extension = "dzn" if kind == "planted" else "yaml"
        return self.generate(f"{kind}-{'-'.join(map(str, shape))}.{extension}", kind, *shape)

    def table(self, name: str) -> dict[str, str]:
        """The first two columns of a table of the data sets."""
        with (self.data / name).open(newline="") as file:
            return {row[0]: row[1] for row in list(csv.reader(file))[1:]}


Suite = Callable[[Setting], Iterator[Case]]
SUITES: dict[str, Suite] = {}


def suite(cases: Suite) -> Suite:
    SUITES[cases.__name__.replace("_", "-")] = cases
    return cases


def girona(setting: Setting, seconds: float) -> Iterator[Case]:
    for name, optimum in setting.table("b2b/optima.csv").items():
        known = int(optimum) if optimum.isdigit() else None
        yield Case(name, setting.data / f"b2b/{name}.dzn", seconds, optimum=known, infeasible=known is None)


@suite
def b2b(setting: Setting) -> Iterator[Case]:
    """Time to the optimum of the feasible Girona events."""
    return (replace(case, target=case.optimum) for case in girona(setting, 10) if not case.infeasible)


@suite
def originals(setting: Setting) -> Iterator[Case]:
    """Time to the optimum of the 20 original Girona events, beside both peers."""
    cases = (case for case in b2b(setting) if case.name.endswith(".original"))
    return (replace(case, peers={"cpsat": 30, "maxsat": 30}) for case in cases)


@suite
def proofs(setting: Setting) -> Iterator[Case]:
    """How many of all 80 Girona events are closed by a proof."""
    return (replace(case, peers={"maxsat": 20}) for case in girona(setting, 20))


@suite
def infeasible(setting: Setting) -> Iterator[Case]:
    """The Girona events that have no complete schedule."""
    return (case for case in girona(setting, 3) if case.infeasible)


@suite
def precedence(setting: Setting) -> Iterator[Case]:
    """Cost on the Girona events with dense precedences whose optimum is known."""
    for name, optimum in setting.table("precedence/optima.csv").items():
        if optimum:
            yield Case(name, setting.data / f"precedence/{name}.dzn", 5, optimum=int(optimum), target=int(optimum))


@suite
def repair(setting: Setting) -> Iterator[Case]:
    """Repairs after 1 to 5 people lose a slot, beside CP-SAT's proven best."""
    for name in ("tic-12", "tic-13", "tic-14crafa", "forum-13", "forum-14"):
        event = setting.data / f"b2b/{name}.original.dzn"
        before = setting.make(f"{name}.json", setting.binary, "solve", event, "--time", "3s", "--json")
        for people in (1, 2, 3, 5):
            after = setting.generate(f"{name}-less-{people}.dzn", "disrupt", event, before, people, 1)
            yield Case(after.stem, after, 0.5, peers={"cpsat": 60}, previous=before)


@suite
def planted(setting: Setting) -> Iterator[Case]:
    """B2B events of 1,235 to 128,027 meetings whose optimum is 0."""
    for people, slots, seconds in ((300, 24, 10), (2000, 32, 30), (20000, 40, 5), (20000, 40, 60)):
        event = setting.synthetic("planted", people, slots, 1)
        peers: dict[str, float] = {"cpsat": 60, "maxsat": 60} if people == 300 else {}
        yield Case(f"{event.stem}-in-{seconds}s", event, seconds, optimum=0, peers=peers)


@suite
def fairs(setting: Setting) -> Iterator[Case]:
    """Planted events in which a quarter have a booth, whose optimum is 0, and the same with at most 5 in a row."""
    for people, slots in ((300, 24), (2000, 32)):
        for in_a_row in (0, 5):
            event = setting.synthetic("fair", people, slots, people // 4, in_a_row, 1)
            yield Case(event.stem, event, 10, optimum=None if in_a_row else 0, refereed=False)


@suite
def mixed(setting: Setting) -> Iterator[Case]:
    """Fairs of 2,000 people whose optimum is 0: plain, with each feature of real events, and with all of them."""
    for feature in ("plain", *FEATURES, "all"):
        event = setting.make(f"mixed-{feature}.yaml", sys.executable, HERE / "mixed.py", 2000, 7, feature)
        yield Case(event.stem, event, 10, optimum=0)


@suite
def rules(setting: Setting) -> Iterator[Case]:
    """Idle periods of such fairs with gaps, with tables to set up, and with teams, where there need be none."""
    for rule in RULES:
        event = setting.make(f"mixed-{rule}.yaml", sys.executable, HERE / "mixed.py", 2000, 7, rule)
        yield Case(event.stem, event, 10, "idle", optimum=0)


@suite
def requests(setting: Setting) -> Iterator[Case]:
    """The cost of choosing among ranked wishes. The largest would be 2.4 million variables for CP-SAT."""
    for shape in ((100, 40, 12), (1000, 300, 20), (8000, 2000, 24)):
        event = setting.synthetic("requests", *shape, 21)
        yield Case(event.stem, event, 10, peers={"cpsat": 60} if shape[0] < 8000 else {})


@suite
def talks(setting: Setting) -> Iterator[Case]:
    """Time to place 1,000 talks in 40 rooms, on a day of 288 slots."""
    event = setting.synthetic("talks", 1000, 40, 1)
    yield Case(event.stem, event, 2, target=ANY_COST, refereed=False)


@suite
def chain(setting: Setting) -> Iterator[Case]:
    """Time to place 400 meetings that must follow one another, in 640 slots and in 400."""
    for per_day in (32, 20):
        event = setting.synthetic("chain", 400, 30, 20, per_day, 1)
        yield Case(event.stem, event, 2, target=ANY_COST, refereed=False)


@suite
def exams(setting: Setting) -> Iterator[Case]:
    """The fewest unplaced of exams that barely fit, and in the last case do not."""
    for shape in ((200, 1500, 4, 20), (300, 2000, 4, 20), (600, 3000, 5, 20), (200, 1500, 4, 16)):
        event = setting.synthetic("exams", *shape, 20, 5)
        yield Case(event.stem, event, 3, "unplaced", optimum=0 if shape[3] == 20 else None)


@suite
def scale(setting: Setting) -> Iterator[Case]:
    """Time and memory to load and give a first complete schedule, at two sizes and from each kind of file."""
    for people in (2000, 20000):
        dzn = setting.synthetic("planted", people, 40, 1)
        yaml = setting.make(f"{dzn.stem}.yaml", setting.binary, "convert", dzn)
        sheets = setting.generate(f"{dzn.stem}/event.yaml", "sheets", dzn, setting.events / dzn.stem)
        for form, event in (("dzn", dzn), ("yaml", yaml), ("sheets", sheets)):
            yield Case(f"{dzn.stem}-{form}", event, 30, target=ANY_COST, original=dzn)


@suite
def travel(setting: Setting) -> Iterator[Case]:
    """The fewest unplaced meetings on CSPLib 046."""
    for name, fewest in setting.table("travel/optima.csv").items():
        yield Case(name, setting.data / f"travel/{name}.msp", 1, "unplaced", int(fewest), peers={"cpsat": 20})


def itc(setting: Setting, name: str, seconds: float) -> Case:
    # The best known costs of these two are also lower bounds.
    optimum = {"comp01": 5, "comp11": 0}.get(name)
    event = setting.data / f"courses/{name}.ctt"
    return Case(name, event, seconds, optimum=optimum, target=optimum)


@suite
def courses(setting: Setting) -> Iterator[Case]:
    """Cost on six ITC-2007 instances."""
    return (itc(setting, f"comp{number:02}", 30) for number in (2, 3, 5, 7, 12, 21))


@suite
def courses_quick(setting: Setting) -> Iterator[Case]:
    """A complete timetable for all 21 ITC-2007 instances, and the optimum of two."""
    for name in setting.table("courses/reference.csv"):
        yield itc(setting, name, 10 if name in ("comp01", "comp11") else 2)


@suite
def campus(setting: Setting) -> Iterator[Case]:
    """Generated timetables the size of the largest published ones, and a term to make up."""
    for name, seconds, options in (
        ("2300-lectures", 15, "courses --lectures 2300 --rooms 32 --curricula 260 --days 5 --per-day 18"),
        ("3700-curricula", 30, "courses --lectures 930 --rooms 130 --curricula 3700 --days 5 --per-day 6"),
        ("make-up", 2, "make-up"),
    ):
        event = setting.make(f"{name}.yaml", setting.binary, "generate", *options.split())
        yield Case(name, event, seconds, refereed=False)


def rounds(setting: Setting, groups: int, size: int, count: int, seconds: float) -> Case:
    event = setting.synthetic("golfers", groups, size, count)
    return Case(event.stem, event, seconds, "pairs_met", groups * count * comb(size, 2))


@suite
def golfers(setting: Setting) -> Iterator[Case]:
    """Hard shapes (groups, size, rounds) in which no pair need repeat."""
    return (rounds(setting, *shape, 30) for shape in ((8, 4, 10), (9, 4, 9), (10, 4, 10), (10, 6, 7)))


@suite
def designs(setting: Setting) -> Iterator[Case]:
    """The most rounds known with no repeated pair, for each shape of up to 100 people."""
    with (setting.data / "golfers.csv").open(newline="") as file:
        shapes = list(csv.reader(file))[1:]
    return (rounds(setting, int(groups), int(size), int(count), 2) for groups, size, count in shapes)


@suite
def roulette(setting: Setting) -> Iterator[Case]:
    """The next round of coffee in pairs for 2,000 people who have had 50."""
    event = setting.synthetic("roulette", 2000, 50, 1)
    yield Case(event.stem, event, 5, "pairs_met", 1000)


@suite
def golfers_quick(setting: Setting) -> Iterator[Case]:
    """Easier shapes, and 2,000 people at tables of 8."""
    return (rounds(setting, *shape, 10) for shape in ((5, 3, 7), (8, 4, 7), (12, 5, 8), (250, 8, 10)))


@suite
def lunches(setting: Setting) -> Iterator[Case]:
    """A week of lunches with random availability: 1 s beside 20 s of CP-SAT."""
    for objective, sizes in (("pairs", (12, 25, 60)), ("attendance", (25, 200))):
        measure: Measure = "pairs_met" if objective == "pairs" else "attendance"
        for people in sizes:
            for seed in (1, 2, 3):
                event = setting.synthetic("lunches", people, 5, 2, 4, 15, objective, seed)
                yield Case(event.stem, event, 1, measure, peers={"cpsat": 20})


@suite
def lunch_proofs(setting: Setting) -> Iterator[Case]:
    """How many of those with 12 or 25 people are closed by a proof."""
    cases = (case for case in lunches(setting) if case.name.split("-")[1] in ("12", "25"))
    return (replace(case, seconds=5, peers={}) for case in cases)


@suite
def term(setting: Setting) -> Iterator[Case]:
    """60 people over 20 days of lunches in groups of 3 to 6."""
    event = setting.synthetic("lunches", 60, 20, 2, 3, 6, "pairs", 1)
    yield Case(event.stem, event, 5, "pairs_met", peers={"cpsat": 45})
