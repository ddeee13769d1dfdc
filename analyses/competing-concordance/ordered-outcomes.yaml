title: Markers that put death, recurrence and health in order
data:
  colon:
    {
      file: ../../data/colon_semicompeting.csv,
      derive: { death_years: dtime / 365.25, recurrence_years: rtime / 365.25 },
    }
  genes: ../../data/sim_vus_screening.csv
variables:
  nodes: { label: Positive nodes }
  extent: { label: Local spread }
  recur: { label: Alive after recurrence }
  death_years: { label: Time since registration, unit: years }

sections:
  - text: |
      ## Two markers in colon cancer

      After surgery a patient may be well, alive after a recurrence, or dead: three outcomes
      with a natural order. The data are the adjuvant trial of R's survival package.

  - id: spread
    method: vus
    title: Nodes and local spread
    outcome: { time: death_years, status: death, events: { 1: Dead } }
    intermediate: { time: recurrence_years, status: recur }
    markers: [nodes, extent]
    times: [1, 2, 3, 5]
    text: |
      At two years the number of positive nodes put three such patients in the right order with
      probability {{ spread.estimates["nodes", 2] }}, where chance is 0.167. Local spread did so
      with probability {{ spread.estimates["extent", 2] }}: a difference of
      {{ spread.contrasts["extent", "nodes", 2] }}. Both carry information, and neither comes
      near to sorting patients.

  - text: |
      ## Screening many markers

      These data are simulated. Of {{ genes.fit.markers }} markers, `g1` to `g4` act on both
      causes, and a tenth of all values are wild.

  - id: genes
    method: vus-screening
    title: A short list
    data: genes
    outcome: { time: time, status: status, events: { 1: Severe event, 2: Milder event } }
    order: [1, 2]
    markers: { prefix: g }
    horizon: 1
    size: 10
    compare: [kendall, psis]
    text: |
      The four true markers came at ranks {{ genes.ranking["g1"].rank }},
      {{ genes.ranking["g2"].rank }}, {{ genes.ranking["g3"].rank }} and
      {{ genes.ranking["g4"].rank }}. Kendall's τ, which also uses ranks alone, shared
      {{ genes.overlap["vus", "kendall"].count }} of the ten selected, and the Cox models
      {{ genes.overlap["vus", "psis"].count }}. Here both put the same four first.
