title: From renogram curves to a diagnosis of obstruction
data:
  kidneys: ../../data/sim_renal.csv
  baseline: ../../data/sim_renal_baseline.csv
  diuretic: ../../data/sim_renal_diuretic.csv
derive:
  old: age >= 65
variables:
  age: { label: Age, unit: years }
  old: { label: Age, levels: [0, 1], labels: { 0: under 65, 1: 65 or over } }
  sex: { label: Sex, labels: { F: female, M: male } }
  grade: { label: Grade, levels: [1, 2, 3], labels: { 1: Not obstructed, 2: Equivocal, 3: Obstructed } }
  obstructed: { label: True status, labels: { 0: clear, 1: obstructed } }
  consensus: { label: Consensus rating }
  minute: { label: Time, unit: min }
  count: { label: Tracer count }
  expert1: { label: Expert 1 }
  expert2: { label: Expert 2 }
  expert3: { label: Expert 3 }
  resident1: { label: Resident 1 }
  resident2: { label: Resident 2 }
  resident3: { label: Resident 3 }
sections:
  - text: |
      **These data are simulated.** They imitate the layout of the renal study of Jang (2019), and say nothing about real kidneys.

      ## Do the readers agree?
      Each reader rated each left kidney from −1 to 1. For nine kidneys in ten the experts were within
      {{ readers.indices["experts", "odi", 0.9] }} of each other, and the residents within {{ readers.indices["residents", "odi", 0.9] }}.
      A measure taken from the curves themselves might help the residents.
  - id: readers
    method: agreement
    title: Experts and residents
    where: side == 'left'
    raters:
      experts: [expert1, expert2, expert3]
      residents: [resident1, resident2, resident3]
    proportions: [0.9]
    maxDistance: 1
    criteria: [{ distance: 0.4, proportion: 0.9 }]
    resamples: 500
  - text: |
      ## What do the curves show?
      An obstructed kidney holds the tracer, so its curve peaks late and falls slowly. The time to the peak followed the grade with an
      agreement of {{ aligned.bsa["all", "peak"] }}, and separated the truly obstructed kidneys with an AUC of {{ accuracy.auc["peak"] }}.
      In older patients the AUC odds of the steepest fall were multiplied by {{ whom.coefficients["fall", "old=1"] }}.
  - id: described
    method: curve-features
    subject: kidney
    curves: &curves
      baseline: { data: baseline, time: minute, value: count }
    features: &features
      peak: { type: time-of-max, label: Time to peak (min) }
      fall: { type: min, derivative: 1, label: Steepest fall }
    by: grade
  - {
      id: aligned,
      method: broad-sense-agreement,
      subject: kidney,
      curves: *curves,
      features: *features,
      response: grade,
      cluster: patient,
    }
  - {
      id: accuracy,
      method: feature-auc,
      subject: kidney,
      curves: *curves,
      features: *features,
      response: obstructed,
      cluster: patient,
    }
  - id: whom
    method: auc-regression
    subject: kidney
    curves: *curves
    features:
      fall: { type: min, derivative: 1, label: Steepest fall }
    response: obstructed
    covariates: [old, sex]
    cluster: patient
  - text: |
      ## A diagnosis without the truth
      The first component of the two curves holds {{ shapes.components[1].proportion | percent(0) }} of their variance. Without the true
      status, a model of two hidden classes puts the prevalence at {{ hidden.fit.prevalence | percent(0) }} and the combined AUC at
      {{ hidden.auc["combined"] }}. In truth {{ accuracy.fit.cases }} of {{ accuracy.fit.n }} kidneys are obstructed: the classes need not be the disease.
  - id: shapes
    method: curve-components
    subject: kidney
    curves: &both
      baseline: { data: baseline, time: minute, value: count }
      diuretic: { data: diuretic, time: minute, value: count }
    explainedEach: 0.95
    components: 2
  - id: hidden
    method: latent-roc
    subject: kidney
    curves: *both
    explainedEach: 0.95
    components: 2
    covariates: [age, sex]
    anchor: consensus
    train: patient <= 85
