title: "Death in intensive care: known censoring times against weights"

data: ../../data/icu_exit.csv
derive: { decades: age / 10 }

variables:
  decades: { label: Age, unit: decades }
  sex: { label: Sex, levels: [F, M], labels: { F: Female, M: Male } }
  time: { label: Time since admission, unit: days }
  censoring: { label: Days from admission to the close of the study }

outcome: { time: time, status: status, censored: censored, events: { death: Death, discharge: Discharge } }

sections:
  - text: |
      A stay in intensive care ends in death or discharge. In these data (R's kmi package) the only censoring is the close
      of the study, so the day on which follow-up would have ended is known for the discharged too. They can then be kept in
      the risk set until that day, and nothing about censoring has to be estimated. Most studies lack that column, and use
      weights in its place. Here both can be done.

      The two agree: the ratio for ten years of age is {{ known.coefficients["decades"] }} with the known times and
      {{ weighted.coefficients["decades"] }} with weights. A man of 70 has died in the unit by day 30 with probability
      {{ known.predictions["Man of 70", 30] | percent }} by the first and
      {{ weighted.predictions["Man of 70", 30] | percent }} by the second. Only {{ known.fit.censored }} of the
      {{ known.fit.n }} stays were censored, so the weights had little to make up for.

  - id: known
    method: fine-gray
    title: With the known censoring times
    text: These data have a true partial likelihood, and so a model-based variance and a likelihood-ratio test.
    cause: death
    covariates: [decades, sex]
    censoringTime: censoring
    profiles: &profiles
      Man of 70: { decades: 7, sex: M }
    times: [10, 30, 60]
    band: true

  - id: weighted
    method: fine-gray
    title: With weights
    cause: death
    covariates: [decades, sex]
    profiles: *profiles
    times: [10, 30, 60]
