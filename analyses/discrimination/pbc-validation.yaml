title: Developing and validating a prognostic model in primary biliary cirrhosis
data:
  # The first 312 patients were in the trial. The others were eligible, and were followed without taking part.
  trial:
    file: ../../data/pbc.csv
    derive: &derived
      years: time / 365.25
      log_bili: log(bili)
      dead: years <= 4
    where: id <= 312
  others:
    file: ../../data/pbc.csv
    derive: *derived
    where: id > 312
variables:
  age: { label: Age, unit: years }
  albumin: { label: Albumin, unit: g/dl }
  protime: { label: Prothrombin time, unit: s }
  log_bili: { label: Log bilirubin }
  dead: { label: Death within four years, labels: { 0: "No", 1: "Yes" } }
outcome: { time: years, status: status, unit: years, events: { 1: Transplantation, 2: Death } }
sections:
  - text: |
      ## Summary
      A Cox model for death was developed on the {{ score.fit.n }} patients of a trial and validated on {{ validation.fit.n }} who did not
      take part. Its C was {{ apparent.concordance["score"] }} where it was fitted and {{ validation.concordance["score"] }} in the others.
      There its lead over bilirubin alone was {{ validation.contrasts["score", "log_bili"] }}.

      ## Development
  - { id: score, method: cox, title: The model, cause: 2, covariates: [age, log_bili, albumin, protime] }
  - id: apparent
    method: concordance
    title: Its apparent concordance
    cause: 2
    markers: [{ model: score, label: Cox model }]
  - text: |
      ## Validation
      The coefficients are now fixed, and score patients who had no part in estimating them.
  - id: validation
    method: concordance
    title: Concordance in the other patients
    data: others
    cause: 2
    markers: [log_bili, { model: score, label: Cox model }]
  - text: |
      ## What bilirubin adds
      Among the trial's patients whose state at four years is known, adding bilirubin to a logistic model raised the AUC by
      {{ gain.improvement["auc", "overall"] }}; the likelihood-ratio test has {{ gain.added["likelihood-ratio"].p | p }}. The IDI was
      {{ gain.improvement["idi", "overall"] }}. Its standard error is {{ gain.improvement["idi", "overall"].seBootstrap }} when the models are
      refitted in each resample, and the usual formula gives only {{ gain.improvement["idi", "overall"].seFormula }}.
  - id: base
    method: logistic
    title: Without bilirubin
    where: &known years > 4 || status == 2
    response: dead
    covariates: [age, albumin, protime]
  - id: full
    method: logistic
    title: With bilirubin
    where: *known
    response: dead
    covariates: [age, albumin, protime, log_bili]
  - id: gain
    method: reclassification
    title: The improvement
    where: *known
    response: dead
    old: { model: base, label: The base model }
    new: { model: full, label: The model with bilirubin }
    cutoffs: [0.1, 0.3]
