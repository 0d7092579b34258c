"""What `relest run`, `assess` and `certify` show on a terminal. test_report.py has a study that runs to its end."""

import re
import signal
import sys

import pytest
import yaml
from support.places import ROOT
from support.programs import write_subject
from support.scripts import write_script
from support.study import rules_run, snakemake
from support.terminal import RELEST, Terminal

from relest.cli._terminal.schedule import STAGES, Job, Schedule
from relest.cli._terminal.screen import plain
from relest.cli.run import runs_the_study
from relest.studies.papers import studies

SMALL = {"subjects": ["runs.csv"], "studies": ["effort"]}

# Stands in for Snakemake, and ends with the number of interruptions that it got.
COUNTS_SIGNALS = """
import signal, sys
from relest.progress import notice
signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
notice("ready")
signal.sigwait({signal.SIGINT})
sys.exit(2 if signal.sigtimedwait({signal.SIGINT}, 0.5) else 1)
"""
WATCH = """
import os, pathlib, sys
from relest.cli._terminal.study import watch_study
sys.exit(watch_study([sys.executable, "-c", sys.argv[1]], os.environ, pathlib.Path(), open("run.log", "ab")))
"""


def study(folder, config):
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    return Terminal(folder, RELEST, "run", "--cores", 1, "--configfile", "study.yaml")


def test_a_failed_job_shows_its_cause_last(tmp_path):
    (tmp_path / "runs.csv").write_text("test,failed\nfirst,0\nsecond,[red]perhaps\n")
    with study(tmp_path, SMALL) as terminal:
        assert terminal.status() == 1
    cause = (tmp_path / "logs/table_subject/runs.log").read_text()
    assert "[red]perhaps" in cause
    assert terminal.text.endswith(f"table_subject (runs) failed:\n{cause}")


def test_a_wrong_config_is_the_last_thing_shown(tmp_path):
    with study(tmp_path, {"budget": [100]}) as terminal:
        assert terminal.status() == 2
    assert "study.yaml: unknown key 'budget'. Did you mean 'budgets'?" in terminal.last_line


@pytest.mark.parametrize(
    ("interrupt", "status"),
    [
        (lambda terminal: terminal.type(b"\x03"), 1),
        (lambda terminal: terminal.process.send_signal(signal.SIGINT), 1),
        (lambda terminal: terminal.process.terminate(), 128 + signal.SIGTERM),
    ],
    ids=["Ctrl-C", "SIGINT", "SIGTERM"],
)
def test_an_interruption_reaches_snakemake_once(tmp_path, interrupt, status):
    with Terminal(tmp_path, sys.executable, "-c", WATCH, COUNTS_SIGNALS) as terminal:
        terminal.wait_for("relest: ready")
        interrupt(terminal)
        assert terminal.status() == status
    assert "interrupted. The same command resumes" in terminal.last_line and terminal.shows_cursor


def test_a_job_that_left_no_log_shows_its_traceback(tmp_path):
    crashes = "from relest.progress import post; post('failed', job=1, logs=['none.log']); import not_installed"
    with Terminal(tmp_path, sys.executable, "-c", WATCH, crashes) as terminal:
        assert terminal.status() == 1
    assert terminal.last_line == "ModuleNotFoundError: No module named 'not_installed'"


def test_a_study_that_ignores_the_hang_up_outlives_its_terminal(tmp_path):
    waits = (
        "import os, time; from relest.progress import notice; notice('ready')\n"
        "while not os.path.exists('go'): time.sleep(0.01)\n"
        "notice('more'); time.sleep(0.5); raise SystemExit(7)"
    )
    detached = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN)" + WATCH
    with Terminal(tmp_path, sys.executable, "-c", detached, waits) as terminal:
        terminal.wait_for("relest: ready")
        terminal.hang_up()
        (tmp_path / "go").touch()
        assert terminal.process.wait() == 7


@pytest.mark.parametrize(
    "options", ["", "-c2 -k", "--cores=all -d x --config a=1 b=2", "--profile p -R beta --sdm conda"]
)
def test_options_that_run_the_study_get_the_display(options):
    assert runs_the_study(options.split())


