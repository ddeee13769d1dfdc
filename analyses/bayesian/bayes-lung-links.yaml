title: "Lung cancer: is the exponential model enough?"

data: ../../data/lawless_lung.csv

variables:
  karno: { label: Karnofsky score }
  age: { label: Age, unit: years }
  diagtime: { label: Time since diagnosis, unit: months }

outcome: { time: time, status: status, events: { 1: Death }, unit: days }

sections:
  - text: |
      Gelfand and Mallick (1994) free both the baseline and the link for these 40 men with advanced lung cancer (Lawless 1982).
      That gains nothing here. The log pseudo-marginal likelihood is {{ links.models["EE"].lpml | digits(1) }} for the exponential model and
      {{ links.models["NN"].lpml | digits(1) }} with both free, a gap too small to rank them.

      Under either, only the Karnofsky score matters. Its coefficient is {{ links.coefficients["EE", "karno"] }} in the first and
      {{ links.coefficients["NN", "karno"] }} in the second, under which a man of 60 with a score of 70 survives 100 days with
      probability {{ links.predictions["NN", "Typical", 100] | percent }}.

  - id: links
    method: bayes-monotone
    title: The parametric model and the free one
    covariates: [karno, age, diagtime]
    models: [EE, NN]
    profiles: { Typical: { karno: 70, age: 60, diagtime: 10 } }
    times: [30, 100, 365]
