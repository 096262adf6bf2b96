"""The results of a suite as Markdown."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf
from statistics import geometric_mean, mean, median

from runs import PEERS, Run
from suites import Case


@dataclass
class Contest:
    """Every run on one case."""

    case: Case
    runs: list[Run]

    def of(self, solver: str) -> list[Run]:
        return [run for run in self.runs if run.solver == solver]

    def rank(self, run: Run) -> float:
        """A run's value, turned so that lower is better."""
        sign = 1 if self.case.measure in ("cost", "idle", "unplaced") else -1
        return inf if run.value is None else sign * run.value

    def time_to_optimum(self, run: Run) -> float:
        reached = run.value is not None and run.value == self.case.optimum
        return run.seconds_to_best if reached and run.seconds_to_best is not None else inf

    def speed_up(self, solver: str) -> float | None:
        """How many times sooner than the faster peer. One that never gets there counts as its limit."""
        peers = [min(self.time_to_optimum(run), run.limit) for run in self.runs if run.solver in PEERS]
        own = [min(self.time_to_optimum(run), run.limit) for run in self.of(solver)]
        return min(peers) / median(own) if peers and own and self.case.target is not None else None


def markdown(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def seconds(time: float) -> str:
    if time == inf:
        return "-"
    return f"{time * 1000:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def values(runs: list[Run]) -> str:
    """The mean, with the range if the runs differ."""
    found = [run.value for run in runs if run.value is not None]
    if not found:
        return "/".join(sorted({run.status for run in runs}))
    text = str(found[0]) if min(found) == max(found) else f"{mean(found):.1f} ({min(found)} to {max(found)})"
    return text if len(found) == len(runs) else f"{text}, {len(runs) - len(found)} incomplete"


def closed(run: Run) -> bool:
    return run.status in ("optimal", "infeasible")


def details(contests: list[Contest], solvers: list[str]) -> str:
    header = ["case", "optimum", "solver", "limit", contests[0].case.measure, "reached", "time to optimum"]
    header += ["worst", "proved", "time", "MB", "sooner"]

    def rows() -> Iterator[list[str]]:
        for contest in contests:
            case = contest.case
            first = [case.name, "infeasible" if case.infeasible else "" if case.optimum is None else str(case.optimum)]
            for solver in filter(contest.of, solvers):
                runs = contest.of(solver)
                times = [contest.time_to_optimum(run) for run in runs]
                reach = [f"{sum(t < inf for t in times)}/{len(runs)}", seconds(median(times)), seconds(max(times))]
                gain = None if solver in PEERS else contest.speed_up(solver)
                yield [
                    *first,
                    solver,
                    f"{runs[0].limit:g} s",
                    values(runs),
                    *(reach if case.optimum is not None else [""] * 3),
                    f"{sum(map(closed, runs))}/{len(runs)}",
                    seconds(median(run.seconds for run in runs)),
                    f"{max(run.megabytes for run in runs):.0f}",
                    f"{gain:.1f}x" if gain else "",
                ]
                first = ["", ""]

    return markdown(header, rows())


def totals(contests: list[Contest], solver: str) -> list[str]:
    """Counts are of cases, as a mean over seeds."""
    entered = [contest for contest in contests if contest.of(solver)]
    runs = [(contest, run) for contest in entered for run in contest.of(solver)]
    seeds = len(runs) / len(entered)

    def count(flags: Iterable[bool]) -> str:
        return f"{round(sum(flags) / seeds, 1):.10g}"

    known = any(contest.case.optimum is not None for contest in entered)
    times = [contest.time_to_optimum(run) for contest, run in runs]
    found = [run.value for _, run in runs if run.value is not None]
    rivals = [[contest.rank(it) for it in contest.runs if it.solver in PEERS] for contest, _ in runs]
    matched = [contest.rank(run) <= min(ranks) for (contest, run), ranks in zip(runs, rivals) if ranks]
    gains = [gain for contest in entered if solver not in PEERS and (gain := contest.speed_up(solver))]
    return [
        solver,
        str(len(entered)),
        count(run.value is not None for _, run in runs),
        count(time < inf for time in times) if known else "",
        count(time <= 1 for time in times) if known else "",
        count(closed(run) for _, run in runs),
        f"{round(sum(found) / seeds, 1):.10g}" if len(found) == len(runs) else "",
        count(matched) if matched and solver not in PEERS else "",
        f"{geometric_mean(gains):.1f}x, behind on {sum(gain < 1 for gain in gains)}" if gains else "",
    ]


def summary(contests: list[Contest], solvers: list[str]) -> str:
    header = ["solver", "cases", "solved", "at optimum", "within 1 s", "proved", f"sum of {contests[0].case.measure}"]
    header += ["as good as the peers", "sooner than the faster peer"]
    entered = [solver for solver in solvers if any(contest.of(solver) for contest in contests)]
    return markdown(header, (totals(contests, solver) for solver in entered))
