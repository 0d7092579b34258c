# Written by `relest inject`. Lines and columns count from 1; columns count bytes.
format: 1
faults:
- name: f1
  operator: MFC
  file: src/implicit.c
  line: 814
  column: 23
  end_line: 814
  end_column: 49
  put: ;
  digest: sha256:d775fa07934f99ff
- name: f2
  operator: MIFS
  file: src/function.c
  line: 370
  column: 3
  end_line: 374
  end_column: 6
  put: ;
  digest: sha256:52157a5bb1baba5b
- name: f3
  operator: MVIV
  file: src/function.c
  line: 2218
  column: 26
  end_line: 2218
  end_column: 29
  put: '0'
  digest: sha256:52157a5bb1baba5b
- name: f4
  operator: MIEB
  file: src/remake.c
  line: 784
  column: 8
  end_line: 791
  end_column: 7
  digest: sha256:5ad1aec968653a18
- name: f5
  operator: MVAV
  file: src/implicit.c
  line: 496
  column: 15
  end_line: 496
  end_column: 40
  put: ;
  digest: sha256:d775fa07934f99ff
- name: f6
  operator: MVAV
  file: src/variable.c
  line: 437
  column: 13
  end_line: 437
  end_column: 26
  put: ;
  digest: sha256:180ff843b061315c
- name: f7
  operator: MVAE
  file: src/implicit.c
  line: 598
  column: 23
  end_line: 598
  end_column: 35
  put: ;
  digest: sha256:d775fa07934f99ff
- name: f8
  operator: MIEB
  file: src/function.c
  line: 398
  column: 3
  end_line: 400
  end_column: 7
  digest: sha256:52157a5bb1baba5b
- name: f9
  operator: MLOC
  file: src/function.c
  line: 449
  column: 10
  end_line: 449
  end_column: 20
  digest: sha256:52157a5bb1baba5b
- name: f10
  operator: MFC
  file: src/remake.c
  line: 1354
  column: 19
  end_line: 1354
  end_column: 44
  put: ;
  digest: sha256:5ad1aec968653a18
- name: f11
  operator: MLPA
  file: src/variable.c
  line: 961
  column: 3
  end_line: 962
  end_column: 78
  put: ;
  digest: sha256:180ff843b061315c
- name: f12
  operator: MIEB
  file: src/expand.c
  line: 311
  column: 17
  end_line: 316
  end_column: 21
  digest: sha256:c84193d05eb1397f
- name: f13
  operator: MFC
  file: src/remake.c
  line: 830
  column: 7
  end_line: 830
  end_column: 72
  put: ;
  digest: sha256:5ad1aec968653a18
- name: f14
  operator: MVAV
  file: src/read.c
  line: 1932
  column: 15
  end_line: 1932
  end_column: 29
  put: ;
  digest: sha256:91cde3ef69723925
- name: f15
  operator: MIA
  file: src/remake.c
  line: 1147
  column: 3
  end_line: 1147
  end_column: 19
  digest: sha256:5ad1aec968653a18
- name: f16
  operator: WPFV
  file: src/read.c
  line: 1508
  column: 31
  end_line: 1508
  end_column: 35
  variable_at:
  - 1467
  - 9
  digest: sha256:91cde3ef69723925
- name: f17
  operator: MIEB
  file: src/remake.c
  line: 753
  column: 16
  end_line: 758
  end_column: 15
  digest: sha256:5ad1aec968653a18
- name: f18
  operator: WAEP
  file: src/read.c
  line: 2935
  column: 23
  end_line: 2935
  end_column: 24
  put: +
  digest: sha256:91cde3ef69723925
- name: f19
  operator: MIA
  file: src/function.c
  line: 2285
  column: 7
  end_line: 2285
  end_column: 37
  digest: sha256:52157a5bb1baba5b
- name: f20
  operator: MFC
  file: src/function.c
  line: 1478
  column: 3
  end_line: 1478
  end_column: 34
  put: ;
  digest: sha256:52157a5bb1baba5b
- name: f21
  operator: MVAV
  file: src/read.c
  line: 3348
  column: 15
  end_line: 3348
  end_column: 32
  put: ;
  digest: sha256:91cde3ef69723925
- name: f22
  operator: MLAC
  file: src/read.c
  line: 2962
  column: 28
  end_line: 2962
  end_column: 50
  digest: sha256:91cde3ef69723925
- name: f23
  operator: MIFS
  file: src/variable.c
  line: 246
  column: 7
  end_line: 249
  end_column: 36
  put: ;
  digest: sha256:180ff843b061315c
- name: f24
  operator: MLAC
  file: src/remake.c
  line: 923
  column: 12
  end_line: 923
  end_column: 27
  digest: sha256:5ad1aec968653a18
