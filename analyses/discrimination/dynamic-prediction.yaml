title: Predictions that are updated at each visit
data:
  simulated: ../../data/sim_dynamic.csv
  pbc:
    file: ../../data/pbcseq.csv
    derive: { time: futime / 365.25, visit: day / 365.25 }
variables:
  visit: { label: Visit }
  y1: { label: Marker }
  bili: { label: Bilirubin }
  albumin: { label: Albumin }
outcome: { id: id, time: time, status: status, unit: years }
sections:
  - text: |
      ## The latest laboratory value in primary biliary cirrhosis
      Among patients alive without a transplant at two years, the latest bilirubin picked out those who died in the next three with an AUC of
      {{ latest.accuracy["bili", "auc", 2] }}, and the latest albumin with {{ latest.accuracy["albumin", "auc", 2] }}. The test that the two
      are equal at every landmark has {{ latest.tests["albumin", "bili", "auc", "max"].p | p }}.
  - id: latest
    method: dynamic-accuracy
    title: Bilirubin against albumin
    data: pbc
    outcome: { events: { 1: Transplantation, 2: Death } }
    cause: 2
    visit: visit
    markers: [bili, { column: albumin, direction: lower }]
    landmarks: { from: 0, to: 6, by: 1 }
    horizon: 3
    measures: [auc]
  - text: |
      ## A joint model, on simulated data
      These subjects were simulated in two classes, of 60% and 40%, whose marker is level in the first and falls by 0.6 a year in the second.
      Fitted on half of them, the model finds {{ joint.fit.classes }} classes, with a slope of {{ joint.trajectory["2", "visit"] }} in the
      second. On the other half, its predictions at four years have an AUC of {{ check.accuracy["joint", "auc", 4] }}; the true risks, which
      no model can beat in the long run, have {{ check.accuracy["p1", "auc", 4] }}.
  - id: joint
    method: joint-latent-class
    title: The model, fitted on one half
    where: id <= 600
    visit: visit
    marker: y1
    classes: [1, 2]
  - id: check
    method: dynamic-accuracy
    title: Its predictions, judged on the other half
    where: id > 600
    cause: 1
    visit: visit
    markers: [{ column: p1, label: True risk }, { model: joint, label: Joint model }]
    landmarks: [1, 2, 4, 6]
    horizon: 5
    measures: [auc, brier]
