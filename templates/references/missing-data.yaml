bordes2014:
  cite: Bordes, Dauxois and Joly 2014
  text: "Bordes L, Dauxois J-Y, Joly P (2014). Semiparametric inference of competing risks data with additive hazards and missing cause of failure under MCAR or MAR assumptions. *Electronic Journal of Statistics* 8:41–95."
cheng1995:
  cite: Cheng, Wei and Ying 1995
  text: "Cheng SC, Wei LJ, Ying Z (1995). Analysis of transformation models with censored data. *Biometrika* 82:835–845."
fineYingWei1998:
  cite: Fine, Ying and Wei 1998
  text: "Fine JP, Ying Z, Wei LJ (1998). On the linear transformation model for censored data. *Biometrika* 85:980–986."
linYing1994:
  cite: Lin and Ying 1994
  text: "Lin DY, Ying Z (1994). Semiparametric analysis of the additive risk model. *Biometrika* 81:61–71."
mezaouer2016:
  cite: Mezaouer 2016
  text: "Mezaouer A (2016). *Inférence statistique dans les modèles de durées avec données manquantes*. Thesis, Université de Blida 1."
