"""The bundled subjects, as their tests use them."""

import importlib.util
import subprocess
from pathlib import Path

from relest.loading.load import load_subject
from relest.subjects.pools.tsl.pool import generate_pool

SUBJECTS = Path(__file__).parents[2] / "subjects"


def subject_and_pool(name, scratch):
    subject = load_subject(SUBJECTS / name, scratch)
    return subject, generate_pool(subject.spec.pool.tsl, subject.folder, scratch)


def compile_strictly(name, scratch, *flags):
    """The correct version, which must compile without a warning."""
    sources = sorted((SUBJECTS / name / "source").glob("*.c"))
    command = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", *flags, "-o", scratch / name, *sources]
    subprocess.run(command, check=True)
    return scratch / name


def lines_of(program, arguments):
    finished = subprocess.run([program, *arguments], capture_output=True, text=True, timeout=60)
    assert finished.returncode in (0, 1) and not finished.stderr, (arguments, finished.stderr)
    return finished.stdout.splitlines()


def load_file(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
