format: 1
source:
  folder: source
program:
  interpreter: python3 -S
  executable: postage.py
pool:
  table: tests.csv
faults:
  patches: patches
assessed:
  faults: [rounding, surcharge]
