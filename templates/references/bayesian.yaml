arjas1997:
  cite: Arjas and Gasbarra 1997
  text: "Arjas E, Gasbarra D (1997). On prequential model assessment in life history analysis. *Biometrika* 84:505–522."
gasbarra2000:
  cite: Gasbarra and Karia 2000
  text: "Gasbarra D, Karia SR (2000). Analysis of competing risks by using Bayesian smoothing. *Scandinavian Journal of Statistics* 27:605–617."
gelfand1994:
  cite: Gelfand and Mallick 1994
  text: "Gelfand AE, Mallick BK (1994). Bayesian analysis of semiparametric proportional hazards models. Technical Report 479, Department of Statistics, Stanford University."
kalbfleisch1978:
  cite: Kalbfleisch 1978
  text: "Kalbfleisch JD (1978). Non-parametric Bayesian analysis of survival time data. *Journal of the Royal Statistical Society B* 40:214–221."
symons1985:
  cite: Symons 1985
  text: "Symons MJ (1985). Bayesian inference for survival data with nonparametric hazards and vague priors. Institute of Statistics Mimeo Series 1491, University of North Carolina."
vehtari2021:
  cite: Vehtari et al. 2021
  text: "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. *Bayesian Analysis* 16:667–718."
