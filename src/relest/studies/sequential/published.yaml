# What the paper prints. docs/papers.md explains the keys.
format: 1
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
  first_shares: [31, 27, 28, 38, 49]
  efficiency: [0.944, 0.961, 0.968, 0.969, 0.974]
scorecard:
  claim: "The fully sequential rule, as written, is close to optimal."
  measures: [raw_fully.worst_to_optimal]
  figure: "times the optimal error at worst, from one first test a partition; we read “close” as under 1.25."
  plot: figure_1
  besides:
    - {subject: "With the rates smoothed, which is our change, it", measures: [fully.worst_to_optimal]}
claims:
  - {claim: "The optimal design's variances (Tables 1, 3, 6)", kind: number, result: main.optimal, items: main,
     measure: main.optimal, within_share: 0.01}
  - {claim: "The balanced design's variances (Tables 1 to 6)", kind: number, result: main.balanced, items: main,
     measure: main.balanced, within_share: 0.01}
  - {claim: "The fully sequential design's variances (Tables 1, 2, 4, 6)", kind: number, result: main.fully,
     items: main, condition: &smoothed "rates smoothed (our rule)", measure: main.fully, within_share: 0.05,
     if_it_differs: "The printed 530 is 6% above the optimum in a case where any even split attains it."}
  - {claim: "The two-stage design's variances (Tables 3 to 6)", kind: number, result: main.two-stage, items: main,
     condition: &raw "raw rates (the rule as written)", measure: main.two-stage, within_share: 0.05,
     if_it_differs: "The printed column comes from the appendix program, which allocates by the true reliabilities and leaves the pilot out."}
  - {claim: "The same column, computed as the appendix program does", kind: number, result: main.two-stage,
     items: main, condition: &appendix "the appendix program", measure: main.appendix, within_share: 0.05,
     reads_truth: true}
  - {claim: &table_7 "The fully sequential design at high reliability (Table 7)", kind: misprint,
     result: reliable.fully, items: reliable, condition: *smoothed, measure: reliable.fully, within_share: 0.05,
     note: "The printed 130 and 224 come from the appendix program.",
     if_it_differs: &ratios "Three rows of the printed column disagree with the table's own ratios, and its 338 is below the optimum."}
  - {claim: &table_8 "The fully sequential design's variances (Table 8)", kind: misprint, result: shares.fully,
     items: shares, condition: *smoothed, measure: shares.fully, within_share: 0.05,
     if_it_differs: &repeats "The row for 0.7 and 0.4 repeats Table 1's for 0.5 and 0.5, and the printed 530 is 6% above the optimum."}
  - {claim: "The two-stage design's variances (Table 9)", kind: misprint, result: shares.two-stage, items: shares,
     condition: *raw, measure: shares.two-stage, within_share: 0.05,
     if_it_differs: "Its ratios and most of its rows repeat Table 8's."}
  - {claim: &table_10 "Optimal over fully sequential variance, by N (Table 10)", kind: number, result: efficiency,
     items: budgets, condition: *raw, measure: raw_fully.efficiency, within_share: 0.05,
     if_it_differs: &starves "With raw rates and one first test a partition, the rule starves a partition whose outcomes so far agree. The table first_tests tries more."}
  - {claim: &nears "The fully sequential design nears the optimum as N grows", kind: conclusion,
     published: &tends "the ratio tends to 1", condition: *smoothed, measure: fully.efficiency_at_largest,
     what: &largest "the ratio at the largest N", at_least: 0.97}
  - {claim: "The fully sequential rule, as written, is close to optimal", kind: conclusion, published: "very close",
     condition: *raw, measure: raw_fully.worst_to_optimal,
     what: &optimal "its worst real error over the optimum's", below: 1.25, if_it_differs: *starves}
  - {claim: "The fully sequential rule, smoothed, is close to optimal", kind: conclusion,
     published: "our reading: the thesis says “very close” of its own rule", condition: *smoothed,
     measure: fully.worst_to_optimal, what: *optimal, below: 1.25}
  - {claim: &fully_beats "The fully sequential design beats the balanced one", kind: conclusion,
     published: &lower "ratios below 1", condition: *smoothed, measure: fully.worst_to_balanced,
     what: &balanced "its worst real error over the balanced design's, where that is not optimal,", below: 1}
  - {claim: &two_close "The two-stage design is close to optimal", kind: conclusion, published: "near optimal",
     condition: *raw, measure: two-stage.worst_to_optimal, what: *optimal, below: 1.25,
     if_it_differs: &pilot "A pilot whose outcomes all agree leaves its partition with no more tests."}
  - {claim: &two_beats "The two-stage design beats the balanced one", kind: conclusion, published: *lower,
     condition: *raw, measure: two-stage.worst_to_balanced, what: *balanced, below: 1, if_it_differs: *pilot}
  - {claim: &table_4 "The fully sequential design beats the two-stage one (Table 4)", kind: conclusion,
     published: &table_4_ratios "ratios of 0.90 to 0.97", condition: "both with rates smoothed (our rule)",
     measure: smoothed.fully_to_two_stage, what: &mean "the mean ratio of real errors", below: 1}
further_claims:
  - {claim: *table_4, kind: conclusion, published: *table_4_ratios, condition: "both with raw rates (as written)",
     measure: raw.fully_to_two_stage, what: *mean, below: 1, if_it_differs: *starves}
  - {claim: *nears, kind: conclusion, published: *tends, condition: *raw, measure: raw_fully.efficiency_at_largest,
     what: *largest, at_least: 0.97, if_it_differs: *starves}
  - {claim: *fully_beats, kind: conclusion, published: *lower, condition: *raw,
     measure: raw_fully.worst_to_balanced, what: *balanced, below: 1, if_it_differs: *starves}
  - {claim: *two_close, kind: conclusion, published: "near optimal", condition: *smoothed,
     measure: smoothed_two-stage.worst_to_optimal, what: *optimal, below: 1.25}
  - {claim: *two_beats, kind: conclusion, published: *lower, condition: *smoothed,
     measure: smoothed_two-stage.worst_to_balanced, what: *balanced, below: 1}
  - {claim: *table_7, kind: misprint, result: reliable.fully, items: reliable, condition: *appendix,
     measure: reliable.appendix, within_share: 0.05,
     note: &times_p "The program multiplies each mean by its partition's probability.", if_it_differs: *ratios}
  - {claim: *table_8, kind: misprint, result: shares.fully, items: shares, condition: *appendix,
     measure: shares.appendix, within_share: 0.05, note: *times_p, if_it_differs: *repeats}
  - {claim: "The first partition's share of the tests, in percent (Table 8)", kind: number, result: first_shares,
     items: shares, condition: *appendix, measure: first_shares.appendix, within: 1.5, note: *times_p}
  - {claim: *table_10, kind: number, result: efficiency, items: budgets, condition: *smoothed,
     measure: fully.efficiency, within_share: 0.05, if_it_differs: "Ours is nearer the optimum at small N."}
