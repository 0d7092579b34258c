"""Domains and classes for a SIR pool, from the choices of the frames that its tests were written for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from relest.config.subject_file import Partition
from relest.errors import InputError
from relest.execution.pool import Label
from relest.progress import notice
from relest.sir.description.pool_choice import is_named_in
from relest.sir.formats.frame_file import CASE, KEY, ListedFrame, read_frame_file
from relest.sir.formats.stimpl import Line, read_stimpl_lines
from relest.subjects.pools.tsl.frames import Frames
from relest.subjects.pools.tsl.parser import read_specification
from relest.wording import counted, listed

MARKED, UNFRAMED = "single and error frames", "no frame"
MAX_REGENERATED = 100_000

Ties = dict[int, ListedFrame]
"""By a test's position in the pool."""


def label_by_frames(
    pool: Path, files: Sequence[Path], lines: Sequence[Line], partition: Partition
) -> tuple[list[Label] | None, str | None]:
    """A label a test, if any test is tied to a frame of these files, and a note of what came of them."""
    tied: dict[Path, Ties] = {}
    untied = []
    free = dict(enumerate(lines))
    for path in files:
        if not free:
            break
        try:
            frames = read_frame_file(path) if path.suffix == ".frame" else _regenerated(path)
            ties = _tie(path, frames, free, len(lines), trusted=is_named_in(path, pool) or len(files) == 1)
        except InputError as error:
            notice(f"{error} It gives the pool no classes.")
            continue
        if ties:
            tied[path] = ties
            free = {position: line for position, line in free.items() if position not in ties}
        else:
            count = counted(len(frames), "frame") if frames else "too many frames to list"
            untied.append(f"{path.name} ({count})")
    if not tied:
        return None, _untied_note(untied, len(lines)) if untied else None
    labels = dict.fromkeys(free, Label(UNFRAMED, UNFRAMED))
    for path, ties in tied.items():
        prefix = f"{path.stem}: " if len(tied) > 1 else ""
        labels.update(_labels(ties, prefix, partition.domains // len(tied), partition.classes // len(tied)))
    framed = counted(len(lines) - len(free), "test")
    note = f"The frames of {listed([path.name for path in tied])} give the classes of {framed}."
    return [labels[position] for position in range(len(lines))], note


def _untied_note(files: list[str], size: int) -> str:
    return (
        f"No classes come from {listed(files)}: no `UniverseLine`, `Test Case N` comment or equal count ties the "
        f"pool's {counted(size, 'test')} to the frames. Unless `partition` has a table or patterns, a C program's "
        "tests are grouped by the code that they run, and a Java program has one domain."
    )


def _tie(path: Path, frames: list[ListedFrame], free: dict[int, Line], size: int, *, trusted: bool) -> Ties:
    if any(frame.tests for frame in frames):
        return _by_universe_line(frames, path.with_suffix(".tsl.universe"), free)
    if ties := _by_comment(frames, free, trusted=trusted):
        return ties
    return dict(enumerate(frames)) if len(frames) == len(free) == size else {}


def _regenerated(spec: Path) -> list[ListedFrame]:
    frames = Frames(read_specification(spec))
    categories = [category.name for category in frames.specification.categories]
    return [
        ListedFrame(
            number,
            frame.mark,
            "".join(f"{position}." for position in frame.key),
            {name: choice.name if (choice := frame.choice_at(at)) else "<n/a>" for at, name in enumerate(categories)},
        )
        for number, frame in enumerate(frames if len(frames) <= MAX_REGENERATED else [], start=1)
    ]


def _by_universe_line(frames: list[ListedFrame], own_pool: Path, free: dict[int, Line]) -> Ties:
    """The k-th line is test k of the frames' own pool, whose spelling may have been mended since."""
    owners = [frame for frame in frames for _ in frame.tests]
    texts = [text for frame in frames for text in frame.tests]
    if own_pool.is_file() and len(own := read_stimpl_lines(own_pool, quiet=True)) == len(texts):
        texts = [line.text for line in own]
    # A joined pool holds the whole of each part, and its other parts may repeat a line.
    spelt = [free[position].text if position in free else None for position in range(max(free) + 1)]
    for start, text in enumerate(spelt):
        if text == texts[0] and spelt[start : start + len(texts)] == texts:
            return dict(enumerate(owners, start))
    by_text = dict(zip(reversed(texts), reversed(owners), strict=True))
    ties = {position: by_text[line.text] for position, line in free.items() if line.text in by_text}
    return ties if 2 * len(ties) >= len(free) else {}


def _by_comment(frames: list[ListedFrame], free: dict[int, Line], *, trusted: bool) -> Ties:
    """Where the file may be another pool's, some test must show by its key that it is not."""
    by_number, ties = {frame.number: frame for frame in frames}, {}
    for position, line in free.items():
        comment = " ".join(line.texts("C"))
        case, key = CASE.search(comment), KEY.search(comment)
        if case and (frame := by_number.get(int(case[1]))):
            ties[position] = frame
            trusted |= bool(key and key[1] == frame.key)
    return ties if trusted else {}


def _labels(ties: Ties, prefix: str, domains: int, classes: int) -> Iterator[tuple[int, Label]]:
    combined = [frame for frame in ties.values() if not frame.mark]
    seen = defaultdict(set)
    for frame in combined:
        for category, choice in frame.choices.items():
            seen[category].add(choice)
    varying = [category for category, choices in seen.items() if len(choices) > 1]
    for_domain = _leading(varying, combined, domains)
    for_class = max(for_domain, _leading(varying, combined, classes), key=len)
    for position, frame in ties.items():
        if frame.mark:
            yield position, Label(MARKED, f"{prefix}[{frame.mark}]", boundary=True)
        else:
            yield position, Label(prefix + _name(frame, for_domain), prefix + _name(frame, for_class))


def _leading(categories: list[str], frames: list[ListedFrame], most: int) -> list[str]:
    """As many of the first categories as split the frames into at most so many parts, but at least one."""
    count = 1
    while count < len(categories) and len({_name(frame, categories[: count + 1]) for frame in frames}) <= most:
        count += 1
    return categories[:count]


def _name(frame: ListedFrame, categories: list[str]) -> str:
    return (
        " / ".join(f"{category}: {frame.choices.get(category, '<n/a>')}" for category in categories) or "combinations"
    )
