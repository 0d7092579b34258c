"""The options that a whole technique declares, read from its file's text: to run it could load numba."""

import ast
import math
from pathlib import Path
from typing import Any

from relest.resources import PACKAGE

_ARGUMENTS_OF_RUN = 4
# Of our own techniques' options, by name. Any other whole number is at least 1, and any other number at least 0.
_LIMITS = {"steered_share": (0, 0.999), "least_chance": (0, 1), "least_score": (0, 1), "round_growth": (1, 10)}


def declared_options(path: Path) -> dict[str, str]:
    """With their annotations: the further parameters of `run`, or the fields of the dataclass of `technique`."""
    body = _statements(path)
    for node in body:
        if isinstance(node, ast.FunctionDef) and node.name == "run":
            further = [*node.args.posonlyargs, *node.args.args][_ARGUMENTS_OF_RUN:] + node.args.kwonlyargs
            defaults = reversed([*node.args.defaults, *node.args.kw_defaults])
            default_of = dict(zip(reversed(further), defaults, strict=False))
            return {one.arg: _annotation(one, default_of.get(one)) for one in further}
    for node in body:
        match node:
            case (
                ast.Assign(targets=[ast.Name(id="technique")], value=ast.Call(func=ast.Name(id=name)))
                | ast.AnnAssign(target=ast.Name(id="technique"), value=ast.Call(func=ast.Name(id=name)))
            ):
                return _fields(body, name)
    return {}


def checked_option(name: str, value: Any, annotation: str, *, built_in: bool) -> Any:
    """An option that is annotated as a number, as that number. YAML reads 1e-3 as text."""
    kind = annotation.removesuffix(" | None")
    if kind not in ("int", "float") or (value is None and kind != annotation):
        return value
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    least, most = _LIMITS.get(name, (int(kind == "int"), math.inf)) if built_in else (-math.inf, math.inf)
    if not (math.isfinite(number) and least <= number <= most) or (kind == "int" and number % 1):
        span = f" from {least} to {most}" if most < math.inf else f" of at least {least}" * built_in
        raise ValueError(f"the option `{name}` is {value!r}. Give a {'whole ' * (kind == 'int')}number{span}")
    return int(number) if kind == "int" else number


def _annotation(parameter: ast.arg, default: ast.expr | None) -> str:
    if parameter.annotation:
        return ast.unparse(parameter.annotation)
    return "float | None" if isinstance(default, ast.Constant) and isinstance(default.value, float) else ""


def _statements(path: Path) -> list[ast.stmt]:
    return ast.parse(path.read_bytes()).body


def _fields(body: list[ast.stmt], name: str) -> dict[str, str]:
    for node in body:
        if isinstance(node, ast.ClassDef) and node.name == name:
            bases = [_fields(body, base.id) for base in node.bases if isinstance(base, ast.Name) and base.id != name]
            fields = {field: kind for base in bases for field, kind in base.items()}
            if any("dataclass" in ast.unparse(decorator) for decorator in node.decorator_list):
                own = [line for line in node.body if isinstance(line, ast.AnnAssign)]
                fields |= {ast.unparse(line.target): ast.unparse(line.annotation) for line in own}
            return {field: kind for field, kind in fields.items() if "ClassVar" not in kind}
        if isinstance(node, ast.ImportFrom):
            top, *parts = (node.module or "").split(".")
            file = PACKAGE.joinpath(*parts).with_suffix(".py")
            for alias in node.names:
                if (alias.asname or alias.name) == name and top == "relest" and file.is_file():
                    return _fields(_statements(file), alias.name)
    return {}
