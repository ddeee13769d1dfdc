bellach2019:
  cite: Bellach et al. 2019
  text: "Bellach A, Kosorok MR, Rüschendorf L, Fine JP (2019). Weighted NPMLE for the subdistribution of a competing risk. *Journal of the American Statistical Association* 114:259–270."
dietrich2023:
  cite: Dietrich et al. 2023
  text: "Dietrich MT, Dobler D, de Gunst MCM (2023). Inference via wild bootstrap and multiple imputation under Fine-Gray models with incomplete data. Preprint."
haile2008:
  cite: Haile 2008
  text: "Haile SR (2008). *Inference on competing risks in breast cancer data*. PhD thesis, University of Pittsburgh."
jeong2006:
  cite: Jeong and Fine 2006
  text: "Jeong JH, Fine J (2006). Direct parametric inference for the cumulative incidence function. *Journal of the Royal Statistical Society, Series C* 55:187–200."
ruan2008:
  cite: Ruan and Gray 2008
  text: "Ruan PK, Gray RJ (2008). Analyses of cumulative incidence functions via non-parametric multiple imputation. *Statistics in Medicine* 27:5709–5724."
tsiatis1975:
  cite: Tsiatis 1975
  text: "Tsiatis A (1975). A nonidentifiability aspect of the problem of competing risks. *Proceedings of the National Academy of Sciences* 72:20–22."
