from itertools import product

import pytest
from support.bundled import compile_strictly, lines_of, subject_and_pool

# Brown and Lipow, Figure 4.
PAPERS_INPUTS = ["111", "234", "223", "121", "211", "112", "232", "322", "132", "321", "123"]


@pytest.fixture(scope="module")
def triangle(tmp_path_factory):
    return compile_strictly("triangle", tmp_path_factory.mktemp("triangle"))


@pytest.fixture(scope="module")
def domains(tmp_path_factory):
    _, pool = subject_and_pool("triangle", tmp_path_factory.mktemp("pool"))
    return {test.arguments: label.domain for test, label in zip(pool.tests, pool.labels, strict=True)}


def test_the_pool_holds_every_triple_up_to_four(domains):
    assert set(product("1234", repeat=3)) <= domains.keys()


def test_the_papers_inputs_fall_into_its_partition_as_it_counts_them(domains):
    found = [domains[tuple(sides)] for sides in PAPERS_INPUTS]
    kinds = ["not a triangle", "isosceles", "scalene", "equilateral"]
    assert [found.count(kind) for kind in kinds] == [6, 3, 1, 1]


def test_the_program_answers_with_each_tests_domain(triangle, domains):
    for sides in [*list(domains)[::5], *map(tuple, PAPERS_INPUTS)]:
        [answer] = lines_of(triangle, sides)
        assert answer.partition(":")[0] == domains[sides], sides


def test_two_sides_get_the_usage(triangle):
    assert lines_of(triangle, ["3", "4"]) == ["usage: triangle I J K"]
