title: Progression and death after monoclonal gammopathy
data: ../../data/mgus2.csv
derive:
  years: futime / 12
  progressionYears: ptime / 12
outcome: { time: years, status: death, unit: years }

sections:
  - text: |
      ## Question and data

      Planning a trial of progression-free and overall survival needs a simple model that yields
      both. Here each of the three hazards of an illness-death model is a step function, fitted
      to the {{ states.fit.n }} patients with monoclonal gammopathy in R's survival package.
      Times were recorded in months, so the grid has a cell for each month.

      ## Results

  - id: states
    method: fused-lasso-hazard
    title: An illness-death model
    progression: { time: progressionYears, status: pstat }
    window: { "0>1": [0, 20], "0>2": [0, 20], "1>2": [1, 21] }
    grid: 240
    times: [1, 5, 10, 20]
    text: |
      At five years, patients progress at {{ states.hazard["0>1", 5].estimate }} a year and die
      without progression at {{ states.hazard["0>2", 5].estimate }}. After progression they die at
      {{ states.hazard["1>2", 5].estimate }}. As few progress, and those do not live long, the two
      curves stay close: at ten years {{ states.survival["pfs", 10].estimate | percent }} are alive
      without progression and {{ states.survival["os", 10].estimate | percent }} are alive.
