#!/usr/bin/env bash
# Installs the package outside the checkout, from a wheel and from a git URL, and runs the quick study with each.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

venv="$scratch/a user's café"
"$root/.venv/bin/python" -m venv "$venv"
pip() { "$venv/bin/python" -m pip --quiet --disable-pip-version-check "$@"; }
pip wheel --no-deps --wheel-dir wheel "$root"
for source in "$(echo "$scratch"/wheel/relest-*.whl)" "git+file://$root"; do
    pip install --no-compile --constraint "$root/requirements.txt" "$source"
    (cd "$venv" && bin/python -m compileall -qq -j 0 -x /tests/ lib) || true
    study=$(mktemp -d "$scratch/a study's café XXX")
    "$venv/bin/relest" init "$study"
    (cd "$study" && "$venv/bin/relest" run --cores 2 --configfile config/quick.yaml > run.log 2>&1) ||
        { tail -n 40 "$study/run.log" >&2; exit 1; }
    grep -q 'ranks first' "$study/results/report.html"
    sha256sum < "$study/results/sampling/summary.csv" >> summaries
    pip uninstall --yes relest
    echo "The quick study ran from $source"
done
[ "$(sort -u summaries | wc -l)" = 1 ]
