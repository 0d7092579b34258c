"""Collects a suite once, then runs one test for each request, until it is asked to finish.

usage: python serve_pytest.py REQUESTS_FD REPLIES_FD [pytest's arguments]

Requests and replies are lines of JSON. What the reports mean is decided at the other end.
"""

from __future__ import annotations

import inspect
import json
import os
import re
import resource
import runpy
import sys
import warnings
from collections.abc import Generator, Iterator
from typing import Any

import pytest

# Tests replace these with mocks.
_dumps, _loads, _write, _getpid, _exit = json.dumps, json.loads, os.write, os.getpid, os._exit

MOST_OUTPUT = 20_000
UPDATING = re.compile(os.environ.get("RELEST_UPDATING", "(?!)"), re.IGNORECASE)
IMPORT_MACHINERY = ("importlib.", "_frozen_importlib", "_pytest.outcomes")
# Options of pytest and its plug-ins that would stop early, run nothing, choose or order the tests by earlier runs or
# by chance, hand them to other processes, wait for a person, or overwrite the user's reports with those of a sample.
OVERRULED: dict[str, Any] = {
    **dict.fromkeys(("lf", "failedfirst", "newfirst", "stepwise", "stepwise_skip", "stepwise_reset"), False),
    **dict.fromkeys(("collectonly", "setuponly", "setupplan", "showfixtures", "show_fixtures_per_test"), False),
    **dict.fromkeys(("usepdb", "trace", "looponfail", "distload", "testmon", "picked", "json_report"), False),
    **dict.fromkeys(("randomly_reorganize", "random_order_enabled"), False),
    **dict.fromkeys(("xmlpath", "htmlpath", "report_log", "pastebin", "basetemp", "numprocesses"), None),
    # Snapshots and recordings are compared, never stored, and a sample leaves most of them unused.
    **dict.fromkeys(("warn_unused_snapshots", "disable_unused_snapshots"), True),
    **dict.fromkeys(("accept", "accept_copy", "regtest_reset", "store_durations", "benchmark_autosave"), False),
    **dict.fromkeys(("mpl_generate_path", "benchmark_save", "allure_report_dir"), None),
    "inline_snapshot": "disable",
    "maxfail": 0,
    "dist": "no",
    "tx": [],
    "cov_source": [],
    "no_cov": True,
    "random_order_bucket": "none",
    "color": "no",
}


class Pause(pytest.Item):
    """Stands for the next test while none is known, so that the fixtures which all tests share stay up."""

    def runtest(self) -> None:
        raise NotImplementedError


class ImportWatch:
    """A finder that finds nothing. It notes who imports what, so that an import which fails in silence is seen."""

    def __init__(self) -> None:
        self.importers: dict[str, set[str]] = {}
        self.refused: dict[str, set[str]] = {}

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        frame: Any = sys._getframe(1)
        # importlib.util.find_spec only looks, and imports nothing.
        if frame.f_back and frame.f_back.f_code.co_name == "_find_and_load_unlocked":
            while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(IMPORT_MACHINERY):
                frame = frame.f_back
            self.importers.setdefault(name, set()).add(frame.f_code.co_filename)

    def note_skip(self, skip: BaseException, file: str) -> None:
        """`from module import name` also fails where the module loads, but lacks the name."""
        cause = skip.__context__
        if isinstance(cause, ImportError) and cause.name:
            self.refused.setdefault(cause.name, set()).add(file)

    def stop(self) -> dict[str, list[str]]:
        """The modules whose import failed, each with the files that asked for it."""
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        failed = {name: files for name, files in self.importers.items() if name not in sys.modules}
        return {name: sorted(files) for name, files in {**failed, **self.refused}.items()}


