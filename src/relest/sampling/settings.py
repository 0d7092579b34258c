"""The settings of a technique and of its rounds. The Snakefile reads them, so they import no sampling code."""

from functools import cache
from pathlib import Path
from symtable import symtable
from typing import Any, Literal, Self

from pydantic import Field, JsonValue, ValidationInfo, field_validator, model_validator

from relest.files.settings import Settings, unknown
from relest.resources import PACKAGE
from relest.sampling.declared_options import checked_option, declared_options

LikelihoodSource = Literal["auto", "boundary", "uniform", "column", "history", "code"]
LEARNING, UNLEARNING, GUIDED = "learning", "unlearning", "guided"
GRADIENT = "gradient"
_SEQUENTIAL = ("balanced", "proportional", "two-stage", "fully-sequential", "multistage", "oracle-optimal")
# The keys of `rounds` that an allocation reads. A sweep of any other would show only chance.
_ROUND_OPTIONS = {
    **dict.fromkeys(("ais", "neyman"), ("error", "risk", "inertia", "first")),
    **dict.fromkeys(("two-stage", "fully-sequential"), ("smoothing",)),
    **dict.fromkeys(("whole", "balanced", "proportional", "oracle-optimal"), ()),
    "multistage": ("stages", "smoothing"),
}


@cache
def plug_ins(kind: Literal["selectors", "allocations", "whole"]) -> tuple[str, ...]:
    """The names of the built-in selectors, allocations or whole techniques: one a file."""
    stems = sorted(path.stem for path in (PACKAGE / "sampling" / kind).glob("[a-z]*.py"))
    return tuple(stem.replace("_", "-") for stem in stems if stem != "base")


def plug_in_file(kind: str, name: str) -> Path:
    """A user's file, or that of one of the `plug_ins` of this kind."""
    return Path(name) if name.endswith(".py") else PACKAGE / "sampling" / kind / f"{name.replace('-', '_')}.py"


BUILT_IN = {
    "operational": ("profile", "whole"),
    **{selector: (selector, "ais") for selector in ("srswr", "srs", "stratified", "ppswr", "rhc", "sde")},
    **{name: (name, name) for name in plug_ins("whole")},
    **{allocation: ("profile", allocation) for allocation in _SEQUENTIAL},
}


def kind_of_file(path: str) -> Literal["selector", "allocation", "whole"]:
    """By the names that the file defines. It is not run, as the Snakefile asks this."""
    if not Path(path).is_file():
        raise ValueError(f"there is no file {Path(path).absolute()}. Give its full path")
    try:
        names = set(symtable(Path(path).read_text("utf-8-sig", "replace"), path, "exec").get_identifiers())
    except (SyntaxError, ValueError) as error:
        raise ValueError(f"{path} is no valid Python ({error}). Mend the file") from None
    if {"draw", "variance"} <= names or not names & {"run", "technique", "shares"}:
        return "selector"
    return "whole" if names & {"run", "technique"} else "allocation"


def _is_whole(name: object) -> bool:
    return isinstance(name, str) and (
        kind_of_file(name) == "whole" if name.endswith(".py") else name in plug_ins("whole")
    )


def _refuse_unknown(options: dict[str, Any], known: list[str], owner: str) -> None:
    if not known:
        hint = ", or make them keyword parameters of its `run`" * owner.endswith(".py")
        raise ValueError(f"{owner} has no options. Remove them{hint}")
    for name in options:
        if name not in known:
            raise ValueError(unknown("option", name, known))


def _round_options(options: dict[str, Any]) -> dict[str, Any]:
    return RoundSettings.model_validate(options).model_dump(include=set(options))


