"""A row of the report's scorecard."""

from typing import NamedTuple


class Score(NamedTuple):
    study: str
    paper: str
    claim: str
    outcome: str
    """`reproduced`, `differs`, `inconclusive` or `untested`, which sets the mark and the colour of `answer`."""
    answer: str
    figure: str
    meaning: str
    """The words that follow the figure."""
    remarks: str
    plot: str | None
