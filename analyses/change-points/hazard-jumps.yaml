title: Finding known jumps in simulated hazards
data:
  drop: ../../data/sim_hazard_drop.csv
  steps: ../../data/sim_hazard_steps.csv
outcome: { time: time, status: status }

sections:
  - text: |
      ## Data

      Both data sets are simulated, so the truth is known. In the first, the hazard rises as
      $0.1t$, drops from 0.30 to 0.05 at time 3, and rises again (Müller and Wang 1994, case B).
      In the second it is 4 up to time 0.2, 1.5 up to 0.6, and then 0.5; of ten covariates, `w1`
      and `w2` have coefficients 0.25 and 1, and the others none (Rosenbaum, Beyersmann and
      Vogt, scenario B2).

      ## Results

  - id: jump
    method: kernel-change-point
    title: A drop in a rising hazard
    bandwidth: 1.75
    window: [0, 7]
    search: [2, 4]
    direction: down
    times: [1, 2.5, 3.5, 6]
    text: |
      The drop is placed at {{ jump.changePoints[1] }}, from a hazard of
      {{ jump.changePoints[1].left }} to {{ jump.changePoints[1].right }}. Smoothing across it
      turns the jump into a gentle dip.

  - id: steps
    method: fused-lasso-hazard
    title: A step baseline with ten covariates
    data: steps
    covariates: [w1, w2, w3, w4, w5, w6, w7, w8, w9, w10]
    coxPenalty: cv
    window: [0, 1]
    times: [0.1, 0.4, 0.8]
    text: |
      The penalised coefficients of `w1` and `w2` are {{ steps.coefficients["w1"].estimate }} and
      {{ steps.coefficients["w2"].estimate }}. The baseline is {{ steps.hazard[0.1].estimate }},
      {{ steps.hazard[0.4].estimate }} and {{ steps.hazard[0.8].estimate }} within the three true
      segments. Most of its {{ steps.penalty["event"].changes }} changes gather near the two true ones: their
      number is no estimate of the true number.