class TechniqueSettings(Settings):
    name: str = Field(
        min_length=1, description="Its name in the results. A built-in name, or a `.py` file, needs no other key."
    )
    selector: str = Field(
        description="How tests are picked within a domain: `srswr`, `srs`, `stratified`, `ppswr`, `rhc`, `sde`, "
        "`profile`, or your own `.py` file with a selector or a whole technique."
    )
    allocation: str = Field(
        default="ais",
        description="How tests are divided among the domains: `ais`, `neyman`, `whole`, `balanced`, `proportional`, "
        "`two-stage`, `fully-sequential`, `multistage`, `oracle-optimal`, or your own `.py` file.",
    )
    combination: Literal["unbiased", "pooled"] = Field(
        default="unbiased",
        description="How the rounds' estimates are averaged. `pooled` weights them by their numbers of tests, which "
        "is biased; `fully-sequential` always does so.",
    )

    likelihood: LikelihoodSource | None = Field(
        default=None, description="Replaces the study's `likelihood` for this technique."
    )
    options: dict[str, JsonValue] = Field(
        default={}, description="Its own [settings](#options-of-a-technique), such as `{floor: 0.3}` for `guided`."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        if isinstance(given, str) and given.endswith(".py"):
            parts = {"selector": "profile", "allocation": given} if kind_of_file(given) == "allocation" else {}
            given = {"name": Path(given).stem, "selector": given, **parts}
        elif isinstance(given, str):
            given = {"name": given}
        if isinstance(given, dict) and "allocation" not in given and str(given.get("selector")) in BUILT_IN:
            given = given | dict(zip(("selector", "allocation"), BUILT_IN[given["selector"]], strict=True))
        if isinstance(given, dict) and "allocation" not in given and _is_whole(given.get("selector")):
            return {"allocation": given["selector"], **given}
        if not isinstance(given, dict) or "selector" in given or not set(given) <= set(cls.model_fields):
            return given
        name = str(given.get("name"))
        if (name not in BUILT_IN or name in plug_ins("whole")) and str(given.get("allocation")).endswith(".py"):
            return {"selector": "profile", **given}
        if name not in BUILT_IN:
            raise ValueError(f"{unknown('technique', name, list(BUILT_IN))}; or give it a `selector`")
        selector, allocation = BUILT_IN[name]
        return {"selector": selector, "allocation": allocation, **given}

    @field_validator("selector")
    @classmethod
    def _known_selector(cls, name: str) -> str:
        if name.endswith(".py"):
            if kind_of_file(name) == "allocation":
                raise ValueError(f"{name} defines `shares`, so it is an allocation. Give it as `allocation`")
        elif name not in [*plug_ins("selectors"), *plug_ins("whole")]:
            raise ValueError(unknown("selector", name, [*plug_ins("selectors"), "a file ending in .py"]))
        return name

    @field_validator("allocation")
    @classmethod
    def _known_allocation(cls, name: str) -> str:
        if name.endswith(".py"):
            kind_of_file(name)
        elif name not in [*plug_ins("allocations"), *plug_ins("whole")]:
            raise ValueError(unknown("allocation", name, plug_ins("allocations")))
        return name

    @field_validator("options")
    @classmethod
    def _known_options(cls, options: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        selector = info.data.get("selector")
        if not options or selector is None:
            return options
        if not _is_whole(selector):
            allocation = info.data.get("allocation", "")
            read = _ROUND_OPTIONS.get(allocation, RoundSettings.model_fields)
            _refuse_unknown(options, list(read), f"the allocation `{allocation}`")
            return _round_options(options)
        built_in = not selector.endswith(".py")
        declared = declared_options(plug_in_file("whole", selector))
        _refuse_unknown(options, list(declared), selector)
        return {name: checked_option(name, value, declared[name], built_in=built_in) for name, value in options.items()}

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for name in filter(_is_whole, (self.selector, self.allocation)):
            if self.selector != self.allocation or self.combination == "pooled":
                raise ValueError(f"`{name}` selects, allocates and combines as one. Name it alone")
        if self.reads_truth and "oracle" not in self.name:
            raise ValueError(f"`{self.allocation}` reads the truth. Put `oracle` in the technique's name")
        return self

    @property
    def is_whole(self) -> bool:
        return _is_whole(self.selector)

    @property
    def reads_truth(self) -> bool:
        return "oracle" in self.allocation and not self.allocation.endswith(".py")

    @property
    def files(self) -> list[Path]:
        """The user's files that it is made of."""
        return [Path(part) for part in dict.fromkeys((self.selector, self.allocation)) if part.endswith(".py")]

    @property
    def uses_scores(self) -> bool:
        return self.uses_features or self.selector in (LEARNING, GRADIENT)

    @property
    def uses_features(self) -> bool:
        """A user's own file may."""
        return bool(self.files) or (self.is_whole and self.selector not in (LEARNING, UNLEARNING, GRADIENT))


class RoundSettings(Settings):
    error: float = Field(
        default=0.1,
        gt=0,
        description="The error ξ that Eq. 5 allows in a round's allocation. Smaller values make larger rounds.",
    )
    risk: float = Field(
        default=0.05,
        gt=0,
        lt=1,
        description="The chance δ in Eq. 5 of exceeding that error. Smaller values make larger rounds.",
    )
    inertia: float = Field(
        default=0.5,
        ge=0,
        le=1,
        description="γ in Eq. 4: how closely a round keeps to the previous round's allocation, from 0 to 1.",
    )
    first: int | None = Field(
        default=None, gt=0, description="T⁽⁰⁾, the number of tests in the first round. If null, Eq. 5 decides."
    )
    stages: int = Field(default=4, ge=2, description="The number of stages of `multistage`.")
    smoothing: float = Field(
        default=0.5,
        ge=0,
        description="The allocations `two-stage`, `multistage` and `fully-sequential` estimate a failure rate as "
        "(failures + this)/(tests + 2 × this), which keeps it off 0 and 1.",
    )
