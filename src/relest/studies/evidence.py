"""What the studies' verdicts and headlines may rest on."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from relest.analysis.effects import Effect
from relest.config.sampling import TrialSettings
from relest.wording import listed, number

if TYPE_CHECKING:
    import pandas as pd

TOY_LINES = 200
REAL_FAILURES = "real failures, many from a standard that moved on after the release"


@dataclass(frozen=True)
class VerdictBasis:
    profiles: int
    """Profiles a subject behind a verdict."""
    risk: float

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> Self:
        """From the config's `profiles`, `trial` and `significance`."""
        return cls(TrialSettings(**config["trial"]).profile_count(config["profiles"]), config["significance"])


def is_toy(facts: Mapping[str, Any]) -> bool:
    """A program so short that it carries no headline, unless the run has no other."""
    return (facts.get("source_lines") or TOY_LINES) < TOY_LINES


def is_held_out(facts: Mapping[str, Any]) -> bool:
    """A real release with nothing injected."""
    return bool(facts.get("held_out"))


def judged_rows(rows: "pd.DataFrame") -> "pd.DataFrame":
    """Those behind a verdict, by the column `held_out`. Such subjects are reported apart, unless there is no other."""
    return rows if rows["held_out"].all() else rows[~rows["held_out"]]


def held_out_note(names: Iterable[str]) -> str:
    return (
        f"The rows of {listed(dict.fromkeys(names))} rest on {REAL_FAILURES}. They are reported apart, and the "
        "verdicts rest on the other subjects, if the run has any."
    )


def leading_rows(rows: "pd.DataFrame") -> "pd.DataFrame":
    """Those that may carry a headline, by the column `toy`."""
    return rows if rows["toy"].all() else rows[~rows["toy"]]


def by_subject(values: Mapping[Any, float], shown: Callable[[float], str]) -> str:
    """`12% (make) to 53% (grep)`."""
    least, most = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
    if shown(values[least]) == shown(values[most]):
        return shown(values[least]) + f" ({least})" * (len(values) == 1)
    return f"{shown(values[least])} ({least}) to {shown(values[most])} ({most})"


def with_interval(effect: Effect) -> str:
    return f"{number(effect.value, 3)} ({number(effect.low, 3)} to {number(effect.high, 3)})"
