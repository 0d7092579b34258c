"""A small subject of one's own, in C."""

import yaml
from support.sir_objects import write_files

CLAMP = """#include <stdio.h>
#include <stdlib.h>

static int clamp(int value, int low, int high)
{
    int result = value;
    if (value < low && low < high)
        result = low;
    if (value > high || value == 13)
        result = high - 1;
    else
        result = result + 0;
    return result;
}

int main(int argc, char **argv)
{
    int value = atoi(argv[1]), limit = 50, spare;
    spare = 2;
    if (value == 77) {
        puts("rare");
        puts("indeed");
        spare = value * 2;
    }
    printf("%d %d\\n", clamp(value, 5, limit + 40), spare);
    return 0;
}
"""
ON_77 = CLAMP.replace('"rare"', '"rarer"')
BELOW_5 = CLAMP.replace("result = low;", "result = low + 1;")


def write_subject(folder, files=None, **keys):
    """Test n has the argument n, from 1 to 100."""
    spec = {"source": {"folder": "source"}, "pool": {"commands": "tests.txt"}, "limits": {"seconds": 0.3}, **keys}
    pool = "".join(f"{number}\n" for number in range(1, 101))
    own = {"subject.yaml": yaml.safe_dump(spec, sort_keys=False), "source/clamp.c": CLAMP, "tests.txt": pool}
    return write_files(folder, own | (files or {}))
