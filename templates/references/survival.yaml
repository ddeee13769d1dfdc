aalen1978:
  cite: Aalen 1978
  text: "Aalen O (1978). Nonparametric estimation of partial transition probabilities in multiple decrement models. *Annals of Statistics* 6:534–545."
aalenJohansen1978:
  cite: Aalen and Johansen 1978
  text: "Aalen OO, Johansen S (1978). An empirical transition matrix for non-homogeneous Markov chains based on censored observations. *Scandinavian Journal of Statistics* 5:141–150."
breslow1974:
  cite: Breslow 1974
  text: "Breslow N (1974). Covariance analysis of censored survival data. *Biometrics* 30:89–99."
brookmeyer1982:
  cite: Brookmeyer and Crowley 1982
  text: "Brookmeyer R, Crowley J (1982). A confidence interval for the median survival time. *Biometrics* 38:29–41."
cox1972:
  cite: Cox 1972
  text: "Cox DR (1972). Regression models and life-tables. *Journal of the Royal Statistical Society B* 34:187–220."
efron1977:
  cite: Efron 1977
  text: "Efron B (1977). The efficiency of Cox's likelihood function for censored data. *Journal of the American Statistical Association* 72:557–565."
fleming1991:
  cite: Fleming and Harrington 1991
  text: "Fleming TR, Harrington DP (1991). *Counting Processes and Survival Analysis*. New York: Wiley."
grambsch1994:
  cite: Grambsch and Therneau 1994
  text: "Grambsch PM, Therneau TM (1994). Proportional hazards tests and diagnostics based on weighted residuals. *Biometrika* 81:515–526."
gray1988:
  cite: Gray 1988
  text: "Gray RJ (1988). A class of *K*-sample tests for comparing the cumulative incidence of a competing risk. *Annals of Statistics* 16:1141–1154."
hyndman1996:
  cite: Hyndman and Fan 1996
  text: "Hyndman RJ, Fan Y (1996). Sample quantiles in statistical packages. *The American Statistician* 50:361–365."
kaplan1958:
  cite: Kaplan and Meier 1958
  text: "Kaplan EL, Meier P (1958). Nonparametric estimation from incomplete observations. *Journal of the American Statistical Association* 53:457–481."
linWei1989:
  cite: Lin and Wei 1989
  text: "Lin DY, Wei LJ (1989). The robust inference for the Cox proportional hazards model. *Journal of the American Statistical Association* 84:1074–1078."
mantel1966:
  cite: Mantel 1966
  text: "Mantel N (1966). Evaluation of survival data and two new rank order statistics arising in its consideration. *Cancer Chemotherapy Reports* 50:163–170."
morris2019:
  cite: Morris et al. 2019
  text: "Morris TP, Jarvis CI, Cragg W, Phillips PPJ, Choodari-Oskooei B, Sydes MR (2019). Proposals on Kaplan–Meier plots in medical research and a survey of stakeholder views: KMunicate. *BMJ Open* 9:e030215."
schemper1996:
  cite: Schemper and Smith 1996
  text: "Schemper M, Smith TL (1996). A note on quantifying follow-up in studies of failure time. *Controlled Clinical Trials* 17:343–346."
senn1994:
  cite: Senn 1994
  text: "Senn S (1994). Testing for baseline balance in clinical trials. *Statistics in Medicine* 13:1715–1726."
