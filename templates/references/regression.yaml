albert1984:
  cite: Albert and Anderson 1984
  text: "Albert A, Anderson JA (1984). On the existence of maximum likelihood estimates in logistic regression models. *Biometrika* 71:1–10."
cox1958:
  cite: Cox 1958
  text: "Cox DR (1958). The regression analysis of binary sequences. *Journal of the Royal Statistical Society B* 20:215–242."
