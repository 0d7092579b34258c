# Written by `relest inject`. Lines and columns count from 1; columns count bytes.
format: 1
faults:
- name: f1
  operator: MIEB
  file: src/grep.c
  line: 2228
  column: 10
  end_line: 2230
  end_column: 9
  digest: sha256:03275ec61de1baad
- name: f2
  operator: MVAV
  file: src/grep.c
  line: 1527
  column: 3
  end_line: 1527
  end_column: 15
  put: ;
  digest: sha256:03275ec61de1baad
- name: f3
  operator: MLOC
  file: src/grep.c
  line: 2909
  column: 8
  end_line: 2909
  end_column: 69
  digest: sha256:03275ec61de1baad
- name: f4
  operator: WAEP
  file: src/grep.c
  line: 986
  column: 46
  end_line: 986
  end_column: 47
  put: '-'
  digest: sha256:03275ec61de1baad
- name: f5
  operator: WVAV
  file: src/grep.c
  line: 1821
  column: 17
  end_line: 1821
  end_column: 21
  put: '0'
  digest: sha256:03275ec61de1baad
- name: f6
  operator: MVAV
  file: src/grep.c
  line: 2658
  column: 9
  end_line: 2658
  end_column: 30
  put: ;
  digest: sha256:03275ec61de1baad
- name: f7
  operator: MVAV
  file: lib/dfa.c
  line: 3202
  column: 7
  end_line: 3202
  end_column: 25
  put: ;
  digest: sha256:b8cecc07bd1cb796
- name: f8
  operator: MVAE
  file: src/dfasearch.c
  line: 291
  column: 11
  end_line: 291
  end_column: 29
  put: ;
  digest: sha256:17c4ceaa4a9dec1c
- name: f9
  operator: WVAV
  file: lib/dfa.c
  line: 4105
  column: 17
  end_line: 4105
  end_column: 22
  put: '1'
  digest: sha256:b8cecc07bd1cb796
- name: f10
  operator: MLAC
  file: src/dfasearch.c
  line: 531
  column: 19
  end_line: 531
  end_column: 34
  digest: sha256:17c4ceaa4a9dec1c
- name: f11
  operator: MIEB
  file: src/grep.c
  line: 2531
  column: 14
  end_line: 2533
  end_column: 13
  digest: sha256:03275ec61de1baad
- name: f12
  operator: MIEB
  file: src/grep.c
  line: 970
  column: 7
  end_line: 972
  end_column: 11
  digest: sha256:03275ec61de1baad
