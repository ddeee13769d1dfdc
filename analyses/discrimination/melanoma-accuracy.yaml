title: Tumour thickness and age as markers of death from melanoma
data: ../../data/melanoma.csv
derive: { years: time / 365.25 }
variables:
  thickness: { label: Thickness, unit: mm }
  age: { label: Age, unit: years }
outcome: { time: years, status: status, censored: 2, unit: years, events: { 1: Melanoma death, 3: Other death } }
sections:
  - text: |
      ## Summary
      By five years {{ auc.counts[5].cases }} of {{ auc.fit.n }} patients had died of melanoma. Thickness told them from all others with an
      AUC of {{ auc.auc["thickness", "all", 5] | digits(2) }}, and age with {{ auc.auc["age", "all", 5] | digits(2) }}. Over the years 2 to 8 together, the test
      that the two are equal has {{ auc.tests["age", "thickness", "all", "max"].p | p }}. Age also foretells death from other causes, so it
      does a little better when only the living are controls: {{ auc.auc["age", "event-free", 5] | digits(2) }}.
  - id: auc
    method: time-roc
    title: Discrimination over time
    cause: 1
    markers: [thickness, age]
    times: { from: 2, to: 8, by: 1 }
    thresholds: { thickness: [2] }
