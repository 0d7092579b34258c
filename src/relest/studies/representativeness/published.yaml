# What the paper prints. docs/papers.md explains the keys.
format: 1
name: Brown and Lipow
heading: Representativeness (Brown and Lipow, 1975)
inputs:
  # The first five cover every statement.
  triangles: [[1, 1, 1], [2, 3, 4], [2, 2, 3], [1, 2, 1], [2, 1, 1], [1, 1, 2], [2, 3, 2], [3, 2, 2], [1, 3, 2], [3, 2, 1], [1, 2, 3]]
  profile_by_kind: [0.5, 0.333, 0.1, 0.067]
  profile_by_spread: [0.3, 0.4, 0.2, 0.1]
results:
  counts: [6, 3, 1, 1, 1, 6, 4, 0]
  chi2: [2.185, 0.268, 69.5, 153.2, 0.179, 4.758, 3.278, 1.872]
  operational_reliability: [0.889, 0.933, 0.95]
  observed_reliability: 0.909
scorecard:
  claim: "Tests that do not follow the profile of use misstate reliability."
  measures: [median_relative_miss]
  figure: "is the median error in the failure probability; we count 5% or more."
  percent: true
  plot: observed_error
claims:
  - {claim: "The 11 inputs by subset, under both partitions", kind: number, result: counts,
     items: [G1, G2, G3, G4, S1, S2, S3, S4], measure: counts, within: 0}
  - {claim: "χ² of the eight test sets", kind: number, result: chi2, measure: chi2, within_share: 0.005,
     note: "Eq. 3 is misprinted; the examples use Pearson's statistic, as we do."}
  - {claim: "R̂₁ with one failure", kind: number, result: operational_reliability,
     items: [isosceles, equilateral, S3], measure: operational_reliability, within: 0.0005}
  - {claim: "R̂₂ with one failure", kind: number, result: observed_reliability, measure: observed_reliability,
     within: 0.0005}
  - {claim: "Tests that do not follow the profile misstate reliability", kind: conclusion,
     published: "our reading: it doubts an estimate from such tests, and gives no size",
     measure: median_relative_miss, what: "the median error of R̂₂, as a share of the failure probability,",
     at_least: 0.05}
  - {claim: "χ² gives the confidence in the estimate", kind: conclusion, published: "such as 0.95 for 11 tests",
     note: "That figure is the p-value of the tests' spread over the subsets, and no confidence level."}
