title: Death from melanoma after surgery, with other deaths as competing risks

data: ../data/melanoma.csv
derive:
  years: time / 365.25
  decades: age / 10
  doublings: log(thickness) / log(2)

variables:
  sex: { label: Sex, levels: [0, 1], labels: { 0: Female, 1: Male } }
  ulcer: { label: Ulceration, levels: [0, 1], labels: { 0: Absent, 1: Present } }
  age: { label: Age, unit: years }
  decades: { label: Age, unit: decades }
  thickness: { label: Tumour thickness, unit: mm }
  doublings: { label: Thickness, unit: log₂ mm }
  years: { label: Time since surgery, unit: years }

outcome:
  time: years
  status: status
  censored: 2
  events: { 1: Melanoma death, 3: Other death }

sections:
  - text: |
      ## Synopsis

      Of {{ fg.fit.n }} patients operated on for malignant melanoma, {{ fg.fit.events }} died of it and
      {{ fg.fit.competing }} of other causes. By five years, {{ incidence.estimates[1, 1, 5].estimate | percent }} of those
      with an ulcerated tumour had died of melanoma, against {{ incidence.estimates[0, 1, 5].estimate | percent }} of the
      others. With sex, age and thickness held fixed, the subdistribution hazard ratio for ulceration was
      {{ fg.coefficients["ulcer=1"].ratio }} (95% CI {{ fg.coefficients["ulcer=1"] | limits }};
      {{ fg.coefficients["ulcer=1"].p | p }}), and for each doubling of thickness {{ fg.coefficients["doublings"].ratio }}
      ({{ fg.coefficients["doublings"] | limits }}).

      ## Objectives and methods

      This is a reanalysis of a Danish cohort (Andersen, Borgan, Gill and Keiding, *Statistical Models Based on Counting
      Processes*, 1993), from the data in R's MASS package. Its analyses were chosen with the data in hand. It asks which
      features at surgery predict death from melanoma, and how large that risk is for a given patient.

      A patient who dies of another cause can no longer die of melanoma. Such deaths are therefore competing events, not
      censorings: one minus a Kaplan-Meier curve would overstate the risk. The main analysis is a Fine-Gray model for the
      cumulative incidence. Cause-specific Cox models stand beside it, to show whether a covariate acts on melanoma
      itself or through the other deaths. Intervals are at 95%, and p-values are two-sided and not adjusted for multiplicity.

      ## Patients

  - id: patients
    method: baseline
    title: Characteristics at surgery
    text: |
      Ulcerated tumours were thicker, with a median of {{ patients.numeric["thickness", 1].median | digits(2) }} mm against
      {{ patients.numeric["thickness", 0].median | digits(2) }} mm, so the two must be judged together.
    columns: [sex, age, thickness]
    by: ulcer

  - text: "## Results"

  - id: incidence
    method: cumulative-incidence
    title: Cumulative incidence of each cause
    text: |
      Ulceration went with more deaths from melanoma (Gray's test, {{ incidence.tests[1].p | p }}). The few deaths from
      other causes show no difference ({{ incidence.tests[3].p | p }}).
    by: ulcer
    times: [2, 5, 10]

  - id: fg
    method: fine-gray
    title: Predictors of death from melanoma
    text: |
      Ulceration and thickness each predicted death from melanoma. The intervals for male sex,
      {{ fg.coefficients["sex=1"] }}, and for ten years of age, {{ fg.coefficients["decades"] }}, include no effect. The
      cause-specific ratios for ulceration, {{ fg.causeSpecific[1, "ulcer=1"] }}, and thickness,
      {{ fg.causeSpecific[1, "doublings"] }}, are close to the subdistribution ratios, so neither effect arises through the
      competing deaths. Those rose with age, by a factor of {{ fg.causeSpecific["other", "decades"] }} a decade.

      The model predicts for a woman of 40 with a tumour of 1 mm without ulceration (low risk), and a man of 60 with an
      ulcerated tumour of 4 mm (high risk).
    cause: 1
    covariates: [ulcer, doublings, sex, decades]
    profiles: &profiles
      Low risk: { ulcer: 0, doublings: 0, sex: 0, decades: 4 }
      High risk: { ulcer: 1, doublings: 2, sex: 1, decades: 6 }
    times: [2, 5, 10]
    band: { from: 2.5 }
    causeSpecific: true

  - id: trend
    method: fine-gray
    title: Do the effects last?
    text: |
      The residuals for ulceration and thickness fall over the first years. Here both log ratios are linear in time.
      The ratios are not constant ({{ trend.tests["wald", "(time)"].p | p }}). That for a doubling of thickness falls from
      {{ trend.effects["doublings", 1] }} at one year to {{ trend.effects["doublings", 5] }} at five. That for ulceration goes from
      {{ trend.effects["ulcer=1", 1] }} to {{ trend.effects["ulcer=1", 5] }}, a change that could be chance
      ({{ trend.coefficients["ulcer=1:t"].p | p }}).
    cause: 1
    covariates: [ulcer, doublings, sex, decades]
    timeEffects: { ulcer: t, doublings: t }
    profiles: *profiles
    times: [1, 2, 5, 10]

  - text: |
      ## Conclusions

      - Ulceration and thickness each predict death from melanoma, and the competing deaths explain neither effect. The data
        are too few to settle the effects of sex and age.
      - The risk of dying of melanoma within five years is {{ fg.predictions["Low risk", 5] | percent }} for the low-risk
        patient and {{ fg.predictions["High risk", 5] | percent }} for the high-risk one.
      - Thickness tells most about the first years, so its constant ratio is an average over follow-up. Allowing for that gives
        five-year risks of {{ trend.predictions["Low risk", 5].estimate | percent }} and
        {{ trend.predictions["High risk", 5].estimate | percent }}. The time effects were chosen after seeing the residuals.
      - This is one cohort, operated on decades ago, and the predictions have not been validated on other patients.
