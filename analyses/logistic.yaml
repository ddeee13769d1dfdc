title: Poor outcome six months after subarachnoid haemorrhage
data: ../data/asah.csv
derive:
  decades: age / 10
  doublings: log(s100b) / log(2)
variables:
  outcome: { label: Outcome, levels: [Good, Poor] }
  gender: { label: Sex }
  age: { label: Age, unit: years }
  decades: { label: Age, unit: decades }
  wfns: { label: WFNS grade }
  s100b: { label: S100B, unit: µg/L }
  doublings: { label: S100B, unit: doublings }

sections:
  - text: |
      ## Question and data

      Does the protein S100B, measured on admission, say more about the outcome than the
      clinical grade does? The data are the {{ model.fit.n }} patients of Turck et al.
      (*Intensive Care Med* 2010;36:107–115), from R's pROC package. All were assessed
      at six months, so the outcome is binary and no one is censored.

      ## Results

  - id: patients
    method: baseline
    by: outcome
    columns: [age, gender, wfns, s100b]

  - id: alone
    method: logistic
    title: S100B alone
    response: outcome
    case: Poor
    covariates: [doublings]
    text: |
      The outcome was poor in {{ alone.fit.events }} patients. Each doubling of S100B
      multiplied its odds by {{ alone.coefficients["doublings"] }}.

  - id: model
    method: logistic
    title: S100B beside the clinical grade
    response: outcome
    case: Poor
    covariates: [doublings, wfns, decades, gender]
    text: |
      With grade, age and sex held fixed, that ratio fell to
      {{ model.coefficients["doublings"] }} ({{ model.table }}), while each step in grade
      multiplied the odds by {{ model.coefficients["wfns"] }}. Much of what S100B knows,
      the grade knows too. The interval is wide, so a useful effect of its own is not
      ruled out.
