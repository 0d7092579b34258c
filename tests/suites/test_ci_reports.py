"""The Markdown summary and the page."""

import csv
import re
from html.parser import HTMLParser

import pytest
from support.programs import CLAMP, ON_77, write_subject
from support.suites import answer

from relest.subjects.running.harness import SubjectHarness

HOSTILE = "<script>x</script>|`[a](b)@all"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def table(tmp_path):
    """The first of 40 domains has a fifth of the use, and every failure."""
    with (tmp_path / "table.csv").open("w", newline="") as file:
        rows = ([f"{HOSTILE}{n}", f"{HOSTILE}{n % 40}", 4 if n % 40 else 39, int(n % 160 == 0)] for n in range(800))
        csv.writer(file).writerows([["test", "domain", "probability", "failed"], *rows])
    return "table.csv"


def test_a_certificate_shows_its_bound_as_it_rose_and_keeps_users_text_as_text(cli, tmp_path, table):
    words = ("--budget", 700, "--target", 0.9, "--summary", "s.md", "--html", "p.html")
    found = answer(cli, table, *words, command="certify")
    page, summary = Page(tmp_path / "p.html"), (tmp_path / "s.md").read_text()
    assert "0.9 is demonstrated" in page.text and "0.9 is demonstrated" in summary
    assert found["failing_tests"] and all(test in page.text for test in found["failing_tests"])
    assert not [tag for tag, attributes in page.tags if tag == "script" or attributes.keys() & {"src", "href"}]
    [line] = [attributes["points"] for tag, attributes in page.tags if tag == "polyline"]
    heights = [float(point.partition(",")[2]) for point in line.split()]
    [target] = [attributes for tag, attributes in page.tags if tag == "line" and attributes.get("class")]
    assert heights == sorted(heights, reverse=True) and heights[-1] <= float(target["y1"]) < heights[-2]
    rows = [re.split(r"(?<!\\)\|", row)[2:-1] for row in summary.splitlines() if row.count("% |") == 2]
    assert (len(rows), rows[0][0], {len(row) for row in rows}) == (10, " 20.0% ", {5})
    assert [sum(int(row[column]) for row in rows) for column in (2, 3, 4)] == [
        found["tests_run"],
        800,
        found["failures"],
    ]
    assert "<script>" not in re.sub("``.*?``", "", summary)


def test_an_assessment_shows_failures_in_place_of_a_bound_and_a_programs_output(cli, tmp_path):
    subject = write_subject(tmp_path / "s", {"new/clamp.c": ON_77}, under_test={"folder": "new"})
    answer(cli, subject, "--budget", 100, "--html", "p.html")
    text = Page(tmp_path / "p.html").text
    assert "a bound only at its end" in text
    assert re.search(r"(?s)rarer\n.*The correct version.*rare\n", text)


def test_the_output_is_that_of_the_run_that_counted_and_no_test_runs_for_it(cli, tmp_path, monkeypatch):
    long_then_dies = CLAMP.replace('puts("rare");', 'printf("first%9000slast", ""); fflush(stdout); abort();')
    subject = write_subject(tmp_path / "s", {"new/clamp.c": long_then_dies}, under_test={"folder": "new"})
    runs, run = [], SubjectHarness.run

    def counting(self, program, positions, **options):
        runs.append(len(positions))
        return run(self, program, positions, **options)

    monkeypatch.setattr(SubjectHarness, "run", counting)
    plain = answer(cli, subject, "--budget", 100, "--state", "plain")
    without_page = sum(runs)
    answer(cli, subject, "--budget", 100, "--html", "first.html")
    assert sum(runs) == 2 * without_page and (plain["failures"], plain["statuses"]) == (1, {})
    answer(cli, subject, "--budget", 100, "--state", "plain", "--html", "resumed.html")
    text = Page(tmp_path / "resumed.html").text
    assert text == Page(tmp_path / "first.html").text
    assert re.search(r"(?s)crashed.*It dies of signal 6.*first +\n\[the middle is left out\]\n +last", text)


def test_a_jobs_summary_is_added_to(cli, tmp_path, table, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "step.md")
    (tmp_path / "step.md").write_text("Earlier\n")
    answer(cli, table, "--budget", 50, "--summary", "step.md")
    answer(cli, table, "--budget", 50, "--summary", "alone.md")
    alone = (tmp_path / "alone.md").read_text()
    assert alone.startswith("## Reliability of table") and (tmp_path / "step.md").read_text() == "Earlier\n" + alone


def test_a_page_does_not_replace_the_file_of_features(cli, tmp_path, table):
    (tmp_path / "features.csv").write_text("mine")
    status, _, errors = cli("assess", table, "--budget", 50, "--features", "features.csv", "--html", "features.csv")
    assert status == 2 and "would overwrite" in errors


@pytest.mark.parametrize("path", ["table.csv", ".", "table.csv/page.html"])
def test_a_path_that_would_fail_or_destroy_is_refused_first(cli, tmp_path, table, path):
    before = (tmp_path / table).read_text()
    assert cli("assess", table, "--budget", 50, "--html", path)[:2] == (2, "")
    assert (tmp_path / table).read_text() == before
