blanche2013:
  cite: Blanche et al. 2013
  text: "Blanche P, Dartigues J-F, Jacqmin-Gadda H (2013). Estimating and comparing time-dependent areas under receiver operating characteristic curves for censored event times with competing risks. *Statistics in Medicine* 32:5381–5397."
blanche2015:
  cite: Blanche et al. 2015
  text: "Blanche P, Proust-Lima C, Loubère L, Berr C, Dartigues J-F, Jacqmin-Gadda H (2015). Quantifying and comparing dynamic predictive accuracy of joint models for longitudinal marker and time-to-event in presence of censoring and competing risks. *Biometrics* 71:102–113."
delong1988:
  cite: DeLong et al. 1988
  text: "DeLong ER, DeLong DM, Clarke-Pearson DL (1988). Comparing the areas under two or more correlated receiver operating characteristic curves: a nonparametric approach. *Biometrics* 44:837–845."
demler2017:
  cite: Demler et al. 2017
  text: "Demler OV, Pencina MJ, Cook NR, D'Agostino RB (2017). Asymptotic distribution of ΔAUC, NRIs, and IDI based on theory of U-statistics. *Statistics in Medicine* 36:3334–3360."
harrell1982:
  cite: Harrell et al. 1982
  text: "Harrell FE, Califf RM, Pryor DB, Lee KL, Rosati RA (1982). Evaluating the yield of medical tests. *JAMA* 247:2543–2546."
kang2015:
  cite: Kang et al. 2015
  text: "Kang L, Chen W, Petrick NA, Gallas BD (2015). Comparing two correlated C indices with right-censored survival outcome: a one-shot nonparametric approach. *Statistics in Medicine* 34:685–703."
pencina2008:
  cite: Pencina et al. 2008
  text: "Pencina MJ, D'Agostino RB, D'Agostino RB Jr, Vasan RS (2008). Evaluating the added predictive ability of a new marker: from area under the ROC curve to reclassification and beyond. *Statistics in Medicine* 27:157–172."
proustLima2014:
  cite: Proust-Lima et al. 2014
  text: "Proust-Lima C, Séne M, Taylor JMG, Jacqmin-Gadda H (2014). Joint latent class models for longitudinal and time-to-event data: a review. *Statistical Methods in Medical Research* 23:74–90."
saha2010:
  cite: Saha and Heagerty 2010
  text: "Saha P, Heagerty PJ (2010). Time-dependent predictive accuracy in the presence of competing risks. *Biometrics* 66:999–1011."
uno2011:
  cite: Uno et al. 2011
  text: "Uno H, Cai T, Pencina MJ, D'Agostino RB, Wei LJ (2011). On the C-statistics for evaluating overall adequacy of risk prediction procedures with censored survival data. *Statistics in Medicine* 30:1105–1117."
