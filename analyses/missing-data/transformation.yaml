title: Transformation models, with and without missing outcomes
data:
  veteran: { file: ../../data/veteran.csv, derive: { tens: karno / 10 } }
  simulated: ../../data/sim_missing_outcome.csv
variables:
  tens: { label: Karnofsky score, unit: tens }
  celltype:
    {
      label: Cell type,
      levels: [squamous, smallcell, adeno, large],
      labels: { squamous: Squamous, smallcell: Small cell, adeno: Adenocarcinoma, large: Large cell },
    }
  arm: { label: Arm, levels: [0, 1], labels: { 0: Control, 1: Treated } }
  site: { label: Site, levels: [0, 1] }
  z: { label: Risk score }
outcome: { time: time, status: status, events: { 1: Death } }

sections:
  - text: |
      ## Proportional odds in advanced lung cancer

      The data are the Veterans' Administration trial, from R's survival package. Nearly
      everyone was followed to death, which these estimating equations need.

  - id: odds
    method: transformation-model
    title: Odds of death
    outcome: { unit: days }
    link: proportional-odds
    covariates: [tens, celltype]
    profiles:
      Frail: { tens: 4, celltype: smallcell }
      Fit: { tens: 8, celltype: smallcell }
    times: [30, 100, 200]
    text: |
      Ten more points of Karnofsky score multiplied the odds of death by any time by
      {{ odds.coefficients["tens"] }}. With small-cell cancer, survival at 100 days was
      {{ odds.predictions["Fit", 100] | percent }} at a score of 80 and
      {{ odds.predictions["Frail", 100] | percent }} at 40.

  - text: |
      ## Missing outcomes

      These data are simulated, with hazard ratios of 1.5 for the risk score and 0.61 for
      treatment. Whether an outcome was recorded depends on the score and the site.

  - id: weighted
    method: transformation-model
    title: Weighting for the missing outcomes
    data: simulated
    covariates: [z, arm]
    missingnessModel: [z, site]
    variance: bootstrap
    profiles:
      Control: { z: 0, arm: 0 }
      Treated: { z: 0, arm: 1 }
    times: [0.5, 1, 2]
    text: |
      The outcome is missing for {{ weighted.fit.missing }} of {{ weighted.fit.n }} subjects.
      The weighted hazard ratio of treatment was {{ weighted.coefficients["arm=1"] }}. On the
      log scale it is {{ weighted.comparison["ipw", "arm=1"] }}, and the complete cases give
      {{ weighted.comparison["complete-case", "arm=1"] }}. The two agree, as they should
      where the site has no bearing on survival.
