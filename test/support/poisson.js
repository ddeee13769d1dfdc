/** R code for the benchmarks' peers: the law of a count on 0, 1, … once a Poisson count is added, cut to its length. */
export const ADD_POISSON = `
  addPoisson <- function(law, mean) {
    n <- length(law); size <- nextn(2 * n); spectrum <- function(x) fft(c(x, numeric(size - n)))
    Re(fft(spectrum(law) * spectrum(dpois(0:(n - 1), mean)), inverse = TRUE))[1:n] / size
  }`;
