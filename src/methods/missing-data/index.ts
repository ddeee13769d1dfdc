export const missingData = {
  "additive-hazards": () => import("./additive-hazards.js"),
  "transformation-model": () => import("./transformation-model.js"),
  "missing-strata-log-rank": () => import("./missing-strata-log-rank.js"),
};
