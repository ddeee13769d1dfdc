title: Survival after a recurrence of colon cancer
data:
  file: ../../data/colon_wide.csv
  derive:
    toRecurrence: rtime / 30.4375
    toDeath: dtime / 30.4375
variables:
  rx:
    label: Treatment
    levels: [Obs, Lev, Lev+5FU]
    labels: { Obs: Observation, Lev: Levamisole, Lev+5FU: Levamisole and 5-FU }
outcome: { time: toDeath, status: death, unit: months }

sections:
  - text: |
      The data are the adjuvant trial of Moertel and others (1990), from R's survival package. The
      estimates are those of Table 3.4 in Qian (2009). Many of these patients were probably cured,
      which the model does not allow: hence the warnings.

  - id: sojourn
    method: successive-durations
    title: The time from recurrence to death
    first: { time: toRecurrence, status: recur }
    by: rx
    times: [0, 12, 24, 36]
    firstTimes: [12, 36]
    resamples: 200
    text: |
      Under observation, those who relapsed later also lived longer afterwards: the correlation is
      {{ sojourn.association["Obs"] }}. The recurrences that a trial sees are the early ones, so
      Kaplan–Meier overstates the chance of death within two years of one, at
      {{ sojourn.second["Obs", 24].naive | percent }} against {{ sojourn.second["Obs", 24] | percent }}.
      With levamisole and 5-FU that chance was {{ sojourn.second["Lev+5FU", 24] | percent }}, but the
      difference may be chance ({{ sojourn.differences["Lev+5FU", 24].p | p }}).
