"""What a release's Makefile tells the compiler. It is read and never run: it names Solaris's tools and libraries."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from relest.files.lines import read_lines

_NAMES = ("GNUmakefile", "makefile", "Makefile")
_GOALS = ("build", "all")
_BUILT_IN = {"CC": "cc"}
_IMPLICIT_RULE = "cc $(CPPFLAGS) $(CFLAGS) -c {source}"
_ASSIGNMENT = re.compile(r"\s*([\w.]+)\s*([:+?]?)=\s*(.*)")
_REFERENCE = re.compile(r"\$[({]([\w.]+)(?::([^=(){}]*)=([^(){}]*))?[)}]")
_COMPILER = re.compile(r"(.*-)?g?cc(-?[0-9.]+)?|clang")
_MAX_EXPANSIONS = 20


@dataclass(frozen=True)
class Recipe:
    flags: list[str] = field(default_factory=list)
    """Those that change what the source means: macros, the release's own include folders, the sign of char."""
    sources: list[str] = field(default_factory=list)
    libraries: list[str] = field(default_factory=list)


@dataclass
class _Rule:
    prerequisites: list[str] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)


def read_makefile(tree: Path) -> Recipe:
    """The recipe of the target `build`, else of `all`, else of the first that compiles. Empty without a Makefile."""
    path = next((tree / name for name in _NAMES if (tree / name).is_file()), None)
    if path is None:
        return Recipe()
    variables, rules = _parse(path)
    for goal in (*_GOALS, *(name for name in rules if not name.startswith((".", "%")))):
        commands = [_expand(command, variables) for command in _commands(goal, rules, tree, set())]
        recipe = _recipe([word for command in commands for word in _compiler_words(command)], tree)
        if recipe.sources or recipe.flags:
            return recipe
    return Recipe()


def _parse(path: Path) -> tuple[dict[str, str], dict[str, _Rule]]:
    variables, rules, current = dict(_BUILT_IN), dict[str, _Rule](), list[_Rule]()
    for line in "\n".join(read_lines(path)).replace("\\\n", " ").split("\n"):
        if line.startswith("\t") and current:
            for rule in current:
                rule.commands.append(line.strip())
        elif assignment := _ASSIGNMENT.fullmatch(line := line.partition("#")[0]):
            name, kind, value = assignment.groups()
            if kind != "?" or name not in variables:
                before = f"{variables.get(name, '')} " if kind == "+" else ""
                variables[name] = before + (_expand(value, variables) if kind == ":" else value).strip()
        elif ":" in line:
            heading, _, command = line.partition(";")
            targets, _, prerequisites = _expand(heading, variables).partition(":")
            current = [rules.setdefault(target, _Rule()) for target in targets.split()]
            for rule in current:
                rule.prerequisites += prerequisites.lstrip(":").split()
                rule.commands += filter(None, [command.strip()])
    return variables, rules


def _expand(text: str, variables: dict[str, str]) -> str:
    def value(reference: re.Match[str]) -> str:
        name, old, new = reference.groups()
        words = variables.get(name, "")
        if old is None:
            return words
        return re.sub(rf"{re.escape(old.lstrip('%'))}(?!\S)", lambda _: new.lstrip("%"), words)

    for _ in range(_MAX_EXPANSIONS):
        text, count = _REFERENCE.subn(value, text[: 2**16])
        if not count:
            break
    return text


def _commands(target: str, rules: dict[str, _Rule], tree: Path, seen: set[str]) -> Iterator[str]:
    if target in seen:
        return
    seen.add(target)
    rule = rules.get(target, _Rule())
    for prerequisite in rule.prerequisites:
        yield from _commands(prerequisite, rules, tree, seen)
    commands, prerequisites = rule.commands, rule.prerequisites
    source = f"{target.removesuffix('.o')}.c"
    if not commands and (tree / source).is_file():
        pattern = rules.get(".c.o") or rules.get("%.o") or _Rule()
        commands, prerequisites = pattern.commands or [_IMPLICIT_RULE.format(source=source)], [source]
    for command in commands:
        command = command.replace("$<", " ".join(prerequisites[:1])).replace("$^", " ".join(prerequisites))
        yield command
        for called in re.findall(r"^[@\s-]*(?:make|\$[({]MAKE[)}])\s+(\w[\w.-]*)\s*$", command):
            yield from _commands(called, rules, tree, seen)


def _compiler_words(command: str) -> Iterator[str]:
    for part in re.split(r";|&&", command):
        try:
            words = shlex.split(part.strip().lstrip("@-+"), comments=True)
        except ValueError:
            continue
        if words and _COMPILER.fullmatch(PurePosixPath(words[0]).name):
            rest = iter(words[1:])
            yield from (word + next(rest, "") if word in ("-D", "-U", "-I", "-o") else word for word in rest)


def _recipe(words: list[str], tree: Path) -> Recipe:
    recipe = Recipe()
    for word in dict.fromkeys(words):
        own_folder = word.startswith("-I") and _is_within(word[2:]) and (tree / word[2:]).is_dir()
        if own_folder or word.startswith(("-D", "-U")) or word in ("-fsigned-char", "-funsigned-char"):
            recipe.flags.append(word)
        elif word.startswith("-l"):
            recipe.libraries.append(word)
        elif word.endswith((".c", ".o")) and not word.startswith("-") and _is_within(word):
            found = (path.relative_to(tree).as_posix() for path in sorted(tree.glob(f"{word[:-2]}.c")))
            recipe.sources.extend(name for name in found if name not in recipe.sources)
    return recipe


def _is_within(path: str) -> bool:
    return not path.startswith("/") and ".." not in PurePosixPath(path).parts and "**" not in path
