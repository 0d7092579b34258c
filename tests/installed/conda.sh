#!/usr/bin/env bash
# Installs environment.yml, which brings conda-forge's newest gcc and JDK, and runs the quick study there.
# Its fault matrices must equal those from this machine's own compilers, and so must one made under --sdm conda.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
command -v micromamba >/dev/null || { echo "There is no micromamba on PATH. Install it." >&2; exit 1; }
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root"

logged() { "$@" > "$scratch/log" 2>&1 || { tail -n 40 "$scratch/log" >&2; exit 1; }; }
in_conda() { logged micromamba run --prefix "$scratch/env" "$@"; }
quick=(--cores "${CORES:-2}" --configfile config/quick.yaml)
matrices=(results/subjects/{broker,scheduler,triangle}/fault_matrix.csv)

# conda itself is added for --sdm conda.
logged micromamba create --yes --prefix "$scratch/env" --file environment.yml conda
in_conda snakemake --directory "$scratch/newest" "${quick[@]}"
in_conda python -m pip install --constraint requirements.txt --editable '.[test]'
in_conda pytest -p no:cacheprovider tests/execution/test_java.py tests/subjects/test_builds.py
in_conda snakemake "${matrices[2]}" --directory "$scratch/deployed" --sdm conda "${quick[@]}"
PATH="$root/.venv/bin:$PATH" logged snakemake "${matrices[@]}" --directory "$scratch/own" "${quick[@]}"

for matrix in "${matrices[@]}"; do cmp "$scratch/own/$matrix" "$scratch/newest/$matrix"; done
cmp "$scratch/own/${matrices[2]}" "$scratch/deployed/${matrices[2]}"
compiler() { grep -m 1 '"compiler"' "$scratch/$1/results/subjects/triangle/subject.json" | cut -d '"' -f 4; }
for run in newest deployed; do
    [[ $(compiler $run) == *conda-forge* ]] || { echo "The run '$run' was built with $(compiler $run)" >&2; exit 1; }
done
echo "The bundled subjects' matrices are the same with $(compiler newest) as with $(compiler own)."
