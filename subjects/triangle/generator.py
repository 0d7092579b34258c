"""Turns a frame of pool.tsl into three sides."""

from itertools import product
from random import Random

from relest import Frame, TestCase

LONGEST = 2**31 - 1

# The first side is the one that `Position` places.
Sides = tuple[int | str, int, int]


def kind_of(sides: tuple[int, ...]) -> str:
    if 2 * max(sides) >= sum(sides):
        return "not a triangle"
    return ["equilateral", "isosceles", "scalene"][len(set(sides)) - 1]


def small_sides(kind: str | None) -> list[Sides]:
    return [
        (first, second, third)
        for first, second, third in product(range(1, 5), repeat=3)
        if kind_of((first, second, third)) == kind and (second == third or first > max(second, third))
    ]


def no_triangle(shape: str | None, longest: int, rng: Random) -> Sides:
    half = longest // 2
    short = rng.randint(1, half - 2)
    match shape:
        case "open, sides differ":
            return longest, short, rng.randint(short + 1, longest - short - 1)
        case "flat, sides differ":
            return longest, short, longest - short
        case "open, two sides equal":
            return longest, short, short
        case "flat, two sides equal":
            return 2 * half, half, half
    invalid: list[int | str] = [0, -short, LONGEST + short, f"{short}.5", f"{short}cm"]
    return rng.choice(invalid), longest, rng.choice([longest, half])


def isosceles(shape: str | None, longest: int, rng: Random) -> Sides:
    if shape == "nearly flat":
        leg = longest // 2
        return rng.choice([(2 * leg - 1, leg, leg), (1, longest, longest)])
    if shape == "nearly equilateral":
        return rng.choice([(longest, longest - 1, longest - 1), (longest - 1, longest, longest)])
    other = rng.randint(longest // 2 + 2, longest - 2)
    return rng.choice([(longest, other, other), (rng.randint(2, other), longest, longest)])


def scalene(shape: str | None, longest: int, rng: Random) -> Sides:
    if shape == "nearly equilateral":
        return longest, longest - 1, longest - 2
    middle = rng.randint(longest // 2 + 2, longest - 2)
    if shape == "nearly flat":
        return longest, middle, longest - middle + 1
    return longest, middle, rng.randint(longest - middle + 2, middle - 1)


def draw_sides(frame: Frame, rng: Random) -> Sides:
    kind, shape = frame["Kind"], frame["Shape"]
    if "Small" in frame.properties:
        return rng.choice(small_sides(kind))
    digits = int(frame["Digits"] or rng.randint(2, 10))
    longest = rng.randint(10 ** (digits - 1), min(10**digits - 1, LONGEST))
    if "Largest" in frame.properties:
        longest = LONGEST - rng.randrange(30)
    if kind == "not a triangle":
        return no_triangle(shape, longest, rng)
    if kind == "isosceles":
        return isosceles(shape, longest, rng)
    if kind == "scalene":
        return scalene(shape, longest, rng)
    return longest, longest, longest


def make_test(frame: Frame, rng: Random) -> TestCase:
    placed, *others = map(str, draw_sides(frame, rng))
    rng.shuffle(others)
    others.insert("IJK".index(frame["Position"] or "I"), placed)
    return TestCase(arguments=tuple(others))
