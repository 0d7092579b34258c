format: 1
description: >-
  libunibreak, which finds line and word breaks, judged by Unicode 15.0's conformance tests. Many of its failures come
  from a standard that moved on after the release
language: C
version: "1.1"
held_out: true

source:
  # Debian's build of the library, so there is no source whose coverage could be measured.
  archive:
    file: libunibreak1_1.1-2.1_amd64.deb
    sha256: b58b28d12c9580112d5af23236576877f3583c7c58180e7235d0fbf5d65a5d3c
    debian: libu/libunibreak
    licence: Zlib
  extras:
    - file: unicode-data_15.0.0-1_all.deb
      sha256: 5efef23bbb1c6a133ecbdd63a2cfa07159ccacf5466a49e2426101c5ecd691fc
      debian: u/unicode-data
      licence: Unicode-DFS-2016
      into: suite
      only: [share/unicode/auxiliary/LineBreakTest.txt, share/unicode/auxiliary/WordBreakTest.txt]
  overlay: overlay

setup: python3 make_pool.py

build:
  # The last is there only on x86-64, so that another machine leaves the subject out.
  requires: [cc, python3, /lib64/ld-linux-x86-64.so.2]
  command: cp lib/libunibreak.so.1.0.1 libunibreak.so.1 && cc -o breaks breaks.c -L. -l:libunibreak.so.1 '-Wl,-rpath,$ORIGIN'
  keep: [libunibreak.so.1]

program:
  executable: breaks

pool:
  table: tests.csv

oracle: expected
