"""The findings as short Markdown, for a job's summary or a comment on a change."""

import re
from collections.abc import Iterable, Sequence

from relest.assessment.answer.findings import Failure, Findings
from relest.execution.result import shortened
from relest.wording import lower_limit

MOST_DOMAINS = 10
MOST_FAILURES = 10
MOST_STEPS = 6
MOST_OUTPUT = 1500
MOST_NAME = 300


def render_summary(findings: Findings) -> str:
    figures = "; ".join(f"{label}: {value}" for label, value in findings.figures.items())
    parts = [f"## {_text(findings.headline)}", _text(f"{findings.reason} {figures}.")]
    if failing := findings.failing:
        parts += [f"### {findings.kind}", *map(_failure, findings.failures[:MOST_FAILURES])]
        if failing > MOST_FAILURES:
            parts.append(f"And {failing - MOST_FAILURES:,} more; `--json` lists all.")
    if findings.fixes:
        more = f", and {len(findings.fixes) - MOST_FAILURES:,} more" * (len(findings.fixes) > MOST_FAILURES)
        parts += ["### Fixes", ", ".join(map(_code, findings.fixes[:MOST_FAILURES])) + more]
    parts += [
        "### The answer in full",
        _table(["", ""], ([_text(label), _text(value)] for label, value in findings.rows.items()), numeric=False),
        *_progress(findings),
        "### Use against tests, by domain",
        _table(
            ["Domain", "Share of use", "Share of tests run", "Run", "In the pool", "Failed"],
            (
                [_cell(one.name), f"{one.use:.1%}", f"{one.sample:.1%}", *(f"{n:,}" for n in counts)]
                for one in findings.main_domains(MOST_DOMAINS)
                for counts in [(one.run, one.tests, one.failed)]
            ),
        ),
    ]
    return "\n\n".join(parts) + "\n"


def _progress(findings: Findings) -> list[str]:
    if trace := findings.trace:
        steps = [trace[at] for at in _spread(len(trace))]
        header, row = [f"{tests:,}" for tests, _ in steps], [lower_limit(bound) for _, bound in steps]
        return ["### The bound as the tests came in", _table(["Tests run", *header], [["Lower bound", *row]])]
    so_far = findings.failures_so_far
    header, row = [f"{at + 1:,}" for at in _spread(len(so_far))], [f"{so_far[at]:,}" for at in _spread(len(so_far))]
    return [
        f"### {findings.kind} as the tests came in",
        _table(["Tests run", *header], [["Failures", *row]]),
    ]


def _spread(count: int) -> list[int]:
    """Some evenly spaced positions, up to the last."""
    return sorted({-(-count * step // MOST_STEPS) - 1 for step in range(1, MOST_STEPS + 1)})


def _failure(failure: Failure) -> str:
    command = f", {_code(failure.command)}" if failure.command not in ("", failure.test) else ""
    title = f"{_code(failure.test)}{command}: {failure.status}"
    if not failure.output:
        return title
    output = shortened(failure.output, MOST_OUTPUT)
    fence = _backticks(output, 3)
    return f"{title}\n\n<details><summary>Output</summary>\n\n{fence}text\n{output}\n{fence}\n\n</details>"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: bool = True) -> str:
    rule = ["---", *["---:" if numeric else "---"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, rule, *rows])


def _text(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$#@!]", r"\\\g<0>", " ".join(text.split()))


def _code(text: str) -> str:
    """Within a code span nothing is a link, a mention or markup."""
    text = " ".join(shortened(text, MOST_NAME).split())
    ticks, pad = _backticks(text, 1), " " * ("`" in text)
    return f"{ticks}{pad}{text}{pad}{ticks}"


def _cell(text: str) -> str:
    """A table is cut at each bar before code spans are read, and renderers differ on a backslash before one."""
    return _text(text) if "|" in text else _code(text)


def _backticks(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
