"""The other headings that people give their columns, and the line that says what each was taken for."""

from collections.abc import Mapping, Sequence

from relest.files.columns import Table
from relest.files.measures import heading_words
from relest.files.sheets import column_key
from relest.wording import counted, listed

_OF_EVALUATIONS = ("doc_id", "task_id", "sample_id", "question_id", "instance_id")
_OF_TESTS = ("test", "test_id", "testid", "nodeid", "test_case", "testcase", "test_name", "testname", "id", "name")
TEST_HEADINGS = (*_OF_TESTS, *_OF_EVALUATIONS)
FAULT_HEADINGS = ("fault", "fault_id", "mutant", "mutant_id", "mutantid", "mutation", "bug", "version")
WEIGHT_HEADINGS = ("probability", "count", "usage", "weight")

_REMARKS = (
    "note notes comment comments remark remarks description duration seconds secs ms millis elapsed runtime latency "
    "attempts retries reruns priority severity unnamed total sum "
    "automated automatic manual flaky slow smoke regression enabled active reviewed critical covered"
)
# Such a column is hardly all 0 and 1, unless it is a fault that is named after what it breaks.
_TOPICS = (
    "title message owner author tester team assignee time timestamp date day hour tag tags ticket url file line "
    "suite classname id index row user session ip bytes"
)
_TOPIC_WORDS = frozenset(_TOPICS.split())
_REMARK_WORDS = frozenset(_REMARKS.split()) | _TOPIC_WORDS
_QUALIFIERS = {"is", "test", "in", "s", "sec", "exec", "execution", "run", "start", "end", "response"}


def find_heading(table: Table, headings: Sequence[str]) -> str | None:
    """The table's column for the first of these headings that it has."""
    columns = {column_key(column): column for column in reversed(table.columns)}
    return next((columns[heading] for heading in headings if heading in columns), None)


def is_remark(heading: str) -> bool:
    """Whether the heading names something that is said about a test, such as its owner."""
    words = [word for word in heading_words(heading) if word not in _QUALIFIERS]
    return bool(words) and (words[0] == "unnamed" or _REMARK_WORDS.issuperset(words))


def may_be_fault(table: Table, column: str) -> bool:
    if not is_remark(column):
        return True
    return _TOPIC_WORDS.issuperset(heading_words(column)) and len(table) > 2 and set(table.tally(column)) == {"0", "1"}


def describe_columns(table: Table, roles: Mapping[str, str], faults: Sequence[str] = (), note: str = "") -> str:
    """Such as `'name' is the test; 'passed' is the outcome; passed over: 'notes'`."""
    parts = [f"'{column}' is {role}" for column, role in roles.items()]
    if faults:
        what = "is a fault" if len(faults) == 1 else f"are {counted(len(faults), 'fault')}"
        parts.append(f"{_quoted(faults, 6)} {what}{note}")
    taken = {*roles, *faults}
    if others := [column for column in table.columns if column not in taken]:
        parts.append(f"passed over: {_quoted(others, 15)}")
    return " ".join("; ".join(parts).split())


def _quoted(columns: Sequence[str], most: int) -> str:
    return listed([f"'{column}'" for column in columns], most)
