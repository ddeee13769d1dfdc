title: Medical cost when follow-up is cut short
data:
  file: ../../data/sim_cost.csv
  derive:
    thousands: cost / 1000
    spent: accrued / 1000
    complete: "dead == 1 || months >= 18 ? 1 : 0"
    decades: age / 10
variables:
  arm: { label: Arm, levels: [0, 1], labels: { 0: Control, 1: Treated } }
  ldh_normal: { label: LDH, levels: [0, 1], labels: { 0: Raised, 1: Normal } }
  decades: { label: Age, unit: decades }
  thousands: { label: Lifetime cost, unit: thousands }
  spent: { label: Cost by 18 months, unit: thousands }
outcome: { time: months, status: dead, unit: months, events: { 1: Death } }

sections:
  - text: |
      ## Three wrong means and a right one

      These data are simulated, after the lung cancer trial of Qian (2009). Costs are in thousands.
      Censoring is independent of everything, and the simple answers are biased all the same.

  - id: eighteen
    method: restricted-cost
    title: Mean cost over 18 months
    cost: spent
    horizon: 18
    by: arm
    text: |
      Weighted for censoring, the mean cost of a treated patient is {{ eighteen.costs["1", "weighted"] }},
      which is {{ eighteen.differences["1"] }} more than that of a control. The mean of all accrued costs,
      {{ eighteen.costs["1", "available"].estimate }}, takes a censored patient to cost nothing more. The
      mean of the complete cases, {{ eighteen.costs["1", "complete"].estimate }}, has too many early deaths,
      which are cheap: the longer a patient lives, the likelier that the record is cut short.

  - id: wrong
    method: kaplan-meier
    title: Kaplan–Meier on costs, which is wrong
    where: arm == 1
    outcome: { time: spent, status: complete, unit: thousands, events: { 1: Complete cost } }
    horizon: 200
    times: [50, 100]
    text: |
      It is tempting to treat an incomplete cost as a censored time. Among the treated, the area under this
      curve is {{ wrong.restrictedMean["all"].estimate }}, against the weighted
      {{ eighteen.costs["1", "weighted"].estimate }}. Kaplan–Meier takes a patient censored at some cost to be
      like all who went on past it. But one who spends slowly is censored at a low cost and would also have
      ended at a low one, so the curve gives that patient the future of the faster spenders.

  - text: |
      ## Lifetime cost

      A treatment that prolongs life pushes cost past any horizon. The data were drawn with a lifetime
      cost ratio of 1.34 for treatment, and a correlation of 0.775.

  - id: lifetime
    method: lifetime-cost
    title: Cost until death
    cost: thousands
    covariates: [arm, ldh_normal, decades]
    profiles:
      Control: { arm: 0, ldh_normal: 1, decades: 6.2 }
      Treated: { arm: 1, ldh_normal: 1, decades: 6.2 }
    amounts: [30, 50, 100]
    resamples: 200
    text: |
      Treatment multiplied lifetime cost by {{ lifetime.coefficients["copula", "arm=1"] }} and survival
      time by {{ lifetime.coefficients["time", "arm=1"] }}. Those who live longer cost more: the correlation is
      {{ lifetime.association["copula"] }}. A treated patient of 62 with normal LDH has a mean lifetime cost
      of {{ lifetime.costs["copula", "Treated", "mean"] }} and a median of
      {{ lifetime.costs["copula", "Treated", "median"] }}.
