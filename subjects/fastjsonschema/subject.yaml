format: 1
description: >-
  fastjsonschema, which validates JSON, judged by the JSON Schema Test Suite 2.0.0 for drafts 4, 6 and 7, with its
  optional tests. The suite is older than the release, so no failure comes from a standard that moved on
language: Python
version: "2.16.3"
held_out: true

source:
  archive:
    file: python3-fastjsonschema_2.16.3-2_all.deb
    sha256: a5158ea3c7bd2507eb7f4e724f55c80ed18ce2855dad21f21a6ac19a8a694b50
    debian: p/python-fastjsonschema
    licence: BSD-3-Clause
  extras:
    - file: json-schema-test-suite_2.0.0.orig.tar.gz
      sha256: a25820cc7a1f99c63ab137c5b1b7524bceda048854030d21562a1bd8df785bca
      debian: j/json-schema-test-suite
      licence: MIT
      into: suite
      only: [tests/draft4, tests/draft6, tests/draft7]
  overlay: overlay

build:
  prepare: mv lib/python3/dist-packages/fastjsonschema . && rm -r lib share

pool:
  pytest: conformance
