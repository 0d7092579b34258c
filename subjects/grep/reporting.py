"""The features that are about output, context and files. Each is named after its choice in grep.tsl."""

import random

from .patterns import WORDS, Pattern, literal
from .search import Search

# grep reads 96 KiB at a time.
LARGE_BYTES = 105_000
RARE_WORDS = ["quartz", "fjord", "sphinx", "glyph", "vortex", "zephyr"]
COMMON_WORDS = ["marker", "signal", "beacon"]
# No folder has two entries, since file systems list them in different orders.
TREE = ["src/main.c", "lib/io/read.c", "include/read.h", "doc/en/guide/intro.txt", "logs/old/run.log"]


def large_texts(rng: random.Random) -> dict[str, bytes]:
    lines, size = [], 0
    while size < LARGE_BYTES:
        words = rng.choices(WORDS, k=rng.randint(8, 30))
        for vocabulary, share in ((RARE_WORDS, 0.04), (COMMON_WORDS, 0.3)):
            if rng.random() < share:
                words.insert(rng.randint(0, len(words)), rng.choice(vocabulary))
                words = words if rng.random() < 0.8 else [rng.choice(vocabulary)]
        lines.append(" ".join(words))
        size += len(lines[-1]) + 1
    return {
        "terminated.txt": "\n".join([*lines, ""]).encode(),
        # Ends in one line that is longer than the buffer.
        "unterminated.txt": "\n".join([*lines[:40], " ".join(lines)]).encode(),
    }


def _search_large_text(search: Search) -> None:
    rng, grammar = search.rng, search.grammar
    first, second = rng.sample(COMMON_WORDS if search.frame["Matching lines"] == "most" else RARE_WORDS, 2)
    place = rng.randrange(len(first))
    blurred = Pattern(first[:place] + rng.choice([".", "[a-z]"]) + first[place + 1 :])
    search.patterns = [rng.choice([literal(first), blurred, grammar.either(literal(first), literal(second))])]
    search.environment["LC_ALL"] = "C"
    search.operands = [f"{search.frame['Last line']}.txt"]


def _perhaps_several_files(search: Search) -> None:
    search.operands = [search.add_file(name) for name in ["first", "second"][: search.rng.randint(1, 2)]]


def count(search: Search) -> None:
    search.add_one("-c", "-c", "-c -H", "-c -h", "-c -Z", "-c -o", "-c -m 2", "-c --color=always")
    _perhaps_several_files(search)


def file_names(search: Search) -> None:
    search.add_one("-l", "-L", "-l -Z", "-L --null", "-l -c", "--files-with-matches --color=always")
    several_files(search)


def matched_parts(search: Search) -> None:
    search.add_one("-o", "-o -b", "-o -n", "-o -H", "-o --color=always")


def line_prefixes(search: Search) -> None:
    prefixes = ["-n", "-b", "-H", "-h", "-T", "-Z", "--line-buffered"]
    search.options += search.rng.sample(prefixes, search.rng.randint(1, 4))
    _perhaps_several_files(search)


def colour(search: Search) -> None:
    rng = search.rng
    search.add_one(*["--color=always"] * 6, "--colour=yes", "--color=never", "--color=auto", "--color")
    search.add_one("", "-n", "-H -b", "-C 1", "-n -A 1")
    styles = [f"{name}={rng.choice(['1', '01;32', '7', ''])}" for name in ("mt", "ms", "mc", "sl", "cx", "fn")]
    styles += ["ln=33", "bn=34", "se=35", "rv", "ne", "xx=1", "sl=red"]
    if rng.random() < 0.6:
        search.environment["GREP_COLORS"] = ":".join(rng.sample(styles, rng.randint(1, 5)))
    elif rng.random() < 0.3:
        search.environment["GREP_COLOR"] = rng.choice(["1;35", "4", "blue"])


def match_limit(search: Search) -> None:
    search.options += ["-m", str(search.rng.randint(1, 6))]
    search.add_one("", "-n", "-c", "-o")
    search.rng.choice([_perhaps_several_files, standard_input])(search)


def quiet(search: Search) -> None:
    search.add_one("-q", "--silent", "-q -s", "-q -c", "-q -L")
    search.rng.choice([_perhaps_several_files, unreadable_operand])(search)


def extreme_match_limit(search: Search) -> None:
    search.options.append(f"--max-count={search.rng.choice([0, 0, -1, 2**31, 10**20])}")
    search.add_one("", "-c", "-L", "-n")


def _context(search: Search, *options: str) -> None:
    search.add_one(*options)
    search.add_one("", "", "-n", "-b", "-n -H", "-o")


def after(search: Search) -> None:
    lines = search.rng.randint(1, 4)
    _context(search, f"-A {lines}", f"--after-context={lines}")


def before(search: Search) -> None:
    lines = search.rng.randint(1, 4)
    _context(search, f"-B {lines}", f"--before-context={lines}")


