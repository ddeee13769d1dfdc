title: Judging models by their own forecasts

data:
  groups: ../../data/sim_preq_groups.csv
  gaps: ../../data/sim_preq_gaps.csv

variables:
  sex: { label: Sex, labels: { w: Women, m: Men } }

outcome: { time: time, status: status }

sections:
  - text: |
      All data here are simulated, from the designs of Arjas and Gasbarra (1997).

      ## One rate or two

      Men fail at the rate 1.2 and women at 0.8. A model with one rate passes on the whole sample
      ({{ sexes.tests["pooled", "all"].p | p }}), but the men fail sooner than it forecasts
      ({{ sexes.tests["pooled", "m"].p | p }}). With a rate for each sex they do not ({{ sexes.tests["split", "m"].p | p }}). A
      mixture that starts undecided ends by giving two rates a probability of {{ sexes.weights["either", "split"].estimate | digits(4) }}.

  - id: sexes
    method: prequential
    title: Forecasts for men and women
    by: sex
    prior: { shape: 2, rate: 2 }
    models:
      pooled: {}
      split: { strata: sex }
      either: { mixture: { pooled: 0.5, split: 0.5 } }

  - text: |
      ## Gaps that depend on each other

      Each of 500 gaps is proportional, on average, to the one before. A Poisson process has a log score of
      {{ serial.models["poisson"].logScore }} and fails its test. The model that made the data scores
      {{ serial.models["serial"].logScore }} and passes ({{ serial.tests["serial", "all"].p | p }}).

  - id: serial
    method: prequential
    title: Forecasts of the next gap
    data: gaps
    outcome: { time: gap }
    timescale: gaps
    prior: { shape: 0.1, rate: 0.001 }
    models:
      poisson: {}
      serial: { previousGap: 1 }
