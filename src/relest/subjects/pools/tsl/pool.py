"""From a TSL spec and its generator to a pool of distinct, labelled tests."""

import hashlib
import random
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from relest.config.subject_file import TslPool
from relest.errors import InputError
from relest.execution.model import TestCase
from relest.execution.pool import Label, Pool
from relest.files.trees import remove_tree
from relest.subjects.pools.tsl.frames import Frame, Frames
from relest.subjects.pools.tsl.generator import Generator, load_generator
from relest.subjects.pools.tsl.parser import read_specification

BOUNDARY = "Boundary"
NO_DOMAIN = "other"
MAX_TESTS = 1_000_000
# A frame that gives only known tests this many times running counts as used up.
ATTEMPTS = 30


def generate_pool(spec: TslPool, subject_folder: Path, folder: Path) -> Pool:
    """The pool, in the order of its frames. The generator's shared inputs go in `folder`/inputs."""
    if spec.size > MAX_TESTS:
        raise InputError(f"{subject_folder}: pool.tsl.size is {spec.size:,}, and the limit is {MAX_TESTS:,}. Lower it.")
    specification = read_specification(subject_folder / spec.spec)
    domain = specification.position(spec.domain)
    classes = [specification.position(name) for name in spec.classes if name != spec.domain]
    frames = Frames(specification)
    with load_generator(subject_folder / spec.generator) as generator:
        inputs = _write_inputs(generator.make_inputs(_stream(spec.seed, "inputs")), folder / "inputs")
        drawn = _draw_tests(frames, generator, spec)
    tests, labels, choices = [], [], []
    for index in sorted(drawn):
        tests += drawn[index]
        frame = frames[index]
        labels += [_label(frames, frame, domain, classes)] * len(drawn[index])
        choices += [_choices(frame)] * len(drawn[index])
    # Choices may share a name, and so a class, of which only one is marked.
    boundaries = {label.test_class for label in labels if label.boundary}
    return Pool(
        names=[str(number) for number in range(1, len(tests) + 1)],
        tests=tests,
        labels=[replace(label, boundary=label.test_class in boundaries) for label in labels],
        inputs=inputs,
        frames=len(frames),
        choices=choices,
        notes=[
            f"{spec.spec}, line {choice.condition_line}: no test has the choice '{choice.name}', as its [if] never "
            "holds. Check the condition; a choice marked [single] or [error] sets no property."
            for choice in frames.unused_choices()
        ],
    )


def _stream(*key: object) -> random.Random:
    # A string seed goes through SHA-512, not through hash(), so it is the same in every process.
    return random.Random(repr(key))


def _frame_order(frames: Frames, seed: int) -> Iterator[int]:
    """The single frames, then the combinations shuffled, lazily since there may be millions."""
    yield from range(len(frames.singles))
    rng = _stream(seed, "frames")
    moved: dict[int, int] = {}
    for place in range(len(frames.singles), len(frames)):
        other = place + int(rng.random() * (len(frames) - place))
        yield moved.get(other, other)
        moved[other] = moved.pop(place, place)


def _draw_tests(frames: Frames, generator: Generator, spec: TslPool) -> dict[int, list[TestCase]]:
    """By frame index. Each round adds one new test for every frame, until the pool is full."""
    drawn: dict[int, list[TestCase]] = {}
    seen: set[bytes] = set()
    indices = _frame_order(frames, spec.seed)
    barren = 0
    while True:
        fruitful = []
        for index in indices:
            frame = frames[index]
            rng = _stream(spec.seed, frame.key, frame.mark, len(drawn.get(index, ())))
            for _ in range(ATTEMPTS):
                test = generator.make_test(frame, rng)
                if (identity := _identity(test)) not in seen:
                    seen.add(identity)
                    drawn.setdefault(index, []).append(_own_copy(test))
                    fruitful.append(index)
                    barren = 0
                    break
            else:
                barren += 1
            if len(seen) == spec.size:
                return drawn
            if barren > max(spec.size, 10_000):
                raise _too_few(generator, frames, len(seen), spec.size)
        if not fruitful:
            raise _too_few(generator, frames, len(seen), spec.size)
        indices = iter(fruitful)


def _too_few(generator: Generator, frames: Frames, found: int, size: int) -> InputError:
    return InputError(
        f"{generator.path} made only {found:,} distinct tests from {len(frames):,} frames, and pool.tsl.size "
        f"is {size:,}. Lower the size, or let make_test vary its tests with rng."
    )


def _own_copy(test: TestCase) -> TestCase:
    """A generator may pass lists, or go on to change a dict that it has handed over."""
    return replace(
        test,
        arguments=tuple(test.arguments),
        outputs=tuple(test.outputs),
        files=dict(test.files),
        environment=dict(test.environment),
    )


def _identity(test: TestCase) -> bytes:
    # The files' order counts: it sets their ages.
    parts = (
        test.script or tuple(test.arguments),
        test.stdin,
        [(name, hashlib.sha256(content).digest()) for name, content in test.files.items()],
        sorted(test.environment.items()),
    )
    return hashlib.sha256(ascii(parts).encode()).digest()


def _choices(frame: Frame) -> tuple[str, ...]:
    # Interned, since thousands of frames hold each.
    return tuple(
        sys.intern(f"{category.name}: {choice.name}")
        for position, category in enumerate(frame.specification.categories)
        if (choice := frame.choice_at(position))
    )


def _label(frames: Frames, frame: Frame, domain: int, classes: list[int]) -> Label:
    home = frames.home_of(frame, domain) if frame.mark else frame.choice_at(domain)
    domain_name = home.name if home else NO_DOMAIN
    if frame.mark:
        return Label(domain_name, f"{domain_name} / [{frame.mark}]", boundary=True)
    choices = [choice for position in classes if (choice := frame.choice_at(position))]
    return Label(
        domain_name,
        " / ".join([domain_name, *(choice.name for choice in choices)]),
        boundary=any(choice and BOUNDARY in choice.properties for choice in [home, *choices]),
    )


def _write_inputs(files: Mapping[str, bytes], folder: Path) -> Path | None:
    remove_tree(folder)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder if files else None
