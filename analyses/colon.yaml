title: Levamisole and fluorouracil after resection of stage III colon cancer
protocol: INT-0035, reanalysed
version: 1.0

data:
  # colon.csv has two rows a patient: etype 1 for recurrence, 2 for death.
  survival:
    file: ../data/colon.csv
    derive:
      years: time / 365.25
      decades: age / 10
      older: age >= 65
    where: etype == 2
  firstEvent:
    file: ../data/colon_wide.csv
    derive:
      years: rtime / 365.25
      status: "recur == 1 ? 1 : death == 1 && dtime == rtime ? 2 : 0"

variables:
  rx:
    label: Treatment
    levels: [Obs, Lev, Lev+5FU]
    labels: { Obs: Observation, Lev: Levamisole, Lev+5FU: Levamisole + 5-FU }
  age: { label: Age, unit: years }
  decades: { label: Age, unit: decades }
  older: { label: Age, labels: { 0: Under 65, 1: 65 or over } }
  sex: { label: Sex, levels: [0, 1], labels: { 0: Female, 1: Male } }
  nodes: { label: Number of positive nodes }
  node4: { label: Positive nodes, levels: [0, 1], labels: { 0: Four or fewer, 1: More than four } }
  obstruct: { label: Obstruction, levels: [0, 1], labels: { 0: "No", 1: "Yes" } }
  differ: { label: Differentiation, levels: [1, 2, 3], labels: { 1: Good, 2: Moderate, 3: Poor } }
  extent:
    label: Local spread
    levels: [1, 2, 3, 4]
    labels: { 1: Submucosa, 2: Muscle, 3: Serosa, 4: Contiguous structures }
  surg: { label: Time from surgery, levels: [0, 1], labels: { 0: Short, 1: Long } }
  years: { label: Time since registration, unit: years }

outcome: { time: years, status: status, events: { 1: Death } }

