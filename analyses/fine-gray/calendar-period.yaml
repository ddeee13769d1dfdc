title: "Death from melanoma: a covariate that changes with the calendar"

data: ../../data/melanoma.csv
derive:
  years: time / 365.25

variables:
  ulcer: { label: Ulceration, levels: [0, 1], labels: { 0: Absent, 1: Present } }
  age: { label: Age, unit: years }
  year: { label: Year of operation }
  years: { label: Time since operation, unit: years }

outcome: { time: years, status: status, censored: 2, events: { 1: Melanoma death, 3: Other death } }

sections:
  - id: period
    method: fine-gray
    title: Before and after 1974
    text: |
      The {{ period.fit.n }} patients had their operations in different years (R's MASS package), so each reached 1974 at another time
      of follow-up. The calendar goes on after a death from another cause, which makes it an external covariate, and fit for this model.
      The date is chosen for illustration. From then on the subdistribution hazard was {{ period.coefficients["From 1974"] }} times
      that before. The cause-specific model for the few other deaths has age alone.
    cause: 1
    covariates: [ulcer, age]
    timeCovariates: { From 1974: year + t > 1974 }
    causeSpecific: { other: age }
    profiles:
      Operated in 1968: { ulcer: 1, age: 55, year: 1968 }
      Operated in 1972: { ulcer: 1, age: 55, year: 1972 }
    times: [2, 4, 6]
