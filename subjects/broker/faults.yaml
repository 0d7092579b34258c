# Written by `relest inject`. Lines and columns count from 1; columns count bytes.
format: 1
faults:
- name: f1
  operator: MVIV
  file: syntax.c
  line: 79
  column: 16
  end_line: 79
  end_column: 18
  put: '0'
  digest: sha256:42081449f7568ca5
- name: f2
  operator: MIFS
  file: syntax.c
  line: 123
  column: 9
  end_line: 124
  end_column: 60
  put: ;
  digest: sha256:42081449f7568ca5
- name: f3
  operator: WAEP
  file: value.c
  line: 18
  column: 31
  end_line: 18
  end_column: 32
  put: '-'
  digest: sha256:0cac516b5017bad5
- name: f4
  operator: WPFV
  file: value.c
  line: 34
  column: 23
  end_line: 34
  end_column: 27
  variable_at:
  - 31
  - 50
  digest: sha256:0cac516b5017bad5
- name: f5
  operator: MLOC
  file: syntax.c
  line: 125
  column: 16
  end_line: 125
  end_column: 37
  digest: sha256:42081449f7568ca5
- name: f6
  operator: MLPA
  file: router.c
  line: 258
  column: 5
  end_line: 259
  end_column: 20
  put: ;
  digest: sha256:b79d3e81674d3003
