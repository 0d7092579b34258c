"""What a run's ending and messages tell of whether the program really ran."""

import os
import re
from functools import partial

from relest.execution.model import TestCase
from relest.execution.result import Result, Status
from relest.execution.tracebacks import Uncaught, last_uncaught

EXCERPT_BYTES = 4000
"""How much of each stream the functions here need."""

# The words of loaders, interpreters and shells, which a program has no cause to print itself.
_NO_START = re.compile(
    rb"""(?mx)
      ^(ModuleNotFoundError|ImportError):\ .*\s*\Z
    | ^\ \ File\ "/relest/program/.*\n(\ {4}.*\n)*(Syntax|Indentation|Tab)Error:\ .*\s*\Z
    | ^\S*python[\d.]*:\ (can't\ open\ file|No\ module\ named|Error\ while\ finding\ module)
    | ^Error:\ (Could\ not\ find\ or\ load\ main|Unable\ to\ (initialize\ main|access\ jarfile)|LinkageError)
    | ^Error:\ ([Mm]ain\ method\ (not\ found|is\ not|must)|no\ non-private\ zero\ argument)
    | \AException\ in\ thread\ "main"\ java\.lang\.(NoClassDefFound|UnsupportedClassVersion|UnsatisfiedLink)Error
    | :\ (error\ while\ loading\ shared\ libraries|symbol\ lookup\ error):\ | :\ version\ `\w+_[\d.]+'\ not\ found
    | ^Error(:|\ \[ERR_MODULE_NOT_FOUND\]:)\ Cannot\ find\ (module|package)
    | ^Can't\ locate\ \S+\ in\ @INC | cannot\ load\ such\ file\ --\ \S+\ \(LoadError\)
    | \Acannot\ open\ /relest/ | \Ash:\ \d+:\ (cannot\ open\ |Syntax\ error)
    | ^(sh|/relest/\S+):\ (line\ )?\d+:\ .*(not\ found|Permission\ denied)\s*\Z
    """
)
_NO_TEST = re.compile(
    rb"(?m)^(ImportError while (importing test module|loading conftest)|ImportError: Failed to import test module"
    rb"|ERROR: file or directory not found: |Error occurred during initialization of VM)"
)
_UNCAUGHT = re.compile(rb'(?m)^(Traceback \(most recent call last\):|Exception in thread "main")')
_COMPLAINT = re.compile(
    rb"(?im)^(?!warn|note|info)([\w./-]+: )?\W?(\w*error|fatal|usage|cannot|can't|could not|unable to|failed to)\b"
)
_ERROR_LINE = re.compile(
    rb"""(?imx) ^(?!.*\b(?:warn|note\b|info\b|debug\b))
      (?: (?:[\w./-]+:\ )?\W?(?=\w*(?:error|exception)\b|fatal\b|cannot\b|can't|could\ not|unable\ to|failed\ to)
        | .*?(?=\b(?:error|fatal|critical)(?::|\])|(?-i:\b(?:ERROR|FATAL|CRITICAL)\b)|no\ module\ named
                  |(?<!\S)\S+:\ (?:(?:command\ )?not\ found|no\ such\ file)) )
      (.*(?:\n[\ \t].*)*)
    """
)
_ERROR_FIELD = re.compile(
    rb"""(?isx) ["'](?:err|errors?|exception|error_?message)["']\s*:\s*("(?:[^"\\]|\\.)+"|'[^']+'|[\[{]\s*[^\s\]}].*)
    | ["'](?:status|level)["']\s*:\s*["']((?:error|fatal)["'].*)"""
)
# Every match of the two patterns above holds one of these, which are far quicker to look for.
_ERROR_WORDS = (b"err", b"exception", b"fatal", b"critical", b"not", b"can't", b"unable to", b"failed to", b"no ")
_MISSING_CODE = re.compile(
    rb"(?:No module named|Cannot find (?:module|package)|cannot import name|NoClassDefFoundError:"
    rb"|error while loading shared libraries:|Can't locate(?= \S+ in @INC)) \W*([\w./-]+)"
)
_ABOUT_ITSELF = {"--help", "-h", "-help", "help", "-?", "--usage", "--version", "-version", "-V", "version"}
_NOT_RUNNABLE = (126, 127)
_REJECTION = re.compile(rb"Assertion|ValueError|IllegalArgumentException|NumberFormatException")
_MISSING = re.compile(
    rb"(?i)no such file|not found|not installed|not set|permission denied|can(no|')t (open|find|load)"
)
_NOISE = re.compile(rb"\d\d:\d\d:\d\d([.,]\d+)?|\b\d+(\.\d+)? ?(m?s|seconds)\b|0x[0-9a-f]{6,}|\[\d+\]|(?i:pid)\W*\d+")
_WORD = re.compile(rb"[\w\x80-\xff]+")
_SHOWN_LINES, _SHOWN_WIDTH = 12, 200


