export const inducedCensoring = {
  "lifetime-cost": () => import("./lifetime-cost.js"),
  "successive-durations": () => import("./successive-durations.js"),
  "restricted-cost": () => import("./restricted-cost.js"),
};
