fineYanKosorok2004:
  cite: Fine, Yan and Kosorok 2004
  text: "Fine JP, Yan J, Kosorok MR (2004). Temporal process regression. *Biometrika* 91:683–703."
huangChen2003:
  cite: Huang and Chen 2003
  text: "Huang Y, Chen YQ (2003). Marginal regression of gaps between recurrent events. *Lifetime Data Analysis* 9:293–303."
linWeiYangYing2000:
  cite: Lin et al. 2000
  text: "Lin DY, Wei LJ, Yang I, Ying Z (2000). Semiparametric regression for the mean and rate functions of recurrent events. *Journal of the Royal Statistical Society B* 62:711–730."
pengHuang2007:
  cite: Peng and Huang 2007
  text: "Peng L, Huang Y (2007). Survival analysis with temporal covariate effects. *Biometrika* 94:719–733."
soh2019:
  cite: Soh 2019
  text: "Soh JE (2019). *Nonparametric regression for assessing time-varying effects in survival analysis*. PhD thesis, Emory University."
wangChang1999:
  cite: Wang and Chang 1999
  text: "Wang M-C, Chang S-H (1999). Nonparametric estimation of a recurrent survival function. *Journal of the American Statistical Association* 94:146–153."