@pytest.mark.parametrize("options", ["-n", "-kn", "-c 2 --dry", "--report", "--dag", "-c2 results/claims.csv", "-F -p"])
def test_other_options_keep_snakemakes_output(options):
    assert not runs_the_study(options.split())


def test_a_first_dry_run_shows_the_builds_that_wait_for_a_download(tmp_path):
    write_subject(tmp_path / "tool", source={"archive": {"file": "tool.tar.gz", "sha256": "a" * 64}})
    planned = snakemake(tmp_path, {"subjects": ["tool"], "cache": "cache", "studies": ["effort"]}, "--dry-run")
    assert {"download_sources", "fault_matrix", "effort", "report_page"} <= rules_run(planned)
    assert "results/subjects/tool/fault_matrix.csv" in planned.stdout and not (tmp_path / "work").exists()


def test_the_stages_name_the_workflows_rules():
    text = "".join(path.read_text() for path in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk")])
    assert {rule for rules in STAGES.values() for rule in rules} == {
        *(name for name, study in studies().items() if not study.has_own_rules),
        *re.findall(r"(?m)^\s*(?:rule|checkpoint) (\w+):", text),
    }


def test_the_time_left_follows_the_pace_of_the_finished_jobs():
    schedule = Schedule()
    schedule.plan({"replicate": 100, "report_page": 1}, whole=True)
    assert schedule.seconds_left(0) is None
    for number in range(40):  # Two at a time, and a minute each.
        schedule.start(number, Job("replicate", "grep", 60 * (number // 2)))
        for finished in [number - 1, number] * (number % 2):
            schedule.finish(finished)
    assert schedule.seconds_left(20 * 60) == pytest.approx(30 * 60, rel=0.01)
    assert schedule.share_done == pytest.approx(0.4, abs=0.001)
    assert schedule.stage == "Sampling with each technique"


def test_the_time_left_counts_running_jobs_and_not_the_downloads():
    schedule = Schedule()
    schedule.plan({"download_sources": 1}, whole=False)
    schedule.start(0, Job("download_sources", None, 0))
    schedule.finish(0)
    schedule.plan({"download_sources": 1, "replicate": 400}, whole=True)
    for number in range(1, 201):
        schedule.start(number, Job("replicate", "grep", 1000))
    assert schedule.seconds_left(1010) == pytest.approx(30, rel=0.01)


def test_the_stage_does_not_go_back_to_planning_after_the_last_job():
    schedule = Schedule()
    assert schedule.stage == "Planning the study"
    schedule.plan({"report_page": 1}, whole=True)
    schedule.start(1, Job("report_page", None, 0))
    schedule.finish(1)
    assert schedule.stage == "Finishing"


def test_a_programs_message_cannot_command_the_terminal():
    assert plain("[red]a\x1b[2J\rb\nc").plain == "[red]a\\x1b[2J\\rb\nc"


def slow_subject(folder):
    program = {"source/main.sh": 'sleep 0.05; echo "$1"'}
    return write_script(folder, program, range(5000), oracle={"kind": "exit_status"})


@pytest.mark.parametrize(
    ("command", "bar"),
    [
        ("assess", r"━.* [1-9]\d* of 4,000 tests, 0 failed, about .* left"),
        ("certify", r"━.* of 4,000 tests, 0 failed, at most .* left *\n.*━.* the bound is 0\.\d+, the target 0\.99\b"),
    ],
)
def test_a_long_run_shows_a_bar_until_it_is_interrupted(tmp_path, command, bar):
    words = [command, slow_subject(tmp_path / "slow"), "--budget", 4000, "--target", 0.99, "--jobs", 1]
    with Terminal(tmp_path, RELEST, *words) as terminal:
        terminal.wait_for(bar)
        terminal.type(b"\x03")
        assert terminal.status() == 130
    assert terminal.shows_cursor and "Traceback" not in terminal.text


def test_without_a_terminal_a_run_gives_plain_lines(tmp_path, cli, monkeypatch):
    monkeypatch.setattr("relest.progress.SECONDS_BETWEEN_REPORTS", 0)
    status, _, said = cli("certify", slow_subject(tmp_path / "slow"), "--budget", 3, "--target", 0.99, "--jobs", 1)
    assert status == 1 and "relest: slow: 3 tests run, 0 failed; the bound is 0\n" in said and "\x1b" not in said
