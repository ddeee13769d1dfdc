title: Two cumulative incidence curves that cross

data: ../../data/sim_crossing_incidence.csv

variables:
  group: { label: Group }

outcome: { time: time, status: status, events: { 1: Relapse, 2: Death in remission }, unit: years }

sections:
  - text: |
      These data are simulated, from the second model of Mack and colleagues: one group relapses earlier and the other
      later, so the true curves cross at about one year.

      A test that adds up signed differences misses this. The groups differ in the mean time lost to relapse by only
      {{ area.contrasts["timeLost"] }} years, and Pepe's test has p = {{ area.tests["pepe"].p }}. The area between the
      curves, in which the two stretches do not cancel, is {{ area.tests["abc"].estimate }} years, with
      p = {{ area.tests["abc"].p }}.

  - id: curves
    method: cumulative-incidence
    title: The curves, and Gray's test
    by: group

  - id: area
    method: incidence-comparison
    title: The area between them
    cause: 1
    by: group
    to: 1.5