def says_it_cannot_start(run: Result) -> bool:
    """Whatever the exit status, which a wrapper or a pipe may have swallowed."""
    if _NO_TEST.search(run.stderr) or _NO_TEST.search(run.stdout):
        return True
    # Output of its own shows that a program started, unless the shell's status says that it came no further.
    return (not run.stdout.strip() or run.exit_status in _NOT_RUNNABLE) and bool(_NO_START.search(run.stderr))


def never_started(run: Result) -> bool:
    return run.exit_status != 0 and says_it_cannot_start(run)


def lacks_code(run: Result, test: TestCase) -> bool:
    """Whether it fails for want of a module or library that the test does not name, even if it caught the error."""
    said = [run.stderr, *error_messages(run)] if run.exit_status != 0 else _error_fields(run.stdout)
    lines = (line for text in said for line in text.splitlines() if b"warn" not in line.lower())
    quoted = _words_of(test)
    return any(
        not quoted.issuperset(_WORD.findall(found[1])) for line in lines if (found := _MISSING_CODE.search(line))
    )


def fatal_exception(run: Result) -> Uncaught | None:
    """The exception that ended the run. A wrapper may have swallowed the status, or joined the two streams."""
    if run.exit_status != 0:
        return last_uncaught(run.stderr) or last_uncaught(run.stdout)
    is_all_it_gave = not run.stdout.strip() and not any(run.files.values()) and _UNCAUGHT.match(run.stderr)
    return last_uncaught(run.stderr) if is_all_it_gave else None


def rejects_input(exception: Uncaught) -> bool:
    return exception.is_of_bad_input and not _MISSING.search(exception.message)


def shows_exception(run: Result) -> bool:
    """Also one that the program may have survived."""
    return bool(last_uncaught(run.stderr) or last_uncaught(run.stdout))


def crashed(run: Result) -> bool:
    if not run.exited or fatal_exception(run):
        return True
    return not run.stdout.strip() and bool(_UNCAUGHT.search(run.stderr))


def error_messages(run: Result) -> list[bytes]:
    """The parts of the output that report an error, as lines or as fields of JSON."""
    texts = filter(_may_report_an_error, (run.stderr, run.stdout))
    return [message for text in texts for message in _error_fields(text) or _ERROR_LINE.findall(text)]


def _may_report_an_error(text: bytes) -> bool:
    return any(map(text.lower().__contains__, _ERROR_WORDS))


def _error_fields(text: bytes) -> list[bytes]:
    return [value or rest for value, rest in _ERROR_FIELD.findall(text)]


def asks_about_program(test: TestCase) -> bool:
    """Whether it asks for help or the version, which a program gives before it needs anything."""
    words = test.script.split()[1:] if test.script else test.arguments
    return "--help" in words or (len(words) == 1 and words[0] in _ABOUT_ITSELF)


def complains(run: Result) -> bool:
    """Whether an error message is all that the program gave."""
    if run.stdout.strip():
        return bool(_COMPLAINT.match(run.stdout.strip()) or _UNCAUGHT.match(run.stdout.strip()))
    return bool(_COMPLAINT.search(run.stderr) or _UNCAUGHT.search(run.stderr)) and not any(run.files.values())


