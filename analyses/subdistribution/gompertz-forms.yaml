title: A hazard that rises and falls, and causes that depend on each other

data: ../../data/sim_gompertz.csv
outcome: { time: time, status: status, unit: years }

sections:
  - text: |
      These data are simulated. In the first set each cause has a hazard that rises and then falls, with η = 3.5 and 3. The
      plain Gompertz form cannot follow that: its AIC is {{ peaked.models["all", "gompertz"].aic }}, against
      {{ peaked.models["all", "gompertz3"].aic }} with a third parameter, which for the first cause is estimated at
      {{ peaked.parameters["all", "1", "eta"] }}. That hazard is highest at {{ peaked.peaks["all", "1"] }} years.

      In the second set a Clayton copula with λ = 3 joins two latent times. The estimate is
      {{ copula.dependence["all", "lambda"] }}. It can be had only because the margins are known to be Gompertz here, which
      real data never reveal.

  - id: peaked
    method: parametric-incidence
    title: Two parameters or three
    where: design == 'g3'
    distribution: [gompertz, gompertz3]
    times: [1, 3, 10]

  - id: copula
    method: parametric-incidence
    title: Dependent causes
    where: design == 'clayton'
    joint: clayton
    times: [1, 3, 10]
