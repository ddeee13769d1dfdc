fine1999:
  cite: Fine and Gray 1999
  text: "Fine JP, Gray RJ (1999). A proportional hazards model for the subdistribution of a competing risk. *Journal of the American Statistical Association* 94:496–509."
latouche2013:
  cite: Latouche et al. 2013
  text: "Latouche A, Allignol A, Beyersmann J, Labopin M, Fine JP (2013). A competing risks analysis should report results on all cause-specific hazards and cumulative incidence functions. *Journal of Clinical Epidemiology* 66:648–653."
