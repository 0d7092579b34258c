"""Make a SIR release's C, which was written for Solaris, build and run here, by the compiler's messages."""

import re
import shlex
from collections.abc import Collection, Iterator
from pathlib import Path

from relest.sir.build import shims
from relest.sir.formats.makefile import read_makefile
from relest.subjects.build import default_c
from relest.subjects.build.commands import BuildError, printed_by
from relest.subjects.description.model import Port
from relest.wording import listed

FOLDER = ".relest-include"
DEFINITIONS_FILE = "relest-shims.c"
# As on the machines that the sources were written for: char has a sign, and the heap's addresses fit an int.
FLAGS = ("-fsigned-char", "-fgnu89-inline", "-fno-pie", "-no-pie")
MAX_ROUNDS = 30

_PRELUDE = f"{FOLDER}/relest-prelude.h"
_NAME = r"[‘'`](\w+)[’']"
# What a system header misses is a gap in the toolchain, which no shim should hide.
_MISSING_HEADER = re.compile(r"^[^/\s]\S* fatal error: '?([\w./+-]+\.h)(?:: No such|' file not found)", re.MULTILINE)
_CLASH = re.compile(
    rf"^(?P<here>[^\s:]+):[0-9:]+ error: "
    rf"(?:conflicting type\w* .*?for |static declaration of |redefinition of |prototype for )?{_NAME}"
    r"(?:.*\n(?!\S+ error:)){1,12}?(?P<there>[^\s:]+):[0-9:]+ note: previous",
    re.MULTILINE,
)
# Of an old-style definition gcc names the function only in the heading, and the prototype in an error of its own.
_OLD_STYLE_CLASH = re.compile(
    rf"In function {_NAME}:\n(?:(?!.*In function ).*\n)*?(/[^\s:]+):[0-9:]+ error: prototype declaration"
)
_UNKNOWN_NAME = re.compile(
    rf"error: (?:unknown type name |use of undeclared identifier |(?=\S+ undeclared)|expected .* before ){_NAME}"
)
_STREAM_INITIALISER = re.compile(r"initializer element is not (?:a compile-time )?constant\n.*\bstd(?:in|out|err)\b")
_IMPLICIT = re.compile(rf"(?:implicit declaration of|call to undeclared) function {_NAME}")
_UNDEFINED = re.compile(r"undefined (?:reference to [`']|symbol: )(\w+)")
_CALLED = re.compile(r"\b(\w+)\s*\(")


def port_c(tree: Path, executable: str, user_flags: str, faults: Collection[str] = ()) -> tuple[str, Port]:
    """Change `tree` until it builds. Returns the dialect, and what every later build must know.

    `faults` are the macros that switch faults on. No file that mentions one is replaced.
    """
    porter = _Porter(tree, executable, user_flags, faults)
    spare = porter.set_spare_sources_aside()
    try:
        dialect = porter.build()
    except BuildError as first:
        for path in spare:
            _hidden(path).rename(path)
        try:
            if not spare:
                raise
            dialect = porter.build()
        except BuildError:
            raise BuildError(f"{first}\n{porter.advice(str(first))}") from None
    return porter.finish(dialect), Port(shlex.join(porter.flags), porter.notes)


