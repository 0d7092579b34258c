# The conda route to what `make env` gives, with the compilers that the subjects need.
name: relest
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - gcc
  - make
  - patch
  - tcsh
  - openjdk
  - pip
  - pip:
      - -c requirements.txt
      - -e .[pytest]
