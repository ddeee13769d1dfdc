bangTsiatis2000:
  cite: Bang and Tsiatis 2000
  text: "Bang H, Tsiatis AA (2000). Estimating medical costs with censored data. *Biometrika* 87:329–343."
huang2002:
  cite: Huang 2002
  text: "Huang Y (2002). Calibration regression of censored lifetime medical cost. *Journal of the American Statistical Association* 97:318–327."
linSunYing1999:
  cite: Lin, Sun and Ying 1999
  text: "Lin DY, Sun W, Ying Z (1999). Nonparametric estimation of the gap time distributions for serial events with censored data. *Biometrika* 86:59–70."
qian2009:
  cite: Qian 2009
  text: "Qian J (2009). *Analysis of outcomes subject to induced dependent censoring: medical cost and successive durations*. PhD thesis, Emory University."
