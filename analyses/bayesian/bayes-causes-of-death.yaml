title: What do patients die of, in the years after melanoma surgery?

data: ../../data/melanoma.csv
derive: { years: time / 365.25 }

variables:
  years: { label: Time since surgery, unit: years }

outcome: { time: years, status: status, censored: 2, events: { 1: Melanoma death, 3: Other death } }

sections:
  - text: |
      The data of Gasbarra and Karia (2000) are not public, so their smoother is shown on 205 Danish patients (R's MASS package).
      With only {{ causes.fit.events }} deaths, about ten cells are allowed for, in place of the default fifty.

      A death three years after surgery is from melanoma with probability {{ causes.probability["all", "1", 3] | percent }}; at nine
      years, when deaths are few, with {{ causes.probability["all", "1", 9] | percent }}. The hazard of death is
      {{ causes.hazard["all", "all", 3] }} a year at three years, and by nine
      {{ causes.incidence["all", "1", 9] | percent }} of patients have died of the disease.

  - id: causes
    method: bayes-competing-risks
    title: The causes of death over time
    intensity: 0.7
    times: [1, 3, 6, 9]