def seems_broken(run: Result) -> bool:
    """Whether it misses something or crashes, other than in the ways in which programs reject an input."""
    if run.status is Status.ERROR:
        return True
    return bool(_MISSING.search(run.stderr or run.stdout)) or (crashed(run) and not _REJECTION.search(run.stderr))


def end_alike(first: Result, second: Result, tests: tuple[TestCase, TestCase]) -> bool:
    """Messages may differ in times and addresses, and in the words that they quote from the two tests."""
    if (_ending(first), first.files) != (_ending(second), second.files):
        return False
    if not first.digest:
        return _exception_in(first.output) == _exception_in(second.output)
    gist = partial(_gist, quoted=_words_of(*tests))
    if gist(first.stderr) != gist(second.stderr):
        return False
    if complains(first) and complains(second):
        return gist(first.stdout) == gist(second.stdout)
    return _NOISE.sub(b"", first.stdout) == _NOISE.sub(b"", second.stdout)


def share_an_error(first: Result, second: Result, tests: tuple[TestCase, TestCase]) -> bool:
    """Whether two runs end with the same error, although their output differs."""
    if _ending(first) != _ending(second):
        return False
    gist = partial(_gist, quoted=_words_of(*tests))
    only_echo = first.files == second.files and gist(first.stdout) == gist(second.stdout)
    messages, others = error_messages(first), error_messages(second)
    if messages and others:
        # With status 0, the rest of the output may be the work, and the error a harmless one.
        return (first.exit_status != 0 or only_echo) and gist(b" ".join(messages)) == gist(b" ".join(others))
    has_message = first.stderr.strip() and b"warn" not in first.stderr.lower()
    return bool(first.exit_status != 0 and has_message and only_echo and gist(first.stderr) == gist(second.stderr))


def _ending(run: Result) -> tuple[Status | None, int]:
    """What the oracle made of an exit is no part of how it ended."""
    return None if run.digest and run.exited else run.status, run.exit_status


def _exception_in(output: str) -> list[str]:
    """pytest marks an exception's lines with E; other frameworks begin with it."""
    lines = output.strip().splitlines()
    return [line for line in lines if line.startswith("E ")] or lines[:1]


def _words_of(*tests: TestCase) -> set[bytes]:
    return set(_WORD.findall(os.fsencode(" ".join(map(command_text, tests)))))


def _gist(message: bytes, quoted: set[bytes]) -> list[bytes]:
    return [word for word in _WORD.findall(_NOISE.sub(b"", message)) if word not in quoted]


def command_text(test: TestCase) -> str:
    return " ".join([*test.arguments, test.stdin or "", test.script or ""])


def ending_of(run: Result) -> str:
    """Completes "It …"."""
    if not run.digest:
        return f"is reported as {run.status}"
    return {
        Status.CRASHED: f"dies of signal {run.exit_status}",
        Status.HUNG: "times out",
        Status.FLOODED: "passes the limit on output",
    }.get(run.status, f"exits with status {run.exit_status}")


def message_of(run: Result) -> str:
    return indented(run.output or (run.stderr.strip() or run.stdout).decode(errors="backslashreplace"))


def indented(message: str) -> str:
    """A program's own words, cut short, and with nothing in them that a terminal would obey."""
    lines = message.strip().expandtabs(4).splitlines()
    if len(lines) > _SHOWN_LINES:
        # Node prints its error between the place and the stack.
        errors = [line for line in lines[3 : 4 - _SHOWN_LINES] if re.match(r"[\w.]*(Error|Exception)\b", line)]
        lines[3 : 4 - _SHOWN_LINES] = [*errors[:1], "..."]
    printable = ("".join(c if c.isprintable() else ascii(c)[1:-1] for c in line[:_SHOWN_WIDTH]) for line in lines)
    return "\n".join(f"    {line}" for line in printable)
