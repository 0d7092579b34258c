"""Write the scheduler's pool: `python make_pool.py FOLDER` makes inputs/ and testplans.alt/universe there.

A test is a kind of use, drawn at random: settings, a workload and a few commands. Nothing here knows
of the faulty versions.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from random import Random

SEED = 1
TESTS = 2500
WORKLOADS_OF_A_KIND = 6

# Ranges of the number of processes, and of each one's priority, work and memory.
WORKLOADS = {
    "light": ((1, 3), (0, 3), (1, 9), (1, 12)),
    "peers": ((3, 5), (1, 1), (4, 14), (1, 10)),
    "mixed": ((4, 7), (0, 3), (2, 12), (1, 9)),
    "large": ((3, 6), (0, 3), (2, 8), (12, 40)),
    "crowd": ((9, 11), (0, 2), (1, 5), (1, 6)),
}
MISTAKES = (
    "halt", "run", "run:x", "run:1000", "run:2:2", "new:4:3:1", "new:1:0:1", "new:1:3", "new:1:3:500",
    "kill:0", "kill:40", "nice:1:4", "lock:3", "unlock:3", "wake:13", "sleep:-1", "''",
)  # fmt: skip
WRONG_SETTINGS = ("quantum=0", "ageing=0", "memory=", "memory=1000", "speed=2")

COMMANDS: dict[str, Callable[[Random], str]] = {
    "new": lambda rng: f"new:{rng.randint(0, 3)}:{rng.randint(1, 9)}:{rng.choice((0, 1, 4, 8, 16, 32))}",
    "run": lambda rng: f"run:{rng.choice((0, 1, 1, 2, 2, 3, 5, 8))}",
    "yield": lambda rng: "yield",
    "block": lambda rng: "block",
    "sleep": lambda rng: f"sleep:{rng.randint(0, 6)}",
    "wake": lambda rng: f"wake:{rng.randint(1, 4)}",
    "lock": lambda rng: f"lock:{rng.randint(0, 2)}",
    "unlock": lambda rng: f"unlock:{rng.randint(0, 2)}",
    "nice": lambda rng: f"nice:{rng.randint(1, 4)}:{rng.randint(0, 3)}",
    "kill": lambda rng: f"kill:{rng.randint(1, 5)}",
    "show": lambda rng: "show",
    "mistake": lambda rng: rng.choice(MISTAKES),
}

# A kind of use: its share of the pool, its workloads, and the weights of its commands.
USES = {
    "batch": (4, ("light", "mixed", "crowd"), {"run": 4, "new": 3, "show": 1}),
    "time sharing": (4, ("peers", "mixed"), {"run": 4, "yield": 2, "new": 1, "show": 1}),
    "input and output": (4, ("light", "peers", "mixed"), {"run": 3, "block": 2, "sleep": 2, "wake": 3}),
    "locking": (4, ("light", "peers"), {"lock": 7, "unlock": 2, "yield": 3, "run": 1, "new": 1, "sleep": 1}),
    "tight memory": (2, ("large",), {"run": 3, "new": 3, "kill": 1, "show": 1}),
    "administration": (3, ("mixed", "crowd"), {"run": 3, "nice": 3, "kill": 2, "show": 2}),
    "anything": (2, tuple(WORKLOADS), dict.fromkeys(COMMANDS, 1)),
    "mistakes": (1, ("light",), {"mistake": 3, "run": 1, "block": 1, "wake": 1, "unlock": 1}),
}


def make_workload(kind: str, rng: Random) -> str:
    processes, *fields = WORKLOADS[kind]
    lines = [[rng.randint(*field) for field in fields] for _ in range(rng.randint(*processes))]
    return "".join(f"new:{priority}:{work}:{memory}\n" for priority, work, memory in lines)


def make_test(rng: Random) -> str:
    use = rng.choices(list(USES), [share for share, _, _ in USES.values()])[0]
    _, workloads, weights = USES[use]
    settings = {"quantum": (1, 3, 4), "ageing": (2, 4, 20), "memory": (32, 48, 128)}
    words = [f"{name}={rng.choice(values)}" for name, values in settings.items() if rng.random() < 0.2]
    if use == "mistakes" and rng.random() < 0.2:
        words.append(rng.choice(WRONG_SETTINGS))
    length = rng.randint(4, 14) if use == "locking" else rng.randint(2, 9)
    words += [COMMANDS[name](rng) for name in rng.choices(list(weights), list(weights.values()), k=length)]
    words += rng.choice(([], ["show"], ["stats"], ["drain"], ["drain", "stats"]))
    if rng.random() < 0.97:
        words.append(f"< {rng.choice(workloads)}{rng.randint(1, WORKLOADS_OF_A_KIND)}")
    return " ".join(words)


def write_pool(folder: Path) -> None:
    rng = Random(SEED)
    for name in ("inputs", "testplans.alt"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for kind in WORKLOADS:
        for number in range(1, WORKLOADS_OF_A_KIND + 1):
            (folder / "inputs" / f"{kind}{number}").write_text(make_workload(kind, rng))
    tests: dict[str, None] = {}
    while len(tests) < TESTS:
        tests[make_test(rng)] = None
    (folder / "testplans.alt" / "universe").write_text("".join(f"{test}\n" for test in tests))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_pool(Path(sys.argv[1]))
