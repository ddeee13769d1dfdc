title: Recurrences of bladder tumours, with effects that change over time
data: ../../data/bladder1.csv
variables:
  treatment:
    label: Treatment
    levels: [placebo, pyridoxine, thiotepa]
    labels: { placebo: Placebo, pyridoxine: Pyridoxine, thiotepa: Thiotepa }
  number: { label: Initial tumours }
  size: { label: Largest tumour, unit: cm }
outcome: { id: id, time: stop, status: status, unit: months, events: { 1: Recurrence } }

sections:
  - text: |
      ## How many recurrences?

      The data are the Veterans Administration trial in superficial bladder cancer, from R's
      survival package. The covariates and the windows are those of Soh (2019).

  - id: counts
    method: varying-frequency
    title: Mean number of recurrences
    cause: 1
    covariates: [treatment, number, size]
    times: [12, 24, 48]
    window: [5, 53]
    profiles:
      Placebo: { treatment: placebo, number: 2, size: 1 }
      Thiotepa: { treatment: thiotepa, number: 2, size: 1 }
    text: |
      Averaged over months 5 to 53, each further tumour at entry multiplied the mean number of
      recurrences by {{ counts.average["number"] }}, and thiotepa multiplied it by
      {{ counts.average["treatment=thiotepa"] }}. The effect of size fades with time
      (p for constancy: {{ counts.constancy["size"].p }}), which a proportional model would
      hide. That is one test of four, with no allowance for their number.

  - text: "## How long from one recurrence to the next?"

  - id: gaps
    method: varying-gap
    title: Time between recurrences
    cause: 1
    covariates: [treatment, number, size]
    times: [3, 6, 12]
    window: [1, 20]
    text: |
      Over gaps of 1 to 20 months, thiotepa multiplied the cumulative hazard of the next
      recurrence by {{ gaps.average["treatment=thiotepa"] }} on average. Its curve starts above 1
      and falls below it (p for constancy: {{ gaps.constancy["treatment=thiotepa"].p }}), so any
      benefit lies in preventing the later recurrences and not the quickest.
