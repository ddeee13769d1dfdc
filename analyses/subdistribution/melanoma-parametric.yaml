title: Smooth incidence and cure fractions after surgery for melanoma

data: ../../data/melanoma.csv
derive: { years: time / 365.25, doublings: log(thickness) / log(2) }

variables:
  years: { label: Time since surgery, unit: years }
  doublings: { label: Thickness, unit: doublings }
  sex: { label: Sex, levels: [0, 1], labels: { 0: Female, 1: Male } }
  ulcer: { label: Ulceration, levels: [0, 1], labels: { 0: Not ulcerated, 1: Ulcerated } }

outcome: { time: years, status: status, censored: 2, events: { 1: Melanoma death, 3: Other death } }

sections:
  - text: |
      A Gompertz curve can level off, and its plateau is the share who ever fail from the cause. For these Danish patients
      (R's MASS package), the fitted risk of death from an ulcerated melanoma is
      {{ arms.predictions["1", "all", "1", 5] | percent }} by five years. Followed for ever, a share of
      {{ arms.cure["1", "all", "1"] | percent }} would never die of it. That is extrapolation, and its interval holds only
      if the form is right for decades in which no one was observed. Even then the data do not show that there is a plateau
      ({{ arms.tests["1", "1", "proper-rho"].p | p }}).

      With a cause-specific model for each kind of death, ulceration multiplies the hazard of death from melanoma by
      {{ adjusted.coefficients["all", "1", "ulcer=1"] }}, given sex.

  - id: arms
    method: parametric-incidence
    title: By ulceration
    by: ulcer
    times: [2, 5, 10, 20]

  - id: adjusted
    method: parametric-incidence
    title: Regression on the cause-specific hazards
    joint: cause-specific
    covariates: [ulcer, sex]
    profiles:
      Man with an ulcerated tumour: { ulcer: 1, sex: 1 }
    times: [2, 5, 10]