class WriteWatch:
    """Lists the files that this process writes or deletes, which tells its changes from a person's."""

    def __init__(self, witness: str) -> None:
        self.witness, self.told = os.open(witness, os.O_WRONLY | os.O_APPEND | os.O_CREAT), {b""}
        self.identity = os.fstat(self.witness).st_ino
        self.absolute, self.encode, self.status = os.path.abspath, os.fsencode, os.fstat
        self.join, self.link = os.path.join, os.readlink

    def __call__(self, event: str, details: tuple[Any, ...]) -> None:
        if event == "open":
            paths = details[:1] if (details[2] or 0) & (os.O_WRONLY | os.O_RDWR) else ()
        elif event == "os.rename":
            paths = details[:2]
        elif event in ("os.remove", "os.truncate"):
            paths = details[:1]
        else:
            return
        # shutil.rmtree names each file relative to an open folder, and not to the current one.
        folders = details[len(paths) :] if event in ("os.rename", "os.remove") else (-1,)
        for number, path in enumerate(paths):
            try:
                folder = b"" if folders[number] in (-1, None) else self.link(b"/proc/self/fd/%d" % folders[number])
                name = self.absolute(self.join(folder, self.encode(path)))
                # A test may have closed the descriptor, and another file may have its number.
                if name not in self.told and self.status(self.witness).st_ino == self.identity:
                    self.told.add(name)
                    _write(self.witness, name + b"\0")
            except Exception:  # A descriptor, or a test's mock. The test must not notice.
                continue


class Prerequisites:
    """pytest-dependency skips a test unless those that it names have passed in the same process."""

    def __init__(self, items: list[Any], config: Any) -> None:
        self.done: set[Any] = set()
        self.needs: dict[Any, list[Any]] = {}
        self.order = {item: number for number, item in enumerate(items)}
        named: dict[str, list[Any]] = {}
        for item in items if hasattr(config.option, "ignore_unknown_dependency") else ():
            mark = item.get_closest_marker("dependency")
            given = mark.kwargs if mark else {}
            is_local = given.get("scope", "module") in ("module", "class")
            self.needs[item] = [
                other
                for name in given.get("depends") or ()
                for other in named.get(name, ())
                if not is_local or other.location[0] == item.location[0]
            ]
            ids = {item.nodeid.split("::", cut)[-1] for cut in range(3)}
            for name in [given["name"]] if given.get("name") else ids:
                named.setdefault(name, []).append(item)

    def before(self, item: Any) -> list[Any]:
        """Those that have yet to run, in pytest's order."""
        found: set[Any] = set()
        waiting = [item]
        while waiting:
            new = set(self.needs.get(waiting.pop(), ())) - self.done - found
            found |= new
            waiting += new
        return sorted(found, key=self.order.__getitem__)


