title: The hazard of death after a heart transplant, six ways
data: ../../data/stanford2.csv
derive:
  years: time / 365
outcome: { time: years, status: status, unit: years, events: { 1: Death } }

sections:
  - text: |
      ## Question and data

      How does the risk of death change with the time since a heart transplant? The data are
      {{ cuts.fit.n }} patients of the Stanford programme, from R's survival package, of whom
      {{ cuts.fit.events }} died. Each method below describes the same hazard under other
      assumptions. The last section sets them side by side.

      ## Describing the hazard

  - id: smooth
    method: kernel-hazard
    title: A smooth curve
    window: [0, 4]
    bandwidth: local
    times: &times [0.1, 0.5, 2]
    text: |
      This assumes least, so look at it first. The hazard falls from
      {{ smooth.hazard[0.1].estimate }} deaths per person-year at five weeks to
      {{ smooth.hazard[2].estimate }} at two years, and is then near level.

  - id: cuts
    method: piecewise-exponential
    title: Rates between given cuts
    cuts: [0.25, 1, 3]
    times: *times
    text: |
      Three months, one year and three years are the customary landmarks, and owe nothing to
      these data, so the intervals can be taken at face value. One rate will not do
      (p {{ cuts.tests["constant-hazard"].p }}).

  - id: lasso
    method: fused-lasso-hazard
    title: Steps chosen by the fused lasso
    window: [0, 4]
    times: *times
    text: |
      The lasso finds the early fall unaided, but shrinks it: the first rate is
      {{ lasso.segments[1].estimate }}, against {{ lasso.segments[1].refit }} without shrinkage.

  - text: "## Locating its changes"

  - id: best
    method: likelihood-change-points
    title: The best cuts
    changes: auto
    minEvents: 5
    times: *times
    text: |
      The BIC chooses {{ best.fit.changes }} changes. The first, at {{ best.changePoints[1] }}
      years, is sharply placed. The second, at {{ best.changePoints[2] }}, is not.

  - id: bayes
    method: bayes-change-points
    title: All sets of cuts, weighed
    times: *times
    text: |
      Two changes have a posterior probability of {{ bayes.models[2].probability | percent }},
      and three of {{ bayes.models[3].probability | percent }}. The mean hazard averages over
      that doubt, so it is sharp at the first change and rounded at the second.

  - text: "## A formula for it"

  - id: laws
    method: parametric-survival
    title: Standard distributions
    distributions: [exponential, weibull, lognormal]
    times: *times
    text: |
      A falling hazard fits far better than a constant one: the AIC is
      {{ laws.models["lognormal"].aic }} for the lognormal and
      {{ laws.models["exponential"].aic }} for the exponential.

  - text: |
      ## Which to use when

      Deaths per person-year:

      | Method | At 0.1 years | At 0.5 years | At 2 years |
      | :-- | --: | --: | --: |
      | Kernel | {{ smooth.hazard[0.1].estimate | digits(2) }} | {{ smooth.hazard[0.5].estimate | digits(2) }} | {{ smooth.hazard[2].estimate | digits(2) }} |
      | Given cuts | {{ cuts.hazard[0.1].estimate | digits(2) }} | {{ cuts.hazard[0.5].estimate | digits(2) }} | {{ cuts.hazard[2].estimate | digits(2) }} |
      | Fused lasso | {{ lasso.hazard[0.1].estimate | digits(2) }} | {{ lasso.hazard[0.5].estimate | digits(2) }} | {{ lasso.hazard[2].estimate | digits(2) }} |
      | Best cuts | {{ best.hazard[0.1].estimate | digits(2) }} | {{ best.hazard[0.5].estimate | digits(2) }} | {{ best.hazard[2].estimate | digits(2) }} |
      | Bayesian changes | {{ bayes.hazard[0.1].estimate | digits(2) }} | {{ bayes.hazard[0.5].estimate | digits(2) }} | {{ bayes.hazard[2].estimate | digits(2) }} |
      | Lognormal | {{ laws.survival["lognormal", 0.1].hazard | digits(2) }} | {{ laws.survival["lognormal", 0.5].hazard | digits(2) }} | {{ laws.survival["lognormal", 2].hazard | digits(2) }} |

      All agree on a steep early fall and a low plateau. They differ most at the peak, which
      smoothing, shrinkage and a fixed formula each flatten.

      | To | Use | But |
      | :-- | :-- | :-- |
      | see the shape | `kernel-hazard` | it smears a jump |
      | report rates, or adjust them | `piecewise-exponential` | fix the cuts beforehand |
      | test for a change, and place it | `likelihood-change-points` | a smooth trend is rejected too |
      | predict, with the doubt about changes | `bayes-change-points` | it has no covariates |
      | get steps with covariates or several states | `fused-lasso-hazard` | it gives no intervals |
      | find one jump in a drifting hazard | `kernel-change-point` | it needs data on both sides, which the early fall here lacks |
      | extrapolate by a formula | `parametric-survival` | fit cannot validate the tail |
