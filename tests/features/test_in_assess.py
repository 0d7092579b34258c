import json

import pytest
from support.features import TELLING
from support.programs import BELOW_5, write_subject
from support.study import table_text


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "runs.csv").write_text(table_text())
    (tmp_path / "ninth.csv").write_text("test,ninth\n" + "".join(f"t{n},{int(n % 9 == 0)}\n" for n in range(120)))
    (tmp_path / "telling.py").write_text(TELLING)


def test_features_choose_guided_unless_a_technique_is_named(cli):
    def technique(*options):
        status, output, errors = cli("assess", "runs.csv", "--budget", 30, "--json", *options)
        assert status == 0, errors
        return json.loads(output)["technique"], "makes no use of features" in errors

    assert technique() == ("learning", False)
    assert technique("--features", "ninth.csv") == ("guided", False)
    assert technique("--features", "ninth.csv", "--technique", "srs") == ("srs", True)


def test_refusals(cli):
    for words, message in [
        (("certify", "--target", 0.9, "--features", "nine.csv"), "there is no file nine.csv"),
        (("assess", "--features", "nine.csv"), "there is no file nine.csv"),
        (("assess", "--features", "runs.csv", "--technique", "telling.py"), "column 'failed': this is an outcome"),
    ]:
        status, _, errors = cli(*words, "runs.csv", "--budget", 30)
        assert status == 2 and message in errors


def test_a_saved_assessment_resumes_only_with_the_same_features(cli, tmp_path):
    def ask(state, *options):
        return cli("assess", "runs.csv", "--budget", 30, "--technique", "telling.py", "--state", state, *options)

    assert ask("plain")[0] == ask("state", "--features", "ninth.csv")[0] == 0
    assert "features" not in json.loads((tmp_path / "plain").read_text().splitlines()[0])
    (tmp_path / "renamed.csv").write_text((tmp_path / "ninth.csv").read_text().replace("ninth", "other"))
    assert ask("state", "--features", "renamed.csv")[0] == 0
    (tmp_path / "changed.csv").write_text((tmp_path / "ninth.csv").read_text().replace("t1,0", "t1,1"))
    for options in (["--features", "changed.csv"], []):
        status, _, errors = ask("state", *options)
        assert status == 2 and "the features changed" in errors


def test_a_program_gets_words_for_nothing_and_coverage_under_cluster(cli, tmp_path):
    pool = "".join(f"{number} {'odd' if number % 2 else 'even'}\n" for number in range(1, 31))
    write_subject(tmp_path / "clamp", {"faulty/a/clamp.c": BELOW_5, "tests.txt": pool}, faults={"folders": "faulty"})
    command = "assess", "clamp", "--budget", 20, "--technique", "telling.py", "--faults", "a"
    assert "it sees ['command has even', 'command has odd']" in cli(*command)[1]
    output = cli(*command, "--cluster")[1]
    assert "it sees ['clamp.c:" in output and "'command has odd']" in output
