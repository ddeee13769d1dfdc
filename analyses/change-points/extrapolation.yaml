title: Ten-year survival from two years of follow-up
data: ../../data/stanford2.csv
derive:
  years: time / 365
outcome: { time: years, status: status, unit: years, events: { 1: Death } }

sections:
  - text: |
      ## Question and data

      A health-economic model needs mean survival over a long horizon, and a trial gives only
      the first years. Following Cooney and White (2021), the {{ laws.fit.n }} Stanford heart
      transplants of R's survival package are censored at two years, each model extrapolates
      to ten, and the later follow-up judges it. Over ten years the patients lived
      {{ laws.fit.observedRmst }} years on average.

      ## Results

  - id: laws
    method: parametric-survival
    title: The standard distributions
    censorAt: 2
    horizon: 10
    times: [2, 5, 10]
    text: |
      The lognormal and the Gompertz fit the first two years much alike (AIC
      {{ laws.models["lognormal"].aic }} and {{ laws.models["gompertz"].aic }}), and put the
      mean at {{ laws.models["lognormal"].rmst }} and {{ laws.models["gompertz"].rmst }} years.
      The Weibull fits worse ({{ laws.models["weibull"].aic }}) and extrapolates best
      ({{ laws.models["weibull"].rmst }} years): fit to the observed years says little of the tail.

  - id: posterior
    method: parametric-survival
    title: The Weibull's posterior
    estimator: bayes
    distributions: [weibull]
    censorAt: 2
    horizon: 10
    times: [2, 5, 10]
    text: |
      Sampling gives the Weibull a WAIC, {{ posterior.models["weibull"].waic }}, to set beside
      that of the change-point model.

  - id: changes
    method: bayes-change-points
    title: A hazard with change-points
    prior: { hyper: true }
    censorAt: 2
    horizon: 10
    times: [0.1, 0.5, 2, 5, 10]
    text: |
      Two changes are the most probable ({{ changes.models[2].probability | percent }}), at
      {{ changes.changePoints[1].estimate }} and {{ changes.changePoints[2].estimate }} years.
      (The paper prints 66%, 0.18 and 0.81, which are what the whole follow-up gives.)
      This model fits the two years far better than the Weibull (WAIC {{ changes.fit.waic }}),
      and carries the rate of the last segment forward, for a mean of {{ changes.fit.rmst }}
      years. It comes no closer to what followed: its distance from the observed curve is
      {{ changes.fit.distance }}, and the Weibull's {{ posterior.models["weibull"].distance }}.
