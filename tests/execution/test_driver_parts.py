import subprocess

from relest.execution.driver.toolchain import DRIVER_PARTS, NATIVE


def test_each_part_of_the_driver_links_without_those_after_it(tmp_path):
    objects = []
    for part in DRIVER_PARTS:
        objects.append(tmp_path / f"{part}.o")
        subprocess.run(["cc", "-fPIC", "-c", NATIVE / f"{part}.c", "-o", objects[-1]], check=True)
        subprocess.run(["cc", "-shared", "-Wl,--no-undefined", *objects, "-o", tmp_path / "parts.so"], check=True)
