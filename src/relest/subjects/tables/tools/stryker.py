"""Stryker's mutation.json, written with disableBail."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from relest.errors import InputError
from relest.files.compressed import MEGABYTE, read_content
from relest.files.text import decode
from relest.subjects.tables.kills import ReportedMutant, TestNumbers, mutation_reading, told_apart
from relest.subjects.tables.reading import Reading, Site

OPENINGS = {"json": ""}
LARGEST_REPORT = 768 * MEGABYTE
_RAN_IN_FULL = ("Killed", "Survived", "NoCoverage")
_DID_NOT = ("Timeout", "CompileError", "RuntimeError", "Ignored", "Pending")


def read(path: Path) -> Reading:
    text, numbers = decode(read_content(path, LARGEST_REPORT), path), TestNumbers()
    partly_run: list[str] = []
    try:
        # Each mutant is packed as soon as it is parsed: its lists of tests are nearly all of the file.
        report = json.loads(text, object_hook=lambda entry: _packed(entry, numbers, partly_run))
        del text
        _refuse_old_results(path, report.get("config") or {}, partly_run)
        return _reading(path, report, numbers)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg}). Run the tool again.") from None
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise InputError(
            f"{path} is JSON, but not a report of Stryker, which has `files` with `mutants` of a known `status`. "
            "Give the file of its `json` reporter, or a table as CSV."
        ) from None


def _refuse_old_results(path: Path, config: dict[str, Any], partly_run: list[str]) -> None:
    """Even a forced run keeps the old results of mutants outside its --mutate."""
    if config.get("incremental") and (partly_run or not config.get("force")):
        raise InputError(
            f"{path} is from an incremental run, in which Stryker keeps a mutant's old killers and does not try the "
            "other tests. Run it on all files with --disableBail --force, or without `incremental`."
        )


def _packed(entry: dict[str, Any], numbers: TestNumbers, partly_run: list[str]) -> Any:
    if "id" not in entry or "status" not in entry or "name" in entry:
        return entry
    status, killers = entry["status"], list(map(str, entry.get("killedBy") or ()))
    if status not in _RAN_IN_FULL + _DID_NOT:
        raise ValueError(status)
    whole = status in _RAN_IN_FULL and bool(killers) == (status == "Killed")
    if status == "Killed" and entry.get("testsCompleted", math.inf) < len(entry.get("coveredBy") or ()):
        partly_run.append(entry["id"])
    site = Site(entry.get("mutatorName"), None, entry.get("location", {}).get("start", {}).get("line"))
    unusable = None if whole else f"its status is {status}, and Stryker does not say which tests fail"
    return ReportedMutant(str(entry["id"]), "", site, numbers.pack(killers), unusable)


def _on_one_line(name: str) -> str:
    """JavaScript allows NUL and half a surrogate pair in a name, which no table can hold."""
    return " ".join(name.replace("\0", r"\0").encode(errors="backslashreplace").decode().split())


def _reading(path: Path, report: dict[str, Any], numbers: TestNumbers) -> Reading:
    mutants = [
        replace(mutant, fuller_name=f"{file}:{mutant.name}", site=mutant.site._replace(file=file))
        for file, entry in report["files"].items()
        for mutant in entry["mutants"]
    ]
    if (report.get("config") or {}).get("disableBail") is not True:
        raise InputError(
            f"{path} does not show that every test was run on each mutant, and Stryker stops at the first kill "
            "unless told otherwise. Run it with --disableBail, so that the report has `config.disableBail: true`."
        )
    listed = [
        (file, str(test["id"]), _on_one_line(test["name"]) or str(test["id"]))
        for file, entry in (report.get("testFiles") or {}).items()
        for test in entry["tests"]
    ]
    ids = {test for _, test, _ in listed}
    if not listed or report["config"].get("testRunner") == "command":
        raise InputError(f"{path} names no single tests. Run Stryker with your test runner's plug-in, not `command`.")
    if len(ids) < len(listed):
        raise InputError(f"{path}: two tests under `testFiles` have the same id. Run Stryker again.")
    if unknown := [test for test in numbers if test not in ids]:
        raise InputError(
            f"{path}: the test '{unknown[0]}' kills a mutant, but is not in `testFiles`. Run Stryker again."
        )
    names = told_apart(f"{file}::{name}" if file else name for file, _, name in listed)
    tests = {name: numbers[test] for name, (_, test, _) in zip(names, listed, strict=True)}
    mutants.sort(key=lambda mutant: (len(mutant.name), mutant.name))
    return mutation_reading(path, "Stryker's report", mutants, tests, [file for file, _, _ in listed])
