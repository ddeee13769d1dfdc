title: A stratified test when some strata are unknown
data:
  colon: { file: ../../data/colon.csv, where: etype == 2, derive: { years: time / 365.25 } }
  simulated: ../../data/sim_missing_strata.csv
variables:
  rx:
    {
      label: Treatment,
      levels: [Obs, Lev, Lev+5FU],
      labels: { Obs: Observation, Lev: Levamisole, Lev+5FU: Levamisole + 5-FU },
    }
  differ: { label: Differentiation, labels: { 1: Good, 2: Moderate, 3: Poor } }
  age: { label: Age }
  node4: { label: Nodal status }
  extent: { label: Local spread }
  years: { label: Time since registration, unit: years }
  group: { label: Group }
  stratum: { label: Stage }
  w1: { label: First marker }
  w2: { label: Second marker }

sections:
  - text: |
      ## A trial with a few unknown grades

      In the colon cancer trial of R's survival package, the tumour's differentiation was not
      recorded for {{ trial.fit.missing }} of {{ trial.fit.n }} randomised patients.

  - id: trial
    method: missing-strata-log-rank
    title: Survival by treatment, within grades
    outcome: { time: years, status: status, events: { 1: Death } }
    by: rx
    strata: differ
    auxiliary: [age, node4, extent]
    horizon: 7
    text: |
      With every patient kept, the arms differed ({{ trial.tests["calibrated"].p | p }}): the
      combination's score of {{ trial.groups["Lev+5FU"].score | digits(1) }} says that it had
      fewer deaths than expected. So few grades are missing that leaving those patients out
      says the same ({{ trial.tests["complete-case"].p | p }}).

  - text: |
      ## Many unknown strata, and unequal censoring

      These data are simulated, with a hazard ratio of 1.5 and far more censoring in group 2.

  - id: simulated
    method: missing-strata-log-rank
    title: Strata predicted by a local model
    data: simulated
    outcome: { time: time, status: status }
    by: group
    strata: stratum
    auxiliary: [w1, w2]
    stratumModel: local
    text: |
      Here {{ simulated.fit.missing }} of {{ simulated.fit.n }} strata are unknown. The
      calibrated test, which uses all subjects, gave {{ simulated.tests["calibrated"].p | p }};
      the complete cases gave {{ simulated.tests["complete-case"].p | p }}.
