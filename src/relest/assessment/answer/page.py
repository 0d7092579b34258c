"""The findings as one page that holds its own chart and styles, and runs no script."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from relest.assessment.answer.findings import Findings
from relest.files.templates import page_template

MOST_DOMAINS = 30
TICKS = 5
# The plot's edges, in pixels down. Its width follows the page's, so that its text never shrinks.
TOP, BOTTOM = 10.0, 210.0


@dataclass(frozen=True)
class Chart:
    """A step line. Across is a percentage of the width, and down is in pixels."""

    points: str
    across: list[tuple[float, str]]
    down: list[tuple[float, str]]
    end: float
    target: float | None


def render_page(findings: Findings) -> str:
    domains, trace = findings.main_domains(MOST_DOMAINS), findings.trace
    return page_template(Path(__file__).with_name("page.html")).render(
        findings=findings,
        has_trace=bool(trace),
        chart=_bound_chart(trace, findings.target) if trace else _failure_chart(findings.failures_so_far),
        top=TOP,
        bottom=BOTTOM,
        domains=domains,
        longest_bar=max(max(domain.use, domain.sample) for domain in domains),
    )


def _bound_chart(trace: Sequence[tuple[int, float]], target: float | None) -> Chart:
    """The scale shows the bound's last tenfold approach to 1, where the verdict is decided."""
    final = trace[-1][1]
    gap = max(1 - final, 1 - target if target else 0) or 1 - trace[-2][1]
    step = _round_step(min(1, 10 * gap) / TICKS)
    lowest = max(0.0, 1 - step * math.ceil(min(1, 10 * gap) / step - 1e-9))
    ticks = [1 - step * count for count in range(round((1 - lowest) / step) + 1)]
    return _chart([(0, 0.0), *trace], ticks, target)


def _failure_chart(so_far: Sequence[int]) -> Chart:
    rises = [(run, count) for run, count in enumerate(so_far, 1) if count > (so_far[run - 2] if run > 1 else 0)]
    step = max(1.0, _round_step(max(so_far[-1], 1) / TICKS))
    ticks = [step * count for count in range(math.ceil(max(so_far[-1], 1) / step) + 1)]
    thinned = rises[:: len(rises) // 1000 + 1]
    return _chart([(0, 0), *thinned, (len(so_far), so_far[-1])], ticks, None)


def _chart(steps: Sequence[tuple[int, float]], ticks: Sequence[float], target: float | None) -> Chart:
    lowest, highest, last = min(ticks), max(ticks), steps[-1][0]

    def down(value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (value - lowest) / (highest - lowest), 1)

    corners = []
    for (_, before), (tests, value) in zip([steps[0], *steps], steps, strict=False):
        corners += [f"{100 * tests / last:.2f},{down(height)}" for height in (before, value)]
    spacing = int(max(1, _round_step(last / TICKS)))
    return Chart(
        " ".join(corners),
        [(round(100 * tests / last, 2), f"{tests:,}") for tests in range(0, last + 1, spacing)],
        [(down(tick), f"{round(tick, 10):,.10g}") for tick in ticks],
        down(steps[-1][1]),
        None if target is None else down(target),
    )


def _round_step(rough: float) -> float:
    """The first of 1, 2, 5, 10... times a power of ten that is no smaller."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
