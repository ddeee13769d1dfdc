title: Judging predictions of all outcomes at once
data:
  pbc:
    file: ../../data/pbc.csv
    derive: { log_bili: log(bili), log_albumin: log(albumin), log_protime: log(protime) }
    where: "!missing(protime)"
  melanoma: { file: ../../data/melanoma.csv, derive: { log_thickness: log(thickness) } }
variables:
  age: { label: Age, unit: years }
  edema: { label: Oedema score }
  log_bili: { label: Log bilirubin }
  log_albumin: { label: Log albumin }
  log_protime: { label: Log prothrombin time }
outcome: { time: time, status: status, events: { 1: Transplant, 2: Death }, unit: days }

sections:
  - text: |
      ## What bilirubin adds in primary biliary cholangitis

      A patient may die, receive a transplant, or have neither by day 3000. Following Qu (2022),
      we ask whether bilirubin helps to tell all three apart, in the Mayo Clinic data of R's
      survival package. Each set of predictions combines a Cox model for each cause; those
      models are in the last section.

  - id: gain
    method: competing-concordance
    title: With and without bilirubin
    times: [3000]
    models:
      Clinical: { 1: { model: transplantWithout }, 2: { model: deathWithout } }
      Bilirubin: { 1: { model: transplant }, 2: { model: death } }
    resamples: 300
    text: |
      Bilirubin raised the polytomous discrimination index from
      {{ gain.measures["Clinical", 3000, "pdi", "all"].estimate }} to
      {{ gain.measures["Bilirubin", 3000, "pdi", "all"].estimate }}, a gain of
      {{ gain.contrasts["Bilirubin", "Clinical", 3000, "pdi", "all"] }}; chance is 0.333. It helps
      most in picking out the event-free. The AUC of death against the event-free rose by
      {{ gain.contrasts["Bilirubin", "Clinical", 3000, "auc", 2] }}.

  - text: |
      ## Cross-validation in melanoma

      A model looks better on the rows that it was fitted on. Here each fifth of the Danish
      melanoma cohort, from R's MASS package, is scored by a model fitted to the rest.

  - id: crossed
    method: competing-concordance
    title: Two multinomial models
    data: melanoma
    outcome: { censored: 2, events: { 1: Melanoma death, 3: Other death } }
    times: [1500, 2250, 3000]
    models:
      Patient: { multinomial: [age, sex] }
      Tumour: { multinomial: [age, sex, log_thickness, ulcer] }
    measures: [pdi, auc]
    folds: 5
    resamples: 200
    interval: percentile
    text: |
      By day 3000, age and sex alone gave an AUC for melanoma death of
      {{ crossed.measures["Patient", 3000, "auc", 1] }}, and the tumour's thickness and ulceration
      raised it to {{ crossed.measures["Tumour", 3000, "auc", 1] }}. So few died of other causes
      that their measures are imprecise.

  - text: "## The Cox models"
  - id: death
    method: cox
    title: Death
    cause: 2
    covariates: &with [age, edema, log_albumin, log_protime, log_bili]
  - { id: transplant, method: cox, title: Transplant, cause: 1, covariates: *with }
  - id: deathWithout
    method: cox
    title: Death without bilirubin
    cause: 2
    covariates: &without [age, edema, log_albumin, log_protime]
  - { id: transplantWithout, method: cox, title: Transplant without bilirubin, cause: 1, covariates: *without }
