"""Draws each solver's best value against time, in a panel for each case."""

from math import ceil
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter, ScalarFormatter

from tables import Contest

COLUMNS = 4


def draw(contests: list[Contest], solvers: list[str], path: Path) -> None:
    columns, rows = min(COLUMNS, len(contests)), ceil(len(contests) / COLUMNS)
    figure = Figure(figsize=(max(6, 3.4 * columns), 2.4 * rows + 0.7), layout="constrained")
    colours = {solver: f"C{index}" for index, solver in enumerate(solvers)}
    for number, contest in enumerate(contests, start=1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set_title(contest.case.name, fontsize=9)
        axes.spines[["top", "right"]].set_visible(False)
        if contest.case.optimum is not None:
            axes.axhline(contest.case.optimum, color="0.6", linewidth=0.8, linestyle=":")
        traced = [run for run in contest.runs if run.trace]
        for run in traced:
            times, values = zip(*run.trace, (run.seconds, run.trace[-1][1]))
            style = {"color": colours[run.solver], "alpha": 0.7, "linewidth": 1.2}
            axes.step(times, values, where="post", marker="o", markersize=3, markevery=[-1], **style)  # type: ignore[arg-type]
        if traced:
            axes.set_xscale("log")
            axes.xaxis.set_minor_formatter(NullFormatter())
        # A first schedule can cost a hundred times the last, which would flatten the rest.
        if traced and contest.case.measure == "cost" and max(run.trace[0][1] for run in traced) > 20:
            axes.set_yscale("symlog", linthresh=10)
            axes.yaxis.set_major_formatter(ScalarFormatter())
            axes.set_ylim(bottom=-0.5)
        else:
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    shown = [solver for solver in solvers if any(contest.of(solver) for contest in contests)]
    lines = [Line2D([], [], color=colours[solver]) for solver in shown]
    figure.legend(lines, shown, loc="outside upper center", ncols=len(shown), frameon=False)
    figure.supxlabel("seconds", fontsize=10)
    figure.supylabel(" or ".join(sorted({contest.case.measure for contest in contests})), fontsize=10)
    for extension in (".svg", ".png"):
        figure.savefig(path.with_suffix(extension))
