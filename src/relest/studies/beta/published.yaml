# What the paper prints. docs/papers.md explains the keys.
format: 1
name: Zhao, Wang and Sun
heading: The Beta model (Zhao, Wang and Sun, 2008)
inputs:
  programs: [schedule, schedule2, printtokens, printtokens2, replace, totinfo, tcas]
  edges: [0, 0.000549, 0.00111, 0.00222, 0.004502, 0.006713, 0.009989, 0.01865, 0.02763, 0.048875, 0.097699, 0.277469, 1]
  bin_counts: [3, 3, 7, 8, 10, 12, 24, 10, 25, 17, 10, 0]
  # The last, for tcas, is not printed: it is the one that gives Table 4's value.
  dimensions: [9, 9, 7, 10, 32, 23, 39]
  target: [0.001, 0.99]
results:
  faults: [9, 9, 7, 10, 32, 23, 40]
  pooled_fit: [0.736332, 19.01934]
  bin_probabilities: [0.0376, 0.02527, 0.04099, 0.067956, 0.54988, 0.069786, 0.14435, 0.111751, 0.176747, 0.18246, 0.087059, 0.001034]
  chi2: 8.739874
  a: [0.66, 1.37, 1.12, 2.2, 1.04, 0.89, 1.04]
  b: [18.32, 116.75, 65.37, 37.77, 55.06, 8.69, 41.73]
  classical_tests: 4602
  beta_tests: [3751, 5288, 4807, 6965, 4639, 4338, 4652]
  pac_tests: [6218700, 6218700, 4851600, 6902200, 21940000, 15788000]
  pac_tests_of_tcas: 26725000
  correlation: -0.286
scorecard:
  claim: "The failure rates of faults follow a Beta distribution."
  measures: [h1_p]
  figure: "is the fit's p-value on the Siemens faults; under 0.05 rejects it."
  if_it_holds: "Not rejected"
  plot: quantiles
claims:
  - {claim: "H1: failure rates follow a Beta distribution", kind: conclusion, published: "not rejected at 0.05",
     measure: h1_p, what: "the bootstrap p-value on the paper's bins", at_least: 0.05}
  - {claim: "The fit to all faults (a; b)", kind: number, result: pooled_fit, items: [a, b], measure: pooled_fit,
     within_share: 0.1,
     if_it_differs: &totinfo "The paper used random sequences, and its totinfo has a rate of 0.277 that no version shows here."}
  - {claim: "χ² from the printed counts and fit (Table 2)", kind: number, result: chi2, measure: printed.chi2,
     within: 0.005}
  - {claim: "The bins' probabilities from the printed fit (Table 2)", kind: misprint, result: bin_probabilities,
     measure: printed.bin_probabilities, within: 0.0001, if_it_differs: "0.54988 is a misprint for 0.05498."}
  - {claim: "H2: the distribution differs by program", kind: conclusion, published: "holds (no test is given)",
     measure: h2_p, what: "the likelihood-ratio test's bootstrap p-value", below: 0.05}
  - {claim: "Each program's a (Table 3)", kind: number, result: a, items: programs, measure: a, within_share: 0.1,
     if_it_differs: *totinfo}
  - {claim: "Each program's b (Table 3)", kind: number, result: b, items: programs, measure: b, within_share: 0.1,
     if_it_differs: *totinfo}
  - {claim: "H3: the tests needed differ by program", kind: conclusion, published: "3751 to 6965",
     measure: beta_tests_spread, what: "the most tests over the fewest", at_least: 1.25}
  - {claim: "Tests needed by the classical model (Table 4)", kind: misprint, result: classical_tests,
     measure: printed.classical_tests, within: 0,
     if_it_differs: "4602 is what Beta(1, 1) needs; the classical rule needs one test more."}
  - {claim: "Tests needed by the Beta model, from the printed fits (Table 4)", kind: number, result: beta_tests,
     items: programs, measure: printed.beta_tests, within: 1}
  - {claim: "Tests needed by the PAC model (Table 4)", kind: number, result: pac_tests, items: programs,
     condition: "all programs but tcas", measure: printed.pac_tests, within_share: 0.0001}
  - {claim: "Rank correlation of the Beta and PAC models, from the printed fits", kind: misprint,
     result: correlation, measure: printed.correlation, within: 0.001,
     if_it_differs: "The paper breaks the tie between the two schedules; ours gives them their mean rank."}
further_claims:
  - {claim: "Tests needed by the PAC model (Table 4)", kind: number, result: pac_tests_of_tcas, condition: "tcas",
     note: "Our copy of Table 4 gives no dimension for tcas, and 39 gives the printed value. The 40 of Table 1 counts versions, and the paper says that a dimension can differ from that."}
