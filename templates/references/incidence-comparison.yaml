lin1997incidence:
  cite: Lin 1997
  text: "Lin DY (1997). Non-parametric inference for cumulative incidence functions in competing risks studies. *Statistics in Medicine* 16:901–910."
mack2026:
  cite: Mack et al. 2026
  text: "Mack S, Ditzhaus M, Munko M, Pauly M (2026). Inference for competing risks based on area between curves statistics. Preprint."
pepe1991:
  cite: Pepe 1991
  text: "Pepe MS (1991). Inference for events with dependent risks in multiple endpoint studies. *Journal of the American Statistical Association* 86:770–778."
