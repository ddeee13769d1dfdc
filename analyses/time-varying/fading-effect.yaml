title: A fading effect of performance status in advanced lung cancer
data: { file: ../../data/veteran.csv, derive: { tens: karno / 10 } }
variables:
  tens: { label: Karnofsky score, unit: tens }
  celltype:
    label: Cell type
    levels: [large, squamous, smallcell, adeno]
    labels: { squamous: Squamous, smallcell: Small cell, adeno: Adenocarcinoma, large: Large cell }
outcome: { time: time, status: status, unit: days, events: { 1: Death } }

sections:
  - text: |
      The data are the Veterans' Administration lung cancer trial, from R's survival package.
      As in Soh (2019), the effect of performance status may vary and that of cell type may not.

  - id: mixed
    method: varying-survival
    title: Cumulative hazard of death
    covariates: [tens]
    constant: [celltype]
    times: [30, 60, 90, 150]
    window: [20, 150]
    horizon: 400
    fullyVarying: true
    profiles:
      Frail: { tens: 4, celltype: smallcell }
      Fit: { tens: 8, celltype: smallcell }
    text: |
      Averaged over days 20 to 150, ten more points of Karnofsky score multiplied the cumulative
      hazard by {{ mixed.average["tens"] }}. The score says most about the first weeks, and the
      ratio then drifts towards 1 (p for constancy: {{ mixed.constancy["tens"].p }}). Against
      large-cell cancer, adenocarcinoma had a hazard ratio of {{ mixed.coefficients["celltype=adeno"] }}.
      With small-cell cancer, survival at 60 days was {{ mixed.predictions["Fit", 60] | percent }}
      at a score of 80 and {{ mixed.predictions["Frail", 60] | percent }} at 40.
      The model in which cell type's effect varies too is drawn beside this one, as a check of that choice.
