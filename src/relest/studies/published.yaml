# What the five papers print. `inputs` are those of their worked examples. `results` stand beside ours
# and in the ledger; they feed a computation only where a claim checks the paper's own arithmetic.
#
# A claim names one of `results`, or words what is `published`. Its `measure` is a value of the study's
# section, and one rule gives the verdict: `within`, `within_share`, `at_least` or `below`.
format: 1
papers:
  sampling:
    name: Pietrantuono and Russo
    heading: Adaptive sampling (Pietrantuono and Russo, 2016)
    results:
      subjects:
        make: {tests: 9238, faults: 24}
        siena: {tests: 6846, faults: 6}
        grep: {tests: 7041, faults: 12}
        nanoxml: {tests: 7077, faults: 18}
      sde.rhc: 0.4310
      sde.stratified: 4.42e-13
      sde.srs: 5.52e-25
      rhc.stratified: 8.31e-15
      rhc.srs: 1.90e-23
      stratified.srs: 4.22e-6
    claims:
      - {claim: "The techniques differ in variance", published: "significant at 0.01",
         measure: paper.variance.friedman_p, what: "Friedman's p-value", below: 0.01}
      - {claim: "RHC and SDE do not differ (Table II)", result: sde.rhc,
         measure: paper.variance.p.sde.rhc, what: "Nemenyi's p-value", at_least: 0.01}
      - {claim: "RHC beats SRS (Table II)", result: rhc.srs, better: [rhc, srs],
         measure: paper.variance.p.rhc.srs, what: "Nemenyi's p-value", below: 0.01,
         if_it_differs: &levels "The paper gives the two different profiles, and does not say where its failure likelihood came from; ours knows only which classes are boundary ones."}
      - {claim: "RHC beats S-SRS (Table II)", result: rhc.stratified, better: [rhc, stratified],
         measure: paper.variance.p.rhc.stratified, what: "Nemenyi's p-value", below: 0.01, if_it_differs: *levels}
      - {claim: "SDE beats SRS (Table II)", result: sde.srs, better: [sde, srs],
         measure: paper.variance.p.sde.srs, what: "Nemenyi's p-value", below: 0.01, if_it_differs: *levels}
      - {claim: "SDE beats S-SRS (Table II)", result: sde.stratified, better: [sde, stratified],
         measure: paper.variance.p.sde.stratified, what: "Nemenyi's p-value", below: 0.01, if_it_differs: *levels}
      - {claim: "S-SRS beats SRS (Table II)", result: stratified.srs, better: [stratified, srs],
         measure: paper.variance.p.stratified.srs, what: "Nemenyi's p-value", below: 0.01}
      - {claim: "RHC beats SRS when both face the same profile", published: "implied", measure: class.mse.wins.rhc.srs,
         what: "the share of blocks at level class that RHC wins", at_least: 0.75}
      - {claim: "SRS is far better than operational testing (Figure 2)", published: &far "much lower variance",
         measure: median_relative_variance.srs, what: &share "the median variance over operational testing's", below: 0.5}
      - {claim: "S-SRS is far better than operational testing (Figure 2)", published: *far,
         measure: median_relative_variance.stratified, what: *share, below: 0.5}
      - {claim: "RHC is far better than operational testing (Figure 2)", published: *far,
         measure: median_relative_variance.rhc, what: *share, below: 0.5,
         if_it_differs: &likelihood "The gain hangs on the failure likelihood, whose source the paper does not give; see the figure of error against its quality."}
      - {claim: "SDE is far better than operational testing (Figure 2)", published: *far,
         measure: median_relative_variance.sde, what: *share, below: 0.5, if_it_differs: *likelihood}
      - {claim: "The estimates are unbiased", published: "unbiased", measure: largest_bias_score,
         what: "each technique's mean bias, in Monte Carlo errors,", below: 4,
         note: "The paper does not say how rounds are combined; pooling them by size is biased."}
      - {claim: "The variances of Figure 2 themselves", published: "on the authors' faults and pools",
         note: "Those faults, pools and profiles are not published, and Siena has a stand-in here."}

  beta:
    name: Zhao, Wang and Sun
    heading: The Beta model (Zhao, Wang and Sun, 2008)
    inputs:
      programs: [schedule, schedule2, printtokens, printtokens2, replace, totinfo, tcas]
      edges: [0, 0.000549, 0.00111, 0.00222, 0.004502, 0.006713, 0.009989, 0.01865, 0.02763, 0.048875, 0.097699, 0.277469, 1]
      bin_counts: [3, 3, 7, 8, 10, 12, 24, 10, 25, 17, 10, 0]
      dimensions: [9, 9, 7, 10, 32, 23, 40]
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
      pac_tests: [6218700, 6218700, 4851600, 6902200, 21940000, 15788000, 26725000]
      correlation: -0.286
    claims:
      - {claim: "H1: failure rates follow a Beta distribution", published: "not rejected at 0.05", measure: h1_p,
         what: "the bootstrap p-value on the paper's bins", at_least: 0.05}
      - {claim: "The fit to all faults (a; b)", result: pooled_fit, measure: pooled_fit, within_share: 0.1,
         if_it_differs: &totinfo "The paper used random sequences, and its totinfo has a rate of 0.277 that no version shows here."}
      - {claim: "χ² from the printed counts and fit (Table 2)", result: chi2, measure: printed.chi2, within: 0.005}
      - {claim: "The bins' probabilities from the printed fit (Table 2)", result: bin_probabilities,
         measure: printed.bin_probabilities, within: 0.0001, if_it_differs: "0.54988 is a misprint for 0.05498."}
      - {claim: "H2: the distribution differs by program", published: "holds (no test is given)", measure: h2_p,
         what: "the likelihood-ratio test's bootstrap p-value", below: 0.05}
      - {claim: "Each program's a (Table 3)", result: a, measure: a, within_share: 0.1, if_it_differs: *totinfo}
      - {claim: "Each program's b (Table 3)", result: b, measure: b, within_share: 0.1, if_it_differs: *totinfo}
      - {claim: "H3: the tests needed differ by program", published: "3751 to 6965", measure: beta_tests_spread,
         what: "the most tests over the fewest", at_least: 1.25}
      - {claim: "Tests needed by the classical model (Table 4)", result: classical_tests, measure: printed.classical_tests,
         within: 0, if_it_differs: "4602 is what Beta(1, 1) needs; the classical rule needs one test more."}
      - {claim: "Tests needed by the Beta model, from the printed fits (Table 4)", result: beta_tests,
         measure: printed.beta_tests, within: 1}
      - {claim: "Tests needed by the PAC model (Table 4)", result: pac_tests, measure: printed.pac_tests,
         within_share: 0.0001, if_it_differs: "The printed row for tcas uses a dimension of 39, not its 40 faults."}
      - {claim: "Rank correlation of the Beta and PAC models, from the printed fits", result: correlation,
         measure: printed.correlation, within: 0.001,
         if_it_differs: "The paper breaks the tie between the two schedules; ours gives them their mean rank."}

  sequential:
    name: Alanazi
    heading: Sequential designs (Alanazi, 2020)
    inputs:
      budget: 500
      budgets: [100, 250, 500, 750, 1000]
      # R₁, R₂ and p₁.
      main: [[0.9, 0.3, 0.3], [0.8, 0.6, 0.3], [0.5, 0.5, 0.3], [0.4, 0.6, 0.9], [0.1, 0.8, 0.9], [0.7, 0.01, 0.5], [0.5, 0.5, 0.5], [0.6, 0.4, 0.5]]
      reliable: [[0.99, 0.9, 0.3], [0.8, 0.7, 0.3], [0.9, 0.8, 0.3], [0.6, 0.7, 0.3], [0.9, 0.7, 0.3], [0.99, 0.8, 0.3]]
      shares: [[0.9, 0.3, 0.3], [0.8, 0.6, 0.3], [0.7, 0.4, 0.3], [0.7, 0.7, 0.4], [0.5, 0.5, 0.5]]
      convergence: [[0.7, 0.1, 0.9], [0.3, 0.6, 0.9]]
    results:
      # Variances ×10⁶.
      main.optimal: [337, 428.6, 500, 480, 192, 155, 500, 480]
      main.balanced: [444, 528, 580, 780, 298, 219, 500, 480]
      main.fully: [351, 429, 507, 500, 194, 156, 530, 485]
      main.two-stage: [371.2, 470, 548, 520, 215, 172, 548, 520]
      reliable.fully: [130, 338, 275.6, 472, 433, 224]
      shares.fully: [351, 429, 507, 420, 530]
      shares.two-stage: [371.2, 429, 507, 420, 530]
      efficiency: [0.944, 0.961, 0.968, 0.969, 0.974]
    claims:
      - {claim: "The optimal design's variances (Tables 1, 3, 6)", result: main.optimal, measure: main.optimal, within_share: 0.01}
      - {claim: "The balanced design's variances (Tables 1 to 6)", result: main.balanced, measure: main.balanced, within_share: 0.01}
      - {claim: "The fully sequential design's variances (Tables 1, 2, 4, 6)", result: main.fully, measure: main.fully,
         within_share: 0.05, note: &smoothed "Ours smooths the rates in the rule.",
         if_it_differs: &above "The printed 530 is 6% above the optimum in a case where any even split attains it."}
      - {claim: "The two-stage design's variances (Tables 3 to 6)", result: main.two-stage, measure: main.two-stage, within_share: 0.05,
         if_it_differs: "The printed column comes from the appendix program, which allocates by the true reliabilities and leaves the pilot out."}
      - {claim: "The same column, computed as the appendix program does", result: main.two-stage, measure: main.appendix, within_share: 0.05}
      - {claim: "The fully sequential design at high reliability (Table 7)", result: reliable.fully, measure: reliable.fully,
         within_share: 0.05, if_it_differs: "Three rows of the printed column disagree with the table's own ratios, and its 338 is below the optimum."}
      - {claim: "The fully sequential design's variances (Table 8)", result: shares.fully, measure: shares.fully,
         within_share: 0.05, if_it_differs: "The row for 0.7 and 0.4 repeats Table 1's for 0.5 and 0.5."}
      - {claim: "The two-stage design's variances (Table 9)", result: shares.two-stage, measure: shares.two-stage,
         within_share: 0.05, if_it_differs: "Its ratios and most of its rows repeat Table 8's."}
      - {claim: "Optimal over fully sequential variance, by N (Table 10)", result: efficiency, measure: efficiency,
         within_share: 0.05, note: *smoothed, if_it_differs: "Ours is nearer the optimum at small N."}
      - {claim: "The fully sequential design nears the optimum as N grows", published: "the ratio tends to 1",
         measure: efficiency_at_largest, what: "the ratio at the largest N", at_least: 0.97, note: *smoothed}
      - {claim: "The fully sequential rule, as written, is close to optimal", published: "very close",
         measure: raw_fully.worst_to_optimal, what: &optimal "its worst real error over the optimum's", below: 1.25,
         if_it_differs: "With raw rates the rule starves a partition whose outcomes so far agree."}
      - {claim: "The fully sequential rule, smoothed, is close to optimal", published: "very close",
         measure: fully.worst_to_optimal, what: *optimal, below: 1.25}
      - {claim: "The fully sequential design beats the balanced one", published: "ratios below 1", note: *smoothed,
         measure: fully.worst_to_balanced, what: &balanced "its worst real error over the balanced design's, where that is not optimal,", below: 1}
      - {claim: "The two-stage design is close to optimal", published: "near optimal", measure: two-stage.worst_to_optimal,
         what: *optimal, below: 1.25, if_it_differs: &pilot "A pilot whose outcomes all agree leaves its partition with no more tests."}
      - {claim: "The two-stage design beats the balanced one", published: "ratios below 1",
         measure: two-stage.worst_to_balanced, what: *balanced, below: 1, if_it_differs: *pilot}
      - {claim: "The fully sequential design beats the two-stage one (Table 4)", published: "ratios of 0.90 to 0.97",
         measure: fully.mean_to_two_stage, what: "the mean ratio of real errors", below: 1, note: *smoothed}

  effort:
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
    claims:
      - {claim: "The pilot's variances", result: variances, measure: variances, within: 0.0005}
      - {claim: "Tests for an error of 0.05 at 95%", result: tests_95, measure: tests_95, within: 0}
      - {claim: "Tests for an error of 0.05 at 99%", result: tests_99, measure: tests_99, within: 0,
         if_it_differs: "The paper rounds the normal quantile to 2.58."}
      - {claim: "The same with the paper's quantile, 2.58", result: tests_99, measure: tests_99_tabled, within: 0}
      - {claim: "Tests without a failure for 0.001 at 99%", result: demonstration_tests, measure: demonstration_tests, within: 0}
      - {claim: "The planned sample meets the error limit at the stated confidence", published: "at the stated confidence",
         measure: lowest_limit_met, what: "the lowest share of trials that meet it, less the confidence,", at_least: -0.02,
         if_it_differs: "Where failures are rare, a small pilot sees none in most domains and plans too few tests."}
      - {claim: "Stratifying needs clearly fewer tests than simple random sampling", published: "fewer tests",
         measure: median_saving, what: "the median saving with known variances", at_least: 0.1,
         if_it_differs: "Proportional allocation saves only the variance between domains, which is small where failures are rare."}

  representativeness:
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
    claims:
      - {claim: "The 11 inputs by subset, under both partitions", result: counts, measure: counts, within: 0}
      - {claim: "χ² of the eight test sets", result: chi2, measure: chi2, within_share: 0.005,
         note: "Eq. 3 is misprinted; the examples use Pearson's statistic, as we do."}
      - {claim: "R̂₁ with one failure", result: operational_reliability, measure: operational_reliability, within: 0.0005}
      - {claim: "R̂₂ with one failure", result: observed_reliability, measure: observed_reliability, within: 0.0005}
      - {claim: "Tests that do not follow the profile misstate reliability", published: "a poor estimate",
         measure: median_relative_miss, what: "the median error of R̂₂, as a share of the failure probability,", at_least: 0.05}
      - {claim: "χ² gives the confidence in the estimate", published: "such as 0.95 for 11 tests",
         note: "That figure is the p-value of the tests' spread over the subsets, and no confidence level."}
