format: 1
source:
  folder: source
setup: python3 make_pool.py > tests.csv
program:
  interpreter: python3 -S
  executable: run.py
pool:
  table: tests.csv
oracle: expected
