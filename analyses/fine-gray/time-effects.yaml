title: "Relapse after marrow transplantation: effects that change with time"

data: ../../data/bmt.csv
derive:
  years: t2 / 365.25
  first: "d2 == 1 ? 1 : 2 * d3"

variables:
  group: { label: Disease, levels: [1, 2, 3], labels: { 1: ALL, 2: Low-risk AML, 3: High-risk AML } }
  z8: { label: FAB class, levels: [0, 1], labels: { 0: Other, 1: AML of grade 4 or 5 } }
  years: { label: Time since transplantation, unit: years }

outcome: { time: years, status: first, events: { 1: Relapse, 2: Death in remission } }

sections:
  - text: |
      Of {{ constant.fit.n }} patients who had a bone marrow transplant for acute lymphoblastic (ALL) or myeloid (AML) leukaemia
      (R's KMsurv package), {{ constant.fit.events }} relapsed and {{ constant.fit.competing }} died in remission. A Fine-Gray model
      takes each ratio as constant in time. This report checks that, and mends the model where it fails.

  - id: constant
    method: fine-gray
    title: Constant ratios
    text: |
      Low-risk AML has a subdistribution hazard ratio of {{ constant.coefficients["group=2"] }} against ALL. But its residuals rise
      with time, and its observed relapses come later than the model predicts.
    cause: 1
    covariates: [group, z8]

  - id: varying
    method: fine-gray
    title: Ratios that change with time
    text: |
      Here the log ratios for disease are linear in log time, and the test of proportionality rejects constant ones
      ({{ varying.tests["wald", "(time)"].p | p }}). The ratio for low-risk AML is {{ varying.effects["group=2", 0.25] }} at three
      months and {{ varying.effects["group=2", 2] }} at two years: its advantage is early. When a ratio changes, the predicted
      incidences say more than the coefficients. By two years {{ varying.predictions["Low-risk AML", 2] | percent }} have
      relapsed with low-risk AML, and {{ varying.predictions["ALL", 2] | percent }} with ALL. The form of the time effect was
      chosen after seeing the residuals, so its p-value overstates the evidence.
    cause: 1
    covariates: [group, z8]
    timeEffects: { group: log(t) }
    profiles:
      ALL: { group: 1, z8: 0 }
      Low-risk AML: { group: 2, z8: 0 }
    times: [0.25, 0.5, 1, 2]
