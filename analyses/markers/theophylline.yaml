title: Theophylline after one oral dose
data: ../../data/theoph.csv
variables:
  hour: { label: Time since the dose, unit: h }
  conc: { label: Concentration, unit: mg/L }
sections:
  - text: |
      ## Summary
      Eleven readings are too few to smooth, so straight lines join them. In {{ plasma.fit.n }} subjects the median peak was
      {{ plasma.summary["all", "cmax"].median }} mg/L, at a median of {{ plasma.summary["all", "tmax"].median }} hours. The concentration was down to half
      its peak at a median of {{ plasma.summary["all", "half"].median }} hours after the dose.
  - id: plasma
    method: curve-features
    subject: subject
    curves:
      plasma: { time: hour, value: conc, smoother: none }
    features:
      auc: { type: area, from: 0, to: 23, label: Area to 23 h (mg·h/L) }
      cmax: { type: max, label: Cmax (mg/L) }
      tmax: { type: time-of-max, label: Tmax (h) }
      half: { type: time-to, fraction: 0.5, afterMax: true, label: Time of half peak (h) }