sections:
  - text: |
      ## Synopsis

      After resection of node-positive colon cancer, {{ patients.groups["all"].n }}
      patients were randomised to observation, to levamisole, or to levamisole with
      fluorouracil (5-FU). Against observation, the hazard ratio for death was
      {{ primary.coefficients["rx=Lev+5FU"].ratio }} with the combination (95% CI
      {{ primary.coefficients["rx=Lev+5FU"] | limits }};
      {{ primary.coefficients["rx=Lev+5FU"].p | p }}) and
      {{ primary.coefficients["rx=Lev"].ratio }} with levamisole alone
      ({{ primary.coefficients["rx=Lev"] | limits }}). Survival at five years was
      {{ survival.estimates["Lev+5FU", 5].estimate | percent }} with the combination and
      {{ survival.estimates["Obs", 5].estimate | percent }} under observation.

      ## Objectives and methods

      This is a reanalysis of the intergroup trial of Moertel et al. (*N Engl J Med*
      1990;322:352–358), from the data in R's survival package. Its analyses were chosen
      with the data in hand, and are not those of the trial's protocol.

      - **Primary objective:** to compare overall survival, the time from registration
        to death from any cause, between each treatment and observation.
      - **Secondary objectives:** to compare recurrence-free survival, the time to
        recurrence or death, and the cumulative incidence of recurrence, with death as a
        competing event.

      The primary analysis is a Cox model stratified by the number of positive nodes,
      with the log-rank test of all three arms. Tests are two-sided, intervals are at
      95%, and neither is adjusted for multiple comparisons. Parentheses after an
      estimate hold its interval.

      ## Populations

      The **full analysis set** is all {{ patients.groups["all"].n }} patients, in the
      arm to which each was assigned. The **two-arm set** is the {{ restricted.fit.n }}
      assigned to observation or to the combination. The **complete-case set**, for the
      adjusted model, leaves out the {{ adjusted.fit.dropped }} patients whose tumour
      has no recorded grade.

  - id: patients
    method: baseline
    by: rx
    columns: [age, sex, nodes, node4, extent, differ, obstruct, surg]
    text: |
      The median age was {{ patients.numeric["age", "all"].median | digits(0) }} years,
      and {{ patients.categorical["node4", 1, "all"].percent | digits(0) }}% had more
      than four positive nodes. The arms were alike, though the combination had fewer
      men ({{ patients.categorical["sex", 1, "Lev+5FU"].percent | digits(0) }}%, against
      {{ patients.categorical["sex", 1, "Obs"].percent | digits(0) }}% under
      observation).

  - text: "## Primary endpoint: overall survival"

  - id: survival
    method: kaplan-meier
    title: Survival by treatment
    by: rx
    times: [1, 3, 5, 7]
    text: |
      There were {{ survival.fit.events }} deaths. Median follow-up was
      {{ survival.groups["Obs"].followUp | digits(1) }} years under observation and
      {{ survival.groups["Lev+5FU"].followUp | digits(1) }} with the combination. The
      curves part in the second year. At five years,
      {{ survival.estimates["Lev+5FU", 5] | percent }} were alive with the combination,
      {{ survival.estimates["Lev", 5] | percent }} with levamisole and
      {{ survival.estimates["Obs", 5] | percent }} under observation.

  - id: stratified
    method: log-rank
    title: Stratified log-rank test
    by: rx
    strata: node4
    text: |
      The three arms differed ({{ stratified.tests["log-rank"].p | p }}). The
      combination had {{ stratified.groups["Lev+5FU"].events }} deaths where
      {{ stratified.groups["Lev+5FU"].expected | digits(0) }} would be expected if
      treatment made no difference.

  - id: primary
    method: cox
    title: Hazard ratios
    covariates: [rx]
    strata: node4
    text: |
      The hazard ratio against observation was {{ primary.coefficients["rx=Lev+5FU"] }}
      for the combination and {{ primary.coefficients["rx=Lev"] }} for levamisole alone.
      There was no clear sign that these ratios changed with time
      ({{ primary.proportionality["rx"].p | p }}).

  - text: "## Secondary endpoints"

  - id: recurrenceFree
    method: kaplan-meier
    title: Recurrence-free survival
    data: firstEvent
    outcome: { events: { 1: Recurrence, 2: Death } }
    by: rx
    times: [1, 3, 5]
    text: |
      The event here is a recurrence or a death, whichever came first. At five years,
      {{ recurrenceFree.estimates["Lev+5FU", 5] | percent }} were alive and free of
      recurrence with the combination, against
      {{ recurrenceFree.estimates["Obs", 5] | percent }} under observation (all three
      arms, {{ recurrenceFree.tests["log-rank"].p | p }}).

  - id: recurrence
    method: cumulative-incidence
    title: Recurrence, and death without it
    data: firstEvent
    outcome: { events: { 1: Recurrence, 2: Death without recurrence } }
    by: rx
    strata: node4
    times: [1, 3, 5]
    text: |
      The gain lay in recurrence. Its incidence at five years was
      {{ recurrence.estimates["Lev+5FU", 1, 5] | percent }} with the combination and
      {{ recurrence.estimates["Obs", 1, 5] | percent }} under observation (all three
      arms, {{ recurrence.tests[1].p | p }}). Deaths without recurrence were few, and
      showed no difference ({{ recurrence.tests[2].p | p }}).

  - text: "## Sensitivity and subgroup analyses of survival"

  - id: restricted
    method: kaplan-meier
    title: Restricted mean survival
    where: rx != 'Lev'
    by: rx
    times: [7]
    horizon: 7
    text: |
      This comparison, in the two-arm set, does not assume proportional hazards. Of the
      first seven years, patients lived on average
      {{ restricted.restrictedMean["Lev+5FU"].estimate | digits(2) }} with the
      combination and {{ restricted.restrictedMean["Obs"].estimate | digits(2) }} under
      observation: a gain of {{ restricted.contrasts["difference"] }} years.

  - id: adjusted
    method: cox
    title: Adjustment for prognostic factors
    covariates: [rx, decades, sex, node4, extent, differ, obstruct, surg]
    text: |
      In the complete-case set, adjustment left the hazard ratio of the combination at
      {{ adjusted.coefficients["rx=Lev+5FU"] }}. More than four positive nodes
      multiplied the hazard by {{ adjusted.coefficients["node4=1"] }}. The effects of
      differentiation ({{ adjusted.proportionality["differ"].p | p }}), obstruction
      ({{ adjusted.proportionality["obstruct"].p | p }}) and nodes
      ({{ adjusted.proportionality["node4"].p | p }}) changed with time, so their ratios
      are averages over the follow-up.

  - id: subgroups
    method: cox
    title: The effect of treatment in subgroups
    where: rx != 'Lev'
    covariates: [rx]
    strata: node4
    subgroups: [node4, older, sex, obstruct]
    text: |
      In the two-arm set ({{ subgroups.figure["subgroups"] }}), the hazard ratio of the
      combination was {{ subgroups.subgroups["node4", 0] }} with up to four positive nodes
      and {{ subgroups.subgroups["node4", 1] }} with more
      ({{ subgroups.interactions["node4"].p | p }} for the interaction). It was lower in
      men, {{ subgroups.subgroups["sex", 1] }}, than in women,
      {{ subgroups.subgroups["sex", 0] }} ({{ subgroups.interactions["sex"].p | p }}). That
      is one of four tests made after the fact, and calls for confirmation.

  - text: |
      ## Conclusions

      Levamisole with 5-FU lowered the hazard of death against observation (ratio
      {{ primary.coefficients["rx=Lev+5FU"].ratio }},
      {{ primary.coefficients["rx=Lev+5FU"] | limits }}), and recurrences were fewer.
      The result held after adjustment, and without the assumption of proportional
      hazards. Levamisole alone showed no benefit. These data hold nothing on toxicity
      or adherence, so they cannot weigh that gain against its harms.
