title: Remission in leukaemia, under several priors

data:
  trial: ../../data/gehan.csv
  eight: ../../data/km1958.csv

variables:
  treat: { label: Treatment, levels: [6-MP, control], labels: { control: Placebo } }

outcome: { time: time, status: cens, events: { 1: Relapse }, unit: weeks }

sections:
  - text: |
      ## Eight lifetimes

      Symons (1985) tries his vague prior on the eight lifetimes of Kaplan and Meier. At the last death, the posterior mean of
      survival is {{ eight.survival["all", "bayes", 9.2] | percent }}, where the product limit is
      {{ eight.survival["all", "kaplan-meier", 9.2].estimate | percent }}. With so few at risk, the prior matters.

  - id: eight
    method: bayes-survival
    title: Survival under a vague prior
    data: eight
    outcome: { status: status, events: { 1: Death }, unit: months }
    times: [0.8, 3.1, 5.4, 9.2]

  - text: |
      ## The trial of 6-mercaptopurine

      Kalbfleisch (1978) analyses these 42 children (Gehan 1965; R's MASS package) with a gamma process about an exponential
      baseline of unknown rate. At a weight of 5, placebo multiplies the hazard of relapse by
      {{ process.coefficients["treat=control"] }}. The conclusion hardly depends on that weight: the mode of the coefficient is
      {{ process.sensitivity["gamma-process", 1, "treat=control"].estimate }} at 1 and
      {{ process.sensitivity["gamma-process", 125, "treat=control"].estimate }} at 125.

  - id: process
    method: bayes-cox
    title: A gamma process
    covariates: [treat]
    baseline: gamma-process
    weight: 5
    guess: { rate: estimate }
    times: [8, 16, 23]

  - text: |
      ## A sceptic's view

      A sceptic, who gives the coefficient a normal prior about 0 with a standard deviation of 0.5, is persuaded too, though of a
      smaller ratio: {{ sceptic.coefficients["treat=control"] }}. On that view,
      {{ sceptic.predictions["6-MP", 16] | percent }} of treated children are in remission at 16 weeks, against
      {{ sceptic.predictions["Placebo", 16] | percent }} on placebo.

  - id: sceptic
    method: bayes-cox
    title: A sceptical prior
    covariates: [treat]
    prior: { mean: 0, sd: 0.5 }
    profiles: { 6-MP: { treat: 6-MP }, Placebo: { treat: control } }
    times: [8, 16, 23]
