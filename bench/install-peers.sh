#!/bin/sh
# Installs the benchmarks' R peers on Debian or Ubuntu; run it as root. riskset itself never needs them.
set -eu

apt-get update
apt-get install --yes --no-install-recommends r-base-dev pandoc jags \
  r-cran-cmprsk r-cran-data.table r-cran-ggplot2 r-cran-glmnet r-cran-mclust r-cran-mets r-cran-mitools r-cran-pec r-cran-posterior \
  r-cran-proc r-cran-prodlim r-cran-riskregression r-cran-rjags r-cran-rmarkdown r-cran-strucchange r-cran-survival r-cran-timereg

# One that does not build on this version of R is skipped by name when the benchmarks run.
Rscript -e 'install.packages(setdiff(c("compareC", "ComparisonCR", "fastcmprsk", "flsa", "kmi", "lcmm", "lokern", "muhaz", "timeROC"), rownames(installed.packages())))'
