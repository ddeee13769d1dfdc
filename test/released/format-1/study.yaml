spec: 1
title: A simulated study
seed: 7
level: 0.9
data: { file: simulated.csv, missing: [NA] }
derive: { decades: age / 10 }
where: days > 5
variables:
  arm: { label: Treatment, levels: [A, B], labels: { A: Control, B: Treated } }
outcome: { time: days, status: status, censored: 0, events: { 1: Relapse, 2: Death }, unit: days }
sections:
  - text: The hazard ratio was {{ model.coefficients["arm=B"] }}, in {{ model.fit.n }} patients ({{ model.table }}).
  - { id: model, method: cox, cause: 1, covariates: [arm, decades], ties: breslow }
  - { id: incidence, method: cumulative-incidence, by: arm, cause: 1, times: [100, 200] }
