title: "Death from melanoma: do the effects fade?"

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
      The Fine-Gray model holds each hazard ratio constant. In these Danish patients (R's MASS package), deaths after thick,
      ulcerated tumours come early, and a link that lets the hazards converge may fit better.

      It does. The log-likelihood rises from {{ links.models["logarithmic", 0].logLik }} under Fine-Gray to
      {{ links.fit.logLik }} at r = {{ links.fit.parameter }}. Under that link, ulceration multiplies the hazard at the start
      of follow-up by {{ links.coefficients["ulcer=1"] }}, and by less as time passes. A man with an ulcerated tumour of 4 mm
      has died of melanoma by five years with probability {{ links.predictions["High risk", 5] | percent }}.

  - id: links
    method: subdistribution-transformation
    title: The choice of link
    cause: 1
    covariates: [sex, doublings, ulcer]
    link: { logarithmic: [0, 0.5, 1, 2, 3, 5, 7, 10], box-cox: [0, 0.5, 1, 2] }
    profiles:
      Low risk: { sex: 0, doublings: 0, ulcer: 0 }
      High risk: { sex: 1, doublings: 2, ulcer: 1 }
    times: [2, 5, 8]
