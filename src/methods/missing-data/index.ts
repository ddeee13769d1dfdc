export const missingData = {
  "additive-hazards": () => import("./additive/additive-hazards.js"),
  "transformation-model": () => import("./transformation/transformation-model.js"),
  "missing-strata-log-rank": () => import("./strata/missing-strata-log-rank.js"),
};
