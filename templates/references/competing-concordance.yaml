efron1987:
  cite: Efron 1987
  text: "Efron B (1987). Better bootstrap confidence intervals. *Journal of the American Statistical Association* 82:171–185."
qu2022:
  cite: Qu 2022
  text: "Qu Y (2022). *Concordance Measures for Variable Screening and Model Evaluation with Competing Risks Data*. Dissertation, University of Pittsburgh."
