"""The time and memory that `--each` takes on a million rows, up to its first test and its answer."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measurement import Measurement

ROWS = 10**6


def measure() -> Iterator[Measurement]:
    for name, more in (("rows.jsonl", []), ("rows.jsonl", ["--profile-is", "sample"]), ("rows.csv", [])):
        with tempfile.TemporaryDirectory() as folder:
            with Path(folder, name).open("w") as file:
                file.write("id,url,domain,body\n" * name.endswith("csv"))
                for n in range(ROWS):
                    row = {
                        "id": f"r{n}",
                        "url": f"/search?q=word{n * 7919 % 99991}",
                        "domain": f"d{n % 9}",
                        "body": "x" * 60,
                    }
                    file.write((json.dumps(row) if name.endswith("l") else ",".join(row.values())) + "\n")
            command = ["certify", name, "--each", "true {url}", "--target", "0.5", "--budget", "1", *more]
            start = time.perf_counter()
            process = subprocess.Popen(
                [Path(sys.executable).with_name("relest"), *command],
                cwd=folder,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(process.pid, 0)
            assert os.waitstatus_to_exitcode(status) == 1, "one test demonstrates nothing"
            item = f"A million rows, {' '.join([name, *more])}"
            yield Measurement(item, time.perf_counter() - start, None, "s", "10")
            yield Measurement(item, usage.ru_maxrss / 1024, None, "MB", "1,000")
