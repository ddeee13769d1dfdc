title: Melanoma deaths when some causes of death are unknown
data: ../../data/melanoma.csv
derive:
  years: time / 365.25
  doublings: log(thickness) / log(2)
  # Hides the cause of each death on a day that is a multiple of three.
  recorded: "status != 2 && time - 3 * floor(time / 3) == 0 ? 9 : status"
variables:
  sex: { label: Sex, levels: [0, 1], labels: { 0: Female, 1: Male } }
  ulcer: { label: Ulceration, levels: [0, 1], labels: { 0: Absent, 1: Present } }
  doublings: { label: Thickness, unit: doublings }
  years: { label: Time since surgery, unit: years }
outcome: { time: years, status: recorded, censored: 2, events: { 1: Melanoma death, 3: Other death } }

sections:
  - text: |
      ## Question and data

      How many deaths from melanoma does ulceration add, and could we still tell if death
      certificates were missing? In this Danish cohort, from R's MASS package, every cause
      is known. We hid {{ hidden.fit.unknown }} of the {{ hidden.fit.events }} by a rule
      that ignores the cause, so the full data give the answer that we hope to recover.

      ## Results

  - id: full
    method: additive-hazards
    title: With every cause known
    outcome: { status: status }
    cause: 1
    covariates: [ulcer, doublings, sex]
    profiles: &profiles
      Intact: { ulcer: 0, doublings: 1, sex: 0 }
      Ulcerated: { ulcer: 1, doublings: 1, sex: 0 }
    times: [2, 5, 8]
    text: |
      Ulceration added {{ full.coefficients[1, "ulcer=1"] }} melanoma deaths for each
      person-year. The profiles are women with a tumour of 2 mm.

  - id: hidden
    method: additive-hazards
    title: With some causes hidden
    unknown: 9
    covariates: [ulcer, doublings, sex]
    profiles: *profiles
    times: [2, 5, 8]
    text: |
      The doubly robust estimate was {{ hidden.coefficients[1, "ulcer=1"] }} and the optimal
      one {{ hidden.comparison["optimal", 1, "ulcer=1"] }}. Scaling up the known causes alone
      gave {{ hidden.comparison["known-cause", 1, "ulcer=1"] }}: further from the full data's
      answer, and less precise. With ulceration, the chance of dying of melanoma within five
      years was {{ hidden.incidence["Ulcerated", 1, 5] | percent }}, against
      {{ full.incidence["Ulcerated", 1, 5] | percent }} on the full data.
