title: "Progression of monoclonal gammopathy: tied times and censoring groups"

data: ../../data/mgus2.csv
derive:
  months: "pstat == 1 ? ptime : futime"
  first: "pstat == 1 ? 1 : 2 * death"
  decades: age / 10
  late: dxyr >= 1985

variables:
  decades: { label: Age, unit: decades }
  sex: { label: Sex, levels: [F, M], labels: { F: Female, M: Male } }
  mspike: { label: Monoclonal spike, unit: g/dL }
  late: { label: Period of diagnosis, levels: [0, 1], labels: { 0: Before 1985, 1: From 1985 } }
  months: { label: Time since diagnosis, unit: months }

outcome: { time: months, status: first, events: { 1: Progression, 2: Death } }

sections:
  - text: |
      Of {{ pooled.fit.n }} patients with monoclonal gammopathy of undetermined significance (R's survival package),
      {{ pooled.fit.events }} progressed to a plasma cell malignancy and {{ pooled.fit.competing }} died first. Times are in
      whole months, so progressions, deaths and censorings often tie, and programs differ in which they take to come first.
      riskset follows cmprsk: a patient censored in some month is still at risk in it, and tied progressions share one risk set.

  - id: pooled
    method: fine-gray
    title: One censoring curve
    text: |
      Older patients were less likely ever to progress, with a subdistribution hazard ratio of
      {{ pooled.coefficients["decades"] }} a decade. That does not mean that age protects: the cause-specific ratio is
      {{ pooled.causeSpecific[1, "decades"] }} for progression and {{ pooled.causeSpecific["other", "decades"] }} for death, so
      the old die before they can progress. The falling residuals show it too, and make the ratio for age an average over time.
      The size of the spike acts on progression itself, with a cause-specific ratio of
      {{ pooled.causeSpecific[1, "mspike"] }} for each g/dL.
    cause: 1
    covariates: [decades, sex, mspike]
    causeSpecific: true

  - id: grouped
    method: fine-gray
    title: A censoring curve for each period of diagnosis
    text: |
      Patients diagnosed later were followed for less long. If they also differ in their covariates, one censoring curve for
      all is wrong. With a curve for each period the ratios hardly move: {{ grouped.coefficients["decades"] }} for age, and
      {{ grouped.coefficients["mspike"] }} for the spike, against {{ pooled.coefficients["mspike"] }} before.
    cause: 1
    covariates: [decades, sex, mspike]
    censoringBy: late
    variance: full