def around(search: Search) -> None:
    lines, other = search.rng.randint(1, 3), search.rng.randint(0, 3)
    _context(search, f"-C {lines}", f"-{lines}", f"-A{lines} -B{other}", f"-B{other} -C{lines}")


def group_separator(search: Search) -> None:
    search.add_one("", "--group-separator===", "--group-separator=", "--no-group-separator")
    _context(search, "-A1", "-B1", "-C1")
    _perhaps_several_files(search)


def context_with_a_match_limit(search: Search) -> None:
    search.options += ["-m", str(search.rng.randint(1, 3))]
    search.rng.choice([after, around])(search)


def no_lines(search: Search) -> None:
    _context(search, "-A0", "-B0", "-C0", "-0", "-C2 -A0", "-00")


def more_lines_than_the_file(search: Search) -> None:
    lines = search.rng.choice([25, 99, 100, 1000])
    _context(search, f"-A {lines}", f"-B {lines}", f"-C {lines}", f"-{lines}")


def across_buffers(search: Search) -> None:
    _search_large_text(search)
    _context(search, *(f"-{side} {search.rng.randint(1, 40)}" for side in "ABC"))


def several_files(search: Search) -> None:
    names = search.rng.sample(["a.txt", "b.txt", "notes", "two words", "c.log"], search.rng.randint(2, 4))
    search.operands = [search.add_file(name) for name in names]
    search.files[names[1]] = " ".join(search.rng.sample(WORDS, 5)).encode() + b"\n"
    search.add_one("", "", "-h", "-n")


def standard_input(search: Search) -> None:
    search.stdin = search.add_file("piped")
    search.operands = search.rng.choice([[], [], ["-"], ["-", "-"], ["piped", "-"]])
    search.add_one("", "", "-H", "-H --label=pipe", "-b", "-T -n")


def _tree(search: Search) -> list[str]:
    paths = search.rng.sample(TREE, search.rng.randint(1, 3))
    return [search.add_file(path).partition("/")[0] for path in paths]


def recursion(search: Search) -> None:
    search.add_one("-r", "-r", "-R", "-d recurse", "--recursive -h", "-r -l", "-r -c")
    forms = ["{}", "{}", "{}/", "./{}"]
    search.operands = [search.rng.choice(forms).format(folder) for folder in _tree(search)]
    if search.rng.random() < 0.2:
        # With no operand grep searches the working folder; the filter leaves one file of it.
        search.operands = []
        search.options.append("--include=" + next(iter(search.files)).rpartition("/")[2])


def name_filters(search: Search) -> None:
    rng = search.rng
    search.operands = [*_tree(search), search.add_file(rng.choice(["top.c", "top.txt"]))]
    filters = ["--include=*.c", "--include=read.*", "--exclude=*.[ch]", "--exclude=*.log", "--exclude=top*"]
    filters += ["--exclude-dir=io", "--exclude-dir=doc/", "--exclude-dir=l*", "--exclude-from=ignore"]
    search.options += ["-r", *rng.sample(filters, rng.randint(1, 3))]
    if "--exclude-from=ignore" in search.options:
        search.files["ignore"] = b"*.txt\nmain.c\n"


def pattern_file(search: Search) -> None:
    rng = search.rng
    search.patterns = [search.grammar.everyday() for _ in range(rng.randint(1, 6))]
    search.use_pattern_file(rng.choice(["\n", "\n", ""]))
    word = rng.choice(WORDS)
    search.pattern_options = rng.choice(
        [
            ["-f", "patterns"],
            ["-f", "patterns", "-e", word],
            ["-e", word, "--file=patterns"],
            ["-f", "patterns", "-f", "patterns"],
            ["-f", "-"],
        ]
    )
    search.stdin = "patterns" if "-" in search.pattern_options else None
    search.operands = [search.add_file("text")]


def unreadable_operand(search: Search) -> None:
    rng = search.rng
    search.operands = [search.add_file("text")]
    unreadable = rng.choice(["missing", "text/below", "folder", "folder"])
    if unreadable == "folder":
        search.files["folder/inner"] = b"inner\n"
    search.operands.insert(rng.randint(0, 1), unreadable)
    search.add_one("", "", "-s", "-d skip", "-d read", "-D skip", "-D read", "-c")


def empty_file(search: Search) -> None:
    rng = search.rng
    search.files["empty"] = rng.choice([b"", b"", b"\n"])
    search.operands = [search.add_file("text")]
    search.add_one("", "-c", "-L", "-n")
    if rng.random() < 0.4:
        search.pattern_options = ["-f", "empty"]
    else:
        search.operands.insert(rng.randint(0, 1), "empty")


def larger_than_a_buffer(search: Search) -> None:
    _search_large_text(search)
    search.add_one("", "-c", "-n", "-b", "-o -b", "-l", "-m 30 -n")
    if search.rng.random() < 0.3:
        search.stdin, search.operands = search.operands[0], ["-"]