class Server:
    def __init__(self, requests: int, replies: int) -> None:
        for descriptor in (requests, replies):
            os.set_inheritable(descriptor, False)
        self.requests, self.replies, self.pid = os.fdopen(requests, "rb"), replies, _getpid()
        self.errors: list[dict[str, str]] = []
        self.skipped_files: list[str] = []
        self.deselected = 0
        self.reports: list[Any] = []
        self.modules_told: set[str] = set()
        self.module_count = 0
        self.imports = ImportWatch()
        self.unlogged: Any = None
        self.never_ran: list[str] = []
        tracer = os.environ.pop("RELEST_TRACER", "")
        self.tracer = runpy.run_path(tracer)["Tracer"](tracer) if tracer else None
        self.trace = b""

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_call(self) -> Iterator[None]:
        # Fixtures are left out: which test sets a shared one up is a matter of order.
        if self.tracer:
            self.tracer.start()
        yield
        if self.tracer:
            self.trace = self.tracer.stop()

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(self, early_config: Any) -> Iterator[None]:
        overrule(early_config.known_args_namespace)
        sys.meta_path.insert(0, self.imports)
        yield

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_cmdline_main(self, config: Any) -> Iterator[None]:
        overrule(config.option)
        config.addinivalue_line("markers", "relest(domain, test_class): where the test lies in relest's partition")
        yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: Any) -> Generator[None, Any, None]:
        outcome = yield
        if outcome.excinfo is None and outcome.get_result().skipped:
            raised = getattr(getattr(outcome.get_result(), "call", None), "excinfo", None)
            if raised:
                self.imports.note_skip(raised.value, collector.nodeid)

    def pytest_collectreport(self, report: Any) -> None:
        if report.failed:
            self.errors.append({"id": report.nodeid, "text": text_of(report)})
        elif report.skipped:
            self.skipped_files.append(report.nodeid)

    def pytest_deselected(self, items: Any) -> None:
        self.deselected += len(items)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self) -> Generator[None, Any, None]:
        # Some rerun plug-ins log only the last attempt.
        outcome = yield
        if outcome.excinfo is None:
            self.pytest_runtest_logreport(outcome.get_result())
            self.unlogged = outcome.get_result()

    def pytest_runtest_logreport(self, report: Any) -> None:
        # A subtest's report is made like the test's own, and a copy of it is then logged as a subtest's.
        if hasattr(report, "context") and self.reports and self.reports[-1] is self.unlogged and self.unlogged.skipped:
            self.reports.pop()
        self.unlogged = None
        if not any(report is known for known in self.reports[-8:]):
            self.reports.append(report)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: Any) -> bool:
        items = list(session.items)
        self.reply(
            tests=[describe(item) for item in items],
            without_cases=[describe(item)["function"] for item in items if has_no_cases(item)],
            errors=self.errors,
            skipped_files=self.skipped_files,
            deselected=self.deselected,
            failed_imports=self.imports.stop(),
            settings_file=str(getattr(session.config, "inipath", None) or ""),
        )
        self.prerequisites = Prerequisites(items, session.config)
        self.watch_coroutines(str(session.config.rootdir))
        pause = Pause.from_parent(shared_collector(session, items), name="relest-pause")
        for line in self.requests:
            request = _loads(line)
            if "test" not in request:
                self.reply(problem=tear_down(session))
                break
            after = request["next"]
            self.run(items[request["test"]], None if after is None else pause if after == "pause" else items[after])
        return True

    def run(self, item: Any, following: Any) -> None:
        steps = [*self.prerequisites.before(item), item]
        self.prerequisites.done.update(steps)
        following = [*self.prerequisites.before(following), following][0]
        for step, after in zip(steps, [*steps[1:], following]):
            self.reports, self.never_ran, self.trace = [], [], b""
            step.session.shouldfail = step.session.shouldstop = False
            step.config.hook.pytest_runtest_protocol(item=step, nextitem=after)
        never_ran = [item.name] if is_unrun_generator(item) else self.never_ran
        self.reply(reports=[summarize(report) for report in self.reports], never_ran=never_ran, trace=self.trace.hex())

    def watch_coroutines(self, root: str) -> None:
        """Python calls this function of `warnings` for a coroutine that ends unstarted, whatever the filters say."""
        warn = getattr(warnings, "_warn_unawaited_coroutine", None)

        def note(coroutine: Any) -> None:
            file = coroutine.cr_code.co_filename
            if file.startswith(root + os.sep) and "site-packages" not in file:  # A mock's is no check.
                self.never_ran.append(f"the coroutine {coroutine.__qualname__}")
            if warn:
                warn(coroutine)

        vars(warnings)["_warn_unawaited_coroutine"] = note

    def reply(self, **message: Any) -> None:
        if _getpid() != self.pid:
            _exit(0)  # A test forked, and its child ran on.
        data = (_dumps(dict(message, modules=self.new_modules())) + "\n").encode()
        while data:
            data = data[_write(self.replies, data) :]

    def new_modules(self) -> dict[str, str]:
        """The files of the modules that were imported since the last reply."""
        if len(sys.modules) == self.module_count:
            return {}
        self.module_count, files = len(sys.modules), {}
        for name, module in list(sys.modules.items()):
            try:
                # An ordinary look-up would wake a lazy module.
                file = object.__getattribute__(module, "__dict__").get("__file__")
            except AttributeError:
                continue
            if isinstance(name, str) and isinstance(file, str) and file not in self.modules_told:
                files[name] = file
        self.modules_told.update(files.values())
        return files


def overrule(options: Any) -> None:
    for name, value in OVERRULED.items():
        if hasattr(options, name):
            setattr(options, name, value)
    for name, value in list(vars(options).items()):
        if value is True and UPDATING.fullmatch(name):
            setattr(options, name, False)
    for name in ("record_mode", "vcr_record", "vcr_record_mode"):
        if getattr(options, name, None) in ("all", "rewrite"):
            setattr(options, name, "once")
    if getattr(options, "randomly_seed", None) in ("default", "last"):
        options.randomly_seed = 0


