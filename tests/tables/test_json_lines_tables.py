import gzip
import json

import pytest

from relest.errors import InputError
from relest.subjects.scores import read_scores
from relest.subjects.tables.table import read_subject_table


def written(path, records):
    content = ("\ufeff" + "\r\n\r\n".join(map(json.dumps, records))).encode()
    path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
    return path


@pytest.mark.parametrize("name", ["a.jsonl", "a.ndjson.gz", "a.json", "a.txt"])
def test_nested_scores_are_read_once_they_are_named(tmp_path, name):
    records = [{"doc_id": i, "resps": [["x"]], "metrics": {"acc": float(i != 1)}, f"k{i}": None} for i in range(3)]
    path = written(tmp_path / name, records)
    with pytest.raises(InputError, match=r"--passed-column metrics\.acc"):
        read_subject_table(path)
    table = read_subject_table(path, passed_column="metrics.acc")
    assert table.failed.tolist() == [False, True, False]


def test_a_flag_is_no_fault_but_a_numbered_version_is(tmp_path):
    with pytest.raises(InputError, match="may mean a pass or a failure"):
        read_subject_table(written(tmp_path / "a.jsonl", [{"id": i, "cached": i == 1} for i in range(3)]))
    table = read_subject_table(written(tmp_path / "b.jsonl", [{"id": i, "v1": i == 1} for i in range(3)]))
    assert table.failed.tolist() == [False, True, False]


@pytest.mark.parametrize("last", [{"passed": None}, {"passed": float("nan")}, {}])
def test_a_missing_outcome_is_refused_with_its_line(tmp_path, last):
    with pytest.raises(InputError, match="row 3"):
        read_subject_table(written(tmp_path / "a.jsonl", [{"id": "a", "passed": True}, {"id": "b", **last}]))


def test_a_saved_assessment_is_no_table(tmp_path):
    with pytest.raises(InputError, match="saved assessment"):
        read_subject_table(written(tmp_path / "a.jsonl", [{"format": 1, "pool": "3d", "profile": "44"}]))


def test_events_give_a_row_for_each_sample(tmp_path):
    events = [{"spec": {"eval_name": "e"}}, {"final_report": {"accuracy": 0.5}}]
    for sample in "ab":
        events.append({"sample_id": sample, "type": "sampling", "data": {"prompt": "?"}})
        events.append({"sample_id": sample, "type": "match", "data": {"correct": sample == "a"}})
    path = written(tmp_path / "a.jsonl", events)
    assert read_subject_table(path, passed_column="data.correct").failed.tolist() == [False, True]
    with pytest.raises(InputError, match="empty"):
        read_subject_table(written(path, events[:-1]), passed_column="data.correct")


def test_a_number_has_one_reading(tmp_path):
    path = written(tmp_path / "a.jsonl", [{"id": "a", "judge": {"p": 1.234}}, {"id": "b", "judge": {"p": 2.125}}])
    assert read_scores(str(path), ["b", "a"], None).ravel().tolist() == [2.125, 1.234]


def test_inspects_grades_are_read_as_passes_only_when_named(tmp_path):
    path = written(tmp_path / "a.jsonl", [{"id": grade, "scores": {"match": {"value": grade}}} for grade in "CI"])
    assert read_subject_table(path, passed_column="scores.match.value").failed.tolist() == [False, True]
    with pytest.raises(InputError, match="not an outcome"):
        read_subject_table(path, failed_column="scores.match.value")
