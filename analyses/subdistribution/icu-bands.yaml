title: Three bands for the risk of death in intensive care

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
      In these data (R's kmi package) the day on which follow-up would have ended is known for every patient, so the wild
      bootstrap applies directly. That gives a benchmark for the two approaches that do without this column.

      A man of 70 has died in the unit by day 30 with probability {{ wild.predictions["Man of 70", 30].estimate | percent }}.
      The half-width of his band is {{ wild.bands["Man of 70"].halfWidth | percent }} with the known times,
      {{ imputed.bands["Man of 70"].halfWidth | percent }} with imputed ones, and
      {{ resampled.bands["Man of 70"].halfWidth | percent }} by the ordinary bootstrap. Only {{ wild.fit.censored }} stays
      were censored, so little is lost by not knowing the times.

  - id: wild
    method: fine-gray-bands
    title: With the known censoring times
    cause: death
    covariates: [decades, sex]
    censoringTime: censoring
    profiles: &profiles
      Man of 70: { decades: 7, sex: M }
    times: [10, 20, 30]

  - id: imputed
    method: fine-gray-bands
    title: With censoring times imputed from a Weibull law
    text: The law follows the observed censorings while most deaths occur. Later, where few stays last, it is a guess.
    cause: death
    covariates: [decades, sex]
    approach: imputation
    censoringModel: weibull
    censoringTime: censoring
    imputations: 200
    profiles: *profiles
    times: [10, 20, 30]

  - id: resampled
    method: fine-gray-bands
    title: By the ordinary bootstrap
    cause: death
    covariates: [decades, sex]
    approach: bootstrap
    resamples: 500
    profiles: *profiles
    times: [10, 20, 30]