def describe(item: Any) -> dict[str, Any]:
    name = getattr(item, "originalname", None)
    marked: dict[str, str] = {}
    for mark in reversed(list(item.iter_markers("relest"))):
        marked.update(zip(("domain", "test_class"), map(str, mark.args)))
        marked.update((key, str(value)) for key, value in mark.kwargs.items())
    return {
        "id": item.nodeid,
        "function": f"{item.parent.nodeid}::{name}" if name else item.nodeid,
        "marked": marked,
        "skip": is_marked_to_skip(item),
        "seconds": own_time_limit(item),
    }


def is_marked_to_skip(item: Any) -> bool:
    """In doubt the test stays in the pool, where a skip counts against the program."""
    try:
        from _pytest.skipping import evaluate_skip_marks

        owners = (getattr(item, "cls", None), getattr(item, "obj", None))
        by_unittest = any(getattr(owner, "__unittest_skip__", False) is True for owner in owners)
        return by_unittest or evaluate_skip_marks(item) is not None
    except (Exception, pytest.fail.Exception):
        return False


def has_no_cases(item: Any) -> bool:
    reasons = (str(mark.kwargs.get("reason")) for mark in item.iter_markers("skip"))
    return any(reason.startswith("got empty parameter set") for reason in reasons)


def is_unrun_generator(item: Any) -> bool:
    """unittest calls a method that yields, and passes it although its body has not begun."""
    if type(item).__name__ != "TestCaseFunction":
        return False
    method = getattr(item.cls, item.name, None)
    return inspect.isgeneratorfunction(method) or inspect.isasyncgenfunction(method)


def own_time_limit(item: Any) -> float:
    """What the project allows the test through pytest-timeout, or 0."""
    mark = item.get_closest_marker("timeout")
    try:
        if mark:
            return float(mark.args[0] if mark.args else mark.kwargs.get("timeout") or 0)
        return float(item.config.getoption("timeout", None) or item.config.getini("timeout") or 0)
    except (TypeError, ValueError):
        return 0.0


def shared_collector(session: Any, items: list[Any]) -> Any:
    shared = session
    for level in zip(*(item.listchain()[:-1] for item in items)):
        if any(collector is not level[0] for collector in level):
            break
        shared = level[0]
    return shared


def tear_down(session: Any) -> str | None:
    """Finish the shared fixtures, and return what went wrong."""
    state = session._setupstate
    try:
        state.teardown_all() if hasattr(state, "teardown_all") else state.teardown_exact(None)
    except BaseException:
        from _pytest._code import ExceptionInfo

        return str(ExceptionInfo.from_current().getrepr(style="short"))[-MOST_OUTPUT:]
    return None


def summarize(report: Any) -> dict[str, Any]:
    expected = hasattr(report, "wasxfail")
    return {
        "when": report.when,
        "outcome": report.outcome,
        "subtest": hasattr(report, "context"),
        "xfail": expected,
        "text": text_of(report) if expected or report.outcome != "passed" else "",
    }


def text_of(report: Any) -> str:
    skip = isinstance(report.longrepr, tuple)
    parts = [getattr(report, "wasxfail", ""), report.longrepr[-1] if skip else report.longreprtext]
    parts += [f"--- {title} ---\n{content}" for title, content in report.sections]
    text = "\n".join(str(part) for part in parts if part)
    return text if len(text) <= MOST_OUTPUT else text[: MOST_OUTPUT // 2] + text[-MOST_OUTPUT // 2 :]


def main() -> int:
    server = Server(int(sys.argv[1]), int(sys.argv[2]))
    sys.argv[:3] = ["pytest"]
    del sys.path[0]  # This script's folder.
    # A hung test is aborted for its traceback, which must leave no core file in the project.
    resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))
    if os.environ.get("RELEST_WITNESS") and hasattr(sys, "addaudithook"):
        sys.addaudithook(WriteWatch(os.environ.pop("RELEST_WITNESS")))
    return int(pytest.main(sys.argv[1:], plugins=[server]))


if __name__ == "__main__":
    sys.exit(main())
