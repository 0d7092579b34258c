#!/usr/bin/env bash
# Installs the lowest version of each dependency that pyproject.toml allows, and runs tests that use each of them.
# Arguments go to pytest in place of that selection.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

.venv/bin/python - > "$scratch/lowest.txt" <<'END'
import sys, tomllib
from packaging.requirements import Requirement

with open("pyproject.toml", "rb") as file:
    for wanted in map(Requirement, tomllib.load(file)["project"]["dependencies"]):
        lowest = [bound.version for bound in wanted.specifier if bound.operator == ">="]
        if not lowest:
            sys.exit(f"pyproject.toml: give {wanted.name} a lower bound, with >=.")
        print(f"{wanted.name}=={lowest[0]}")
END
# The rest keep their pins, but for two that come in step with a dependency.
unpinned=$(cut -d = -f 1 "$scratch/lowest.txt" | paste -sd '|')
grep -vE "^($unpinned|pydantic-core|snakemake-executor-plugin-slurm-jobstep)==" requirements.txt > "$scratch/others.txt"

.venv/bin/python -m venv "$scratch/venv"
export PATH="$scratch/venv/bin:$PATH" NUMBA_CACHE_DIR="$scratch/numba"
python -m pip install --quiet --disable-pip-version-check --no-compile \
    --constraint "$scratch/lowest.txt" --constraint "$scratch/others.txt" --editable '.[test]'
(cd "$scratch/venv" && python -m compileall -qq -j 0 -x /tests/ lib) || true

[ $# -gt 0 ] || set -- tests/{analysis,files,planning} tests/sampling/test_{guided,inner_loops}.py \
    tests/subjects/test_injection.py tests/workflow/test_{report,snakemake_patches,terminal}.py
pytest -p no:cacheprovider --disable-warnings --numprocesses auto --dist loadfile "$@"
# No test uses the Slurm plug-in, so see at least that it loads and takes our profile.
snakemake --profile profiles/slurm --configfile config/quick.yaml --directory "$scratch/study" --dry-run \
    > "$scratch/log" 2>&1 || { tail -n 40 "$scratch/log" >&2; exit 1; }
echo "The tests pass with $(paste -sd ' ' "$scratch/lowest.txt")"
