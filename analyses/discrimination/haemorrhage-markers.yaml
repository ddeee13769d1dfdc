title: Markers of poor outcome after subarachnoid haemorrhage
data: ../../data/asah.csv
variables:
  outcome: { label: Outcome at six months }
  s100b: { label: S100B }
  ndka: { label: NDKA }
  wfns: { label: WFNS grade }
sections:
  - text: |
      ## Summary
      Of {{ markers.fit.n }} patients, {{ markers.fit.cases }} had a poor outcome. The clinical grade at admission ranked them best, with an
      AUC of {{ markers.auc["wfns"] | digits(2) }}, against {{ markers.auc["s100b"] | digits(2) }} for the protein S100B and {{ markers.auc["ndka"] | digits(2) }} for NDKA.
      The grade's lead over S100B was {{ markers.contrasts["wfns", "s100b"] }}: neither blood test alone matched the examination.
  - id: markers
    method: roc
    title: Three markers compared
    response: outcome
    case: Poor
    markers: [s100b, ndka, wfns]
    thresholds: { s100b: [0.13] }