class _Porter:
    def __init__(self, tree: Path, executable: str, user_flags: str, faults: Collection[str]) -> None:
        self._tree, self._executable, self._user_flags = tree, executable, user_flags
        self._faults = faults
        self._recipe = read_makefile(tree)
        self._wrappers: dict[str, list[str]] = {}
        self._mended: set[tuple[str, str]] = set()
        macros = [flag for flag in self._recipe.flags if not flag.startswith("-I")]
        self.notes = [f"The Makefile gives the flags {shlex.join(macros)}."] * bool(macros)
        self._write(_PRELUDE, "")
        self.flags = [*FLAGS, *self._recipe.flags, f"-I{FOLDER}", "-include", _PRELUDE]
        if self._recipe.libraries:
            self._write(f"{FOLDER}/.empty.c", "int main(void) { return 0; }\n")
            probe = ["cc", f"{FOLDER}/.empty.c", "-o", f"{FOLDER}/.empty"]
            self.flags += [library for library in self._recipe.libraries if not self._said([*probe, library])]

    def set_spare_sources_aside(self) -> list[Path]:
        """A release may also hold the files that its one source was joined from, or an instrumented copy."""
        spare: list[Path] = []
        while self._recipe.sources and (names := set(default_c.c_files(self._tree)) - set(self._recipe.sources)):
            for path in (self._tree / name for name in sorted(names)):
                spare.append(path)
                path.rename(_hidden(path))
        return spare

    def build(self) -> str:
        for _ in range(MAX_ROUNDS):
            if not self._mend_compilation():
                break
        try:
            return self._compile()
        except BuildError as error:
            if not self._define(set(_UNDEFINED.findall(str(error)))):
                raise
        return self.build()

    def finish(self, dialect: str) -> str:
        dialect = self._use_library_headers(self._use_own_library_code(dialect))
        if dead := self._dead_faults(dialect):
            self.notes.append(f"No test can detect {listed(dead)}, in code that is not compiled on this platform.")
        return dialect

    def _use_own_library_code(self, dialect: str) -> str:
        """GNU programs bring copies of library code, faults and all, which they leave out where they find glibc."""
        for header, text in shims.WITHOUT_GLIBC.items():
            if not (dead := self._dead_faults(dialect)):
                break
            self._write(f"{FOLDER}/{header}", text)
            revived = sorted(set(dead) - set(self._dead_faults(dialect)))
            try:
                if revived:
                    dialect = self.build()
                    self.notes.append(f"The release's own library code is compiled, as it holds {listed(revived)}.")
                    continue
            except BuildError:
                (self._tree / FOLDER / header).unlink()
                dialect = self.build()
            (self._tree / FOLDER / header).unlink(missing_ok=True)
        return dialect

    def _dead_faults(self, dialect: str) -> list[str]:
        """Those whose macros the preprocessor never tests. None, if this compiler cannot tell."""
        if not self._faults:
            return []
        sources = [f"./{name}" for name in default_c.c_files(self._tree)]
        text = self._said([*default_c.compiler_command(dialect, self._all_flags()), "-E", "-dU", *sources])
        tested = set(re.findall(r"^#undef (\w+)", text, re.MULTILINE))
        return [fault for fault in self._faults if fault not in tested] if tested else []

    def _use_library_headers(self, dialect: str) -> str:
        """A copy of a library's header is right only for that library's code, which Linux's C library replaces."""
        defined, wanted = self._symbols()
        for header in sorted(self._tree.rglob("*.h")):
            system, declared = self._system_header(header.name) if header.parent.name != FOLDER else (None, set())
            own = header.read_bytes()
            words = set(re.findall(r"\w+", own.decode("latin-1")))
            shared = declared & words
            if len(shared & wanted) > len(shared & defined) and words.isdisjoint(self._faults):
                header.write_text(f'#include "{system}"\n')
                if self._errors(self._diagnose(dialect)):
                    header.write_bytes(own)
                else:
                    self._mended.add(("library header", header.name))
        if replaced := sorted(name for kind, name in self._mended if kind == "library header"):
            self.notes.append(
                f"The system's own {listed(replaced)} must match its C library, so the release's copy is not used."
            )
            return self._compile()
        return dialect

    def advice(self, error: str) -> str:
        stood_in = f"{' '.join(self.notes)} " if self.notes else ""
        if missing := _UNDEFINED.search(error):
            remedy = f"If a library has {missing[1]}, add it, as in --flags=-lNAME; if a macro leaves it out, set that"
        else:
            remedy = "If a macro chooses the failing code, set or unset it, as in --flags='-DNAME -UOTHER'"
        return f"{stood_in}{remedy} (`flags` in the config). `build` and `executable` replace the whole build."

    def _compile(self) -> str:
        return default_c.compile_in_first_dialect(self._tree, self._executable, self._all_flags())

    def _all_flags(self) -> str:
        return f"{shlex.join(self.flags)} {self._user_flags}"

    def _diagnose(self, dialect: str) -> str:
        command = [word for word in default_c.compiler_command(dialect, self._all_flags()) if word != "-w"]
        sources = [f"./{name}" for name in default_c.c_files(self._tree)]
        return self._said([*command, "-Wimplicit-function-declaration", "-fsyntax-only", *sources])

    @staticmethod
    def _errors(said: str) -> bool:
        return bool(re.search(r"^\S+ (fatal )?error:", said, re.MULTILINE))

    def _mend_compilation(self) -> bool:
        """Returns whether anything was changed."""
        said, before = self._diagnose(default_c.DIALECTS[0]), len(self._mended)
        for header in _MISSING_HEADER.findall(said):
            if ".." not in header and not header.startswith("/") and self._is_new("header", header):
                self._write(f"{FOLDER}/{header}", shims.HEADERS.get(header, ""))
                self.notes.append(f"A stand-in takes the place of <{header}>, which this system lacks.")
        for name in _UNKNOWN_NAME.findall(said):
            if name in shims.NAMES and self._is_new("name", shims.NAMES[name]):
                self._append(_PRELUDE, f"{shims.NAMES[name]}\n")
                self.notes.append(f"The source takes {name} from Solaris's headers, so a definition is added.")
        for name, header in _clashes(said):
            if self._is_new("clash", f"{name} {header}"):
                self._wrap(_include_name(header), name)
                self.notes.append(f"The source declares {name} itself, so the system's declaration is hidden.")
        if _STREAM_INITIALISER.search(said) and self._is_new("streams", ""):
            self._wrap("stdio.h")
            self.notes.append("stdin, stdout and stderr are made constants, as on Solaris.")
        for name in _IMPLICIT.findall(said):
            if name in shims.POINTER_FUNCTIONS and self._is_new("declaration", name):
                self._append(_PRELUDE, f"{shims.POINTER_FUNCTIONS[name]}{name}();\n")
                self.notes.append(f"The source calls {name} undeclared, so a declaration is added.")
        return len(self._mended) > before

    def _define(self, undefined: set[str]) -> bool:
        names = [name for name in sorted(undefined & shims.DEFINITIONS.keys()) if self._is_new("definition", name)]
        for name in names:
            self._append(DEFINITIONS_FILE, shims.DEFINITIONS[name])
            self.notes.append(f"A stand-in takes the place of {name}, which the C library has dropped.")
        return bool(names)

    def _wrap(self, header: str, *hidden: str) -> None:
        """Put a header before the system's, which reads that with some names changed."""
        names = self._wrappers.setdefault(header, [])
        names += hidden
        lines = [f'#pragma push_macro("{name}")\n#undef {name}\n#define {name} relest_system_{name}' for name in names]
        lines += [f"#include_next <{header}>", *(f'#pragma pop_macro("{name}")' for name in names)]
        if header == "stdio.h" and ("streams", "") in self._mended:
            lines.append(shims.CONSTANT_STREAMS)
        self._write(f"{FOLDER}/{header}", "\n".join([*lines, ""]))

    def _symbols(self) -> tuple[set[str], set[str]]:
        """The global names that the program's objects define, and those that they leave to the libraries."""
        objects = [str(path) for path in (self._tree / default_c.OBJECTS).rglob("*.o")]
        listing = self._said([self._said(["cc", "-print-prog-name=nm"]).strip(), "-gP", *objects])
        symbols = re.findall(r"^(\w+) (\w)\b", listing, re.MULTILINE)
        defined = {name for name, kind in symbols if kind != "U"}
        return defined, {name for name, _ in symbols} - defined

    def _system_header(self, name: str) -> tuple[str | None, set[str]]:
        """The path of the system's header of this name, and the functions that it declares."""
        self._write(f"{FOLDER}/.probe.c", f"#include <{name}>\n")
        found, declared = None, set()
        text = self._said(["cc", "-E", "-D_GNU_SOURCE", f"{FOLDER}/.probe.c"])
        for path, part in re.findall(r'^# [0-9]+ "([^"]*)".*\n((?:[^#\n].*\n|\n)*)', text, re.MULTILINE):
            if path.startswith("/") and (path.endswith(f"/{name}") or f"/bits/{name[:-2]}" in path):
                found = found or path
                declared.update(_CALLED.findall(part))
        return found, declared

    def _said(self, command: list[str]) -> str:
        return printed_by(command, self._tree)

    def _is_new(self, kind: str, name: str) -> bool:
        new = (kind, name) not in self._mended
        self._mended.add((kind, name))
        return new

    def _write(self, name: str, text: str) -> None:
        (self._tree / name).parent.mkdir(parents=True, exist_ok=True)
        (self._tree / name).write_text(text)

    def _append(self, name: str, text: str) -> None:
        with (self._tree / name).open("a") as file:
            file.write(text)


def _clashes(said: str) -> Iterator[tuple[str, str]]:
    """Each name that the source and a system header declare differently, with that header."""
    for clash in _CLASH.finditer(said):
        system = [path for path in clash.group("here", "there") if path.startswith("/")]
        if len(system) == 1:
            yield clash[2], system[0]
    yield from _OLD_STYLE_CLASH.findall(said)


def _hidden(path: Path) -> Path:
    return path.with_name(f".{path.name}.spare")


def _include_name(path: str) -> str:
    """The name by which a system header is included, without the folder of the machine's architecture."""
    return re.sub(r"^\w+-linux-\w+/", "", path.rpartition("/include/")[2])
