"""The seeded order in which mutants are tried."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar, get_args

import numpy as np

from relest.errors import InputError
from relest.files.settings import unknown
from relest.seeds import stream
from relest.subjects.faults.fault_list import OperatorName

OPERATORS: tuple[str, ...] = get_args(OperatorName)
Candidate = TypeVar("Candidate")


def operator_weights(given: Mapping[str, float], origin: object) -> dict[str, float]:
    """A weight for each operator: 1 where none is given."""
    place = f"{origin}, at faults.inject.weights"
    for operator, weight in given.items():
        if operator not in OPERATORS:
            raise InputError(f"{place}: {unknown('operator', operator, OPERATORS)}.")
        if weight < 0:
            raise InputError(f"{place}: {operator} has a negative weight. Give 0 to leave it out.")
    weights = {operator: given.get(operator, 1.0) for operator in OPERATORS}
    if not any(weights.values()):
        raise InputError(f"{place}: every weight is 0. Give at least one operator a positive weight.")
    return weights


def draw(candidates: Mapping[str, Sequence[Candidate]], weights: Mapping[str, float], seed: int) -> Iterator[Candidate]:
    """Draw an operator by its weight, then one of its candidates, without replacement, until none is left."""
    urns = {
        operator: [urn[index] for index in stream(seed, "mutants", operator).permutation(len(urn))]
        for operator, urn in sorted(candidates.items())
        if urn and weights[operator] > 0
    }
    rng = stream(seed, "operators")
    while urns:
        chances = np.array([weights[operator] for operator in urns])
        operator = list(urns)[rng.choice(len(urns), p=chances / chances.sum())]
        yield urns[operator].pop()
        if not urns[operator]:
            del urns[operator]
