# Written by `relest inject`. Lines and columns count from 1; columns count bytes.
format: 1
faults:
- name: f1
  operator: MLAC
  file: src/net/n3/nanoxml/XMLElement.java
  line: 491
  column: 17
  end_line: 491
  end_column: 39
  digest: sha256:3f925a7c27d15a47
- name: f2
  operator: WAEP
  file: src/net/n3/nanoxml/XMLElement.java
  line: 336
  column: 50
  end_line: 336
  end_column: 51
  put: '-'
  digest: sha256:3f925a7c27d15a47
- name: f3
  operator: MIFS
  file: src/net/n3/nanoxml/XMLElement.java
  line: 379
  column: 13
  end_line: 383
  end_column: 14
  put: ;
  digest: sha256:3f925a7c27d15a47
- name: f4
  operator: MIFS
  file: src/net/n3/nanoxml/XMLElement.java
  line: 572
  column: 13
  end_line: 574
  end_column: 14
  put: ;
  digest: sha256:3f925a7c27d15a47
- name: f5
  operator: MLOC
  file: src/net/n3/nanoxml/XMLUtil.java
  line: 187
  column: 46
  end_line: 187
  end_column: 64
  digest: sha256:c0b0164190404563
- name: f6
  operator: MVAE
  file: src/net/n3/nanoxml/XMLElement.java
  line: 514
  column: 13
  end_line: 514
  end_column: 40
  put: ;
  digest: sha256:3f925a7c27d15a47
- name: f7
  operator: MLAC
  file: src/net/n3/nanoxml/XMLElement.java
  line: 377
  column: 13
  end_line: 377
  end_column: 41
  digest: sha256:3f925a7c27d15a47
- name: f8
  operator: MFC
  file: src/net/n3/nanoxml/NonValidator.java
  line: 503
  column: 16
  end_line: 503
  end_column: 40
  put: ;
  digest: sha256:582971a83f594688
- name: f9
  operator: WPFV
  file: src/net/n3/nanoxml/XMLElement.java
  line: 569
  column: 37
  end_line: 569
  end_column: 46
  variable_at:
  - 563
  - 20
  digest: sha256:3f925a7c27d15a47
- name: f10
  operator: WVAV
  file: src/net/n3/nanoxml/XMLUtil.java
  line: 65
  column: 24
  end_line: 65
  end_column: 25
  put: '1'
  digest: sha256:c0b0164190404563
- name: f11
  operator: MFC
  file: src/net/n3/nanoxml/NonValidator.java
  line: 240
  column: 10
  end_line: 240
  end_column: 34
  put: ;
  digest: sha256:582971a83f594688
- name: f12
  operator: MIEB
  file: src/net/n3/nanoxml/XMLElement.java
  line: 921
  column: 13
  end_line: 925
  end_column: 19
  digest: sha256:3f925a7c27d15a47
- name: f13
  operator: MIA
  file: src/net/n3/nanoxml/PIReader.java
  line: 112
  column: 10
  end_line: 112
  end_column: 24
  digest: sha256:50702032fb5e2976
- name: f14
  operator: MIFS
  file: src/net/n3/nanoxml/ContentReader.java
  line: 201
  column: 13
  end_line: 205
  end_column: 14
  put: ;
  digest: sha256:a54cce90f47de6e3
- name: f15
  operator: WPFV
  file: src/net/n3/nanoxml/NonValidator.java
  line: 386
  column: 44
  end_line: 386
  end_column: 47
  variable_at:
  - 354
  - 14
  digest: sha256:582971a83f594688
- name: f16
  operator: MLOC
  file: src/net/n3/nanoxml/XMLUtil.java
  line: 331
  column: 31
  end_line: 331
  end_column: 46
  digest: sha256:c0b0164190404563
- name: f17
  operator: MVAE
  file: src/net/n3/nanoxml/NonValidator.java
  line: 440
  column: 13
  end_line: 440
  end_column: 32
  put: ;
  digest: sha256:582971a83f594688
- name: f18
  operator: MFC
  file: src/net/n3/nanoxml/XMLWriter.java
  line: 296
  column: 16
  end_line: 296
  end_column: 44
  put: ;
  digest: sha256:bb1975be93cb9cc2
