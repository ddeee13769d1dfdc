title: Serum markers of Duchenne carriers
data: ../../data/dystrophy.csv
derive:
  log_ck: log(ck)
variables:
  age: { label: Age, unit: years }
  class: { label: Status }
  log_ck: { label: Log creatine kinase }
  h: { label: Haemopexin }
sections:
  - text: |
      ## Summary
      Creatine kinase told carriers from controls with an AUC of {{ known.auc["log_ck"] }}, and haemopexin with {{ known.auc["h"] }}. Among women
      of about the same age, each year multiplied the AUC odds of creatine kinase by {{ aged.coefficients["log_ck", "age"] }}.
      With the diagnosis withheld, a model of two hidden classes gives {{ hidden.auc["log_ck"] | digits(2) }} and {{ hidden.auc["h"] | digits(2) }}:
      it flatters the marker that defines its classes, gets the direction of haemopexin wrong, and takes repeated samples of one woman as independent.
  - {
      id: known,
      method: feature-auc,
      title: Accuracy,
      markers: [log_ck, h],
      response: class,
      case: carrier,
      cluster: id,
    }
  - id: aged
    method: auc-regression
    title: Accuracy by age
    markers: [log_ck]
    response: class
    case: carrier
    covariates: [age]
    caliper: 5
    cluster: id
    at: [{ age: 25 }, { age: 35 }]
  - { id: hidden, method: latent-roc, markers: [log_ck, h], anchor: log_ck }
