cooney2021:
  cite: Cooney and White 2021
  text: "Cooney P, White A (2021). Change-point detection for piecewise exponential models. Preprint."
fasola2015:
  cite: Fasola 2015
  text: "Fasola S (2015). *Change-point estimation in piecewise constant regression models and extensions*. Doctoral thesis, University of Palermo."
friedman1982:
  cite: Friedman 1982
  text: "Friedman M (1982). Piecewise exponential models for survival data with covariates. *Annals of Statistics* 10:101–113."
mullerWang1994:
  cite: Müller and Wang 1994a
  text: "Müller HG, Wang JL (1994a). Change-point models for hazard functions. In *Change-point Problems*, IMS Lecture Notes–Monograph Series 23:224–241."
mullerWang1994kernels:
  cite: Müller and Wang 1994b
  text: "Müller HG, Wang JL (1994b). Hazard rate estimation under random censoring with varying kernels and bandwidths. *Biometrics* 50:61–76."
prentice1974:
  cite: Prentice 1974
  text: "Prentice RL (1974). A log gamma model and its maximum likelihood estimation. *Biometrika* 61:539–544."
rosenbaum:
  cite: Rosenbaum, Beyersmann and Vogt
  text: "Rosenbaum M, Beyersmann J, Vogt M. Piecewise constant hazard estimation with the fused lasso. Preprint, Ulm University."
worsley1988:
  cite: Worsley 1988
  text: "Worsley KJ (1988). Exact percentage points of the likelihood-ratio test for a change-point hazard-rate model. *Biometrics* 44:259–263."
