format: 1
description: >-
  python-bidi, which orders right-to-left text for display, judged by a seeded draw from Unicode 15.0's conformance
  tests. Many of its failures come from a standard that moved on after the algorithm was written
language: Python
version: "0.4.2"
held_out: true

source:
  archive:
    file: python-bidi_0.4.2.orig.tar.gz
    sha256: 5347f71e82b3e9976dc657f09ded2bfe39ba8d6777ca81a5b2c56c30121c496e
    debian: p/python-bidi
    licence: LGPL-3.0-or-later
  extras:
    - file: unicode-data_15.0.0-1_all.deb
      sha256: 5efef23bbb1c6a133ecbdd63a2cfa07159ccacf5466a49e2426101c5ecd691fc
      debian: u/unicode-data
      licence: Unicode-DFS-2016
      into: suite
      only: [share/unicode/BidiCharacterTest.txt, share/unicode/BidiMirroring.txt]
    - file: python3-six_1.16.0-4_all.deb
      sha256: fd189e9cecbcf17a1fc20aec30055c8afa9c1eec00cd6e7ab385087a2ab3b0d3
      debian: s/six
      licence: MIT
      into: .
      only: lib/python3/dist-packages/six.py
  overlay: overlay

build:
  prepare: rm -rf docs tests setup.py setup.cfg tox.ini

pool:
  pytest: conformance
