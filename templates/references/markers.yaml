jang2019:
  cite: Jang 2019
  text: "Jang JH (2019). *Statistical Methods for Evaluating Continuous and Functional Diagnostic Markers*. PhD thesis, Emory University."
liu2009:
  cite: Liu et al. 2009
  text: "Liu H, Tang Y, Zhang HH (2009). A new chi-square approximation to the distribution of non-negative definite quadratic forms in non-central normal variables. *Computational Statistics & Data Analysis* 53:853–856."
gasser1984:
  cite: Gasser and Müller 1984
  text: "Gasser T, Müller H-G (1984). Estimating regression functions and their derivatives by the kernel method. *Scandinavian Journal of Statistics* 11:171–185."
gasser1991:
  cite: Gasser et al. 1991
  text: "Gasser T, Kneip A, Köhler W (1991). A flexible and fast method for automatic smoothing. *Journal of the American Statistical Association* 86:643–652."
peng2011:
  cite: Peng et al. 2011
  text: "Peng L, Li R, Guo Y, Manatunga A (2011). A framework for assessing broad sense agreement between ordinal and continuous measurements. *Journal of the American Statistical Association* 106:1592–1601."
dodd2003:
  cite: Dodd and Pepe 2003
  text: "Dodd LE, Pepe MS (2003). Semiparametric regression for the area under the receiver operating characteristic curve. *Journal of the American Statistical Association* 98:409–417."
happ2018:
  cite: Happ and Greven 2018
  text: "Happ C, Greven S (2018). Multivariate functional principal component analysis for data observed on different (dimensional) domains. *Journal of the American Statistical Association* 113:649–659."
delaigle2012:
  cite: Delaigle and Hall 2012
  text: "Delaigle A, Hall P (2012). Methodology and theory for partial least squares applied to functional data. *Annals of Statistics* 40:322–352."
su1993:
  cite: Su and Liu 1993
  text: "Su JQ, Liu JS (1993). Linear combinations of multiple diagnostic markers. *Journal of the American Statistical Association* 88:1350–1355."
