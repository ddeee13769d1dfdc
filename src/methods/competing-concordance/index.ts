export const competingConcordance = {
  vus: () => import("./vus.js"),
  "vus-screening": () => import("./vus-screening.js"),
  "competing-concordance": () => import("./competing-concordance.js"),
};
