"""Strict models for the config and for YAML files, and plain messages when they do not fit."""

import math
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from relest.errors import InputError
from relest.files.text import read_text

MOST_REPEATED = 1_000_000

Probability = Annotated[float, Field(ge=0, le=1)]
OpenProbability = Annotated[float, Field(gt=0, lt=1)]


class Settings(BaseModel):
    """A frozen model that refuses unknown keys and suggests the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    raise ValueError(unknown("key", str(key), known))
        return given


Model = TypeVar("Model", bound=BaseModel)


def unknown(kind: str, name: str, known: Sequence[str]) -> str:
    """Say that `name` is no known `kind`, and what to write instead."""
    nearest = get_close_matches(name, known, n=1)
    hint = f"Did you mean '{nearest[0]}'? " if nearest else ""
    return f"unknown {kind} '{name}'. {hint}Use one of: {', '.join(known)}"


def validate(model: type[Model], given: object, source: Path | str) -> Model:
    """Check `given` against `model`; an error names `source` and the key."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in problem["loc"])
        message = problem["msg"].removeprefix("Value error, ")
        if problem["type"] == "missing":
            message = "this key is required; add it"
        elif problem["type"] != "value_error":
            message = f"{message[0].lower()}{message[1:]}, not {problem['input']!r}"
        where = f"{source}, at {place.lstrip('.')}" if place else str(source)
        raise InputError(f"{where}: {message}.") from None


def read_yaml(path: Path) -> Any:
    return parse_yaml(read_text(path), path)


def parse_yaml(text: str, path: Path) -> Any:
    try:
        loader = yaml.SafeLoader(text)
        document = loader.get_single_node()
        check_document(document, path)
        return document and loader.construct_document(document)
    except RecursionError:
        raise InputError(f"{path}: its lists or keys are nested too deeply. Check the brackets.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or error
        raise InputError(f"{path}{place}: not valid YAML ({problem}). Check the indentation and the quotes.") from None


def check_document(document: yaml.Node | None, path: Path) -> None:
    _refuse_repeated_keys(document, path)
    if document:
        _refuse_swelling(document, path)


def _refuse_swelling(document: yaml.Node, path: Path) -> None:
    """Aliases of aliases let a few lines stand for billions of values."""
    sizes: dict[int, float] = {}
    repeated = 0.0

    def size_of(node: yaml.Node) -> float:
        nonlocal repeated
        if id(node) in sizes:
            repeated += sizes[id(node)]
            if repeated > MOST_REPEATED:
                raise InputError(
                    f"{path}, line {node.start_mark.line + 1}: with the aliases (*name) of this value, the file "
                    f"repeats more than {MOST_REPEATED:,} characters. Use fewer aliases, and none within its own value."
                )
        elif isinstance(node, yaml.ScalarNode):
            sizes[id(node)] = 1 + len(node.value)
        else:
            sizes[id(node)] = math.inf  # For a value that holds itself.
            parts = chain.from_iterable(node.value) if isinstance(node, yaml.MappingNode) else node.value
            sizes[id(node)] = 1 + sum(map(size_of, parts))
        return sizes[id(node)]

    size_of(document)


def _refuse_repeated_keys(document: yaml.Node | None, path: Path) -> None:
    """YAML's readers keep the last of two equal keys, and drop the first in silence."""
    waiting, seen = [document], set()
    for node in waiting:
        if id(node) in seen:  # An alias leads to a node again.
            continue
        seen.add(id(node))
        if isinstance(node, yaml.SequenceNode):
            waiting += node.value
        elif isinstance(node, yaml.MappingNode):
            lines: dict[str, int] = {}
            for key, value in node.value:
                waiting.append(value)
                if not isinstance(key, yaml.ScalarNode) or key.value == "<<":
                    continue
                if key.value in lines:
                    raise InputError(
                        f"{path}, line {key.start_mark.line + 1}: the key '{key.value}' is given again; it first "
                        f"stands on line {lines[key.value]}. Keep one, or join the two."
                    )
                lines[key.value] = key.start_mark.line + 1


def read_settings(model: type[Model], path: Path) -> Model:
    return validate(model, read_yaml(path), path)
