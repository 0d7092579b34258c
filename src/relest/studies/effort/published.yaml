# What the paper prints. docs/papers.md explains the keys.
format: 1
name: Li and Luo
heading: Minimal test effort (Li and Luo, 2013)
inputs:
  usage: [15, 10, 3, 2]
  tests: [10, 10, 10, 10]
  failures: [2, 1, 0, 3]
  error: 0.05
  tabled_quantile: 2.58
  demonstration: [0.001, 0.99]
results:
  variances: [0.178, 0.1, 0, 0.233]
  tests_95: 212
  tests_99: 367
  demonstration_tests: 4603
scorecard:
  claim: "The planned sample meets its error limit at the stated confidence."
  measures: [lowest_limit_met]
  figure: "of trials meet it on the worst subject, at the paper's settings; it promises 95%, and we ask for 93%."
  percent: true
  plot: limit_met
claims:
  - {claim: "The pilot's variances", kind: number, result: variances, measure: variances, within: 0.0005}
  - {claim: "Tests for an error of 0.05 at 95%", kind: number, result: tests_95, measure: tests_95, within: 0}
  - {claim: "Tests for an error of 0.05 at 99%", kind: misprint, result: tests_99, measure: tests_99, within: 0,
     if_it_differs: "The paper rounds the normal quantile to 2.58."}
  - {claim: "The same with the paper's quantile, 2.58", kind: number, result: tests_99, measure: tests_99_tabled,
     within: 0}
  - {claim: "Tests without a failure for 0.001 at 99%", kind: number, result: demonstration_tests,
     measure: demonstration_tests, within: 0}
  - {claim: "The planned sample meets the error limit at the stated confidence", kind: conclusion,
     published: "at the stated confidence", condition: "the paper's limit of 0.05, pilot of 10 and confidence of 95%",
     measure: lowest_limit_met, what: "the share of trials that meet it, on the worst subject,", at_least: 0.93,
     if_it_differs: "Where failures are rare, a small pilot sees none in most domains and plans too few tests."}
  - {claim: "Stratifying needs clearly fewer tests than simple random sampling", kind: conclusion,
     published: "our reading, which goes beyond the paper", measure: median_saving,
     note: "Not judged: “clearly” is our word, and the paper claims only that stratifying is no worse. Ours is the median share of tests saved."}
further_claims:
  - {claim: "Stratifying needs no more tests than simple random sampling", kind: conclusion,
     published: "its variance is no larger", condition: "proportional allocation of 212 whole tests, as in the case study",
     measure: worst_to_simple_random, below: 1.1,
     what: "its simulated error over simple random sampling's, on the worst subject,",
     note: "With exact shares, a ratio of at most 1 is a theorem. The simulation tries a plan as it is run.",
     if_it_differs: "Rounding to whole tests, with one at least in each domain, costs more than stratifying gains."}
