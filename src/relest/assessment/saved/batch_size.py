"""How many tests a batch has. Where that decides which are drawn, it is settled before the first outcome."""

from typing import Any, Literal

from relest.assessment.saved.journal import Journal
from relest.errors import InputError
from relest.sampling.settings import GUIDED, LEARNING

BatchSize = int | Literal["all"] | None
ROUND_OPTIONS = {LEARNING: "round_size", GUIDED: "first_round"}


def settled_size(journal: Journal, asked: BatchSize, budget: int) -> int | None:
    """The size that the draws follow. One chosen after seeing outcomes would be a choice between two samples."""
    if asked is not None and not journal.outcomes:
        journal.settle_batch(budget if asked == "all" else min(asked, budget))
    return journal.batch


def round_options(journal: Journal, asked: BatchSize, budget: int, technique: str) -> dict[str, Any]:
    """The technique's options for rounds of the settled size."""
    if asked is not None and technique not in ROUND_OPTIONS:
        raise InputError(f"The technique {technique} has rounds of its own. Remove --batch or --technique.")
    size = settled_size(journal, asked, budget)
    if asked is not None and size != (budget if asked == "all" else min(asked, budget)):
        raise InputError(
            "This assessment has outcomes from batches of another size, and --batch would draw other tests. "
            "Remove --batch to go on, or pass --restart to begin anew."
        )
    return {ROUND_OPTIONS[technique]: size} if size else {}
