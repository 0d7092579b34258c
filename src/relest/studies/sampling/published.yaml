# What the paper prints. docs/papers.md explains the keys.
format: 1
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
  # From Figure 2's captions, by profile. Our copy lacks NanoXML's.
  best_variances:
    make: [[rhc, 5.86e-7], [sde, 4.498e-7], [rhc, 5.41e-7]]
    siena: [[sde, 5.00e-7], [sde, 2.60e-9], [rhc, 7.21e-9]]
    grep: [[sde, 9.37e-7], [rhc, 1.62e-6], [rhc, 5.62e-6]]
scorecard:
  claim: "SRS, S-SRS, RHC and SDE sample far better than operational testing."
  measures: [srs.operational, stratified.operational, rhc.operational, sde.operational]
  figure: "times operational testing's variance; we read “far better” as under 0.5."
  plot: likelihood
  besides:
    - {subject: "That RHC and SDE beat SRS and S-SRS", measures: [rhc.srs, rhc.stratified, sde.srs, sde.stratified]}
claims:
  - {claim: "The techniques differ in variance", kind: conclusion, published: "significant at 0.01",
     varies_with: likelihood, measure: spread, what: "the largest variance over the smallest", at_least: 1.1,
     short: "They differ"}
  - {claim: "RHC and SDE do not differ (Table II)", kind: conclusion, result: sde.rhc, printed_as: &p "p = ",
     varies_with: likelihood, measure: sde.rhc, what: "SDE's variance over RHC's", between: [0.8, 1.25],
     short: "RHC ≈ SDE"}
  - {claim: "RHC beats SRS (Table II)", kind: conclusion, result: rhc.srs, printed_as: *p,
     varies_with: likelihood, measure: rhc.srs, what: "RHC's variance over SRS's", below: 1, short: "RHC < SRS"}
  - {claim: "RHC beats S-SRS (Table II)", kind: conclusion, result: rhc.stratified, printed_as: *p,
     varies_with: likelihood, measure: rhc.stratified, what: "RHC's variance over S-SRS's", below: 1,
     short: "RHC < S-SRS"}
  - {claim: "SDE beats SRS (Table II)", kind: conclusion, result: sde.srs, printed_as: *p,
     varies_with: likelihood, measure: sde.srs, what: "SDE's variance over SRS's", below: 1, short: "SDE < SRS"}
  - {claim: "SDE beats S-SRS (Table II)", kind: conclusion, result: sde.stratified, printed_as: *p,
     varies_with: likelihood, measure: sde.stratified, what: "SDE's variance over S-SRS's", below: 1,
     short: "SDE < S-SRS"}
  - {claim: "S-SRS beats SRS (Table II)", kind: conclusion, result: stratified.srs, printed_as: *p,
     varies_with: reliability, measure: stratified.srs, what: "S-SRS's variance over SRS's", below: 1,
     short: "S-SRS < SRS"}
  - {claim: "RHC beats SRS when both face the same profile", kind: conclusion,
     published: "our reading: its analysis implies it", varies_with: likelihood, measure: rhc.srs_by_class,
     what: "RHC's variance over SRS's, both by class,", below: 1, short: "RHC < SRS, same profile"}
  - {claim: "SRS is far better than operational testing (Figure 2)", kind: conclusion,
     published: &far "remarkably better; our reading: half the variance", varies_with: reliability,
     measure: srs.operational, what: &share "its variance over operational testing's", below: 0.5,
     short: "SRS < ½ operational",
     headline: true}
  - {claim: "S-SRS is far better than operational testing (Figure 2)", kind: conclusion, published: *far,
     varies_with: reliability, measure: stratified.operational, what: *share, below: 0.5,
     short: "S-SRS < ½ operational",
     headline: true}
  - {claim: "RHC is far better than operational testing (Figure 2)", kind: conclusion, published: *far,
     varies_with: likelihood, measure: rhc.operational, what: *share, below: 0.5, short: "RHC < ½ operational",
     headline: true}
  - {claim: "SDE is far better than operational testing (Figure 2)", kind: conclusion, published: *far,
     varies_with: likelihood, measure: sde.operational, what: *share, below: 0.5, short: "SDE < ½ operational",
     headline: true}
  - {claim: "The estimates are unbiased", kind: conclusion, published: "unbiased", measure: largest_bias,
     condition: "the assessed programs; every likelihood",
     what: "the largest mean bias of a technique, as a share of the failure probability,", below: 0.05,
     note: "The paper does not say how rounds are combined; pooling them by size is biased."}
  - {claim: "The variances of Figure 2 themselves", kind: number, published: "2.6e-9 to 5.6e-6 at best",
     note: "The authors' faults, pools and profiles are not published. The table best_variances has ours beside theirs."}
