title: Checking draws that were made elsewhere

data: ../../data/sim_mcmc_draws.csv

sections:
  - text: |
      Draws from Stan, JAGS or SAS can be checked from a file with a column for each parameter. These four chains are simulated, and
      both parameters have mixed. The {{ draws.fit.n }} independent draws are worth about as many, {{ draws.diagnostics["iid"].essBulk }}. Cauchy
      draws have no mean, but their ranks can still be judged: R-hat is {{ draws.diagnostics["cauchy"].rhat }}.

  - id: draws
    method: mcmc-diagnostics
    chain: chain
    parameters: [iid, cauchy]
