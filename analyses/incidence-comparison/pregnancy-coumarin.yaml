title: Spontaneous abortion after exposure to coumarin

data: ../../data/abortion.csv

variables:
  group: { label: Exposure, levels: [0, 1], labels: { 0: Control, 1: Coumarin } }
  exit: { label: Gestation, unit: weeks }

outcome:
  entry: entry
  time: exit
  status: cause
  censored: []
  events: { 1: Induced abortion, 2: Live birth, 3: Spontaneous abortion }

sections:
  - text: |
      Women entered this study (Meister and Schaefer 2008; R's etm package) when they called an advice service, some weeks
      into pregnancy, and times are in whole weeks. So the comparison must allow for delayed entry and for heavy ties. Every
      pregnancy was followed to its end, so no row is censored.

      Between weeks 6 and 42 the area between the curves of spontaneous abortion is {{ loss.tests["abc"].estimate }} weeks
      ({{ loss.tests["abc"].p | p }}). At their furthest the two risks differ by {{ loss.tests["ks"].estimate | digits(2) }}.
      The exposure was not randomised, so this is no estimate of what the drug does.

  - id: loss
    method: incidence-comparison
    title: Spontaneous abortion
    cause: 3
    by: group
    from: 6
    to: 42
