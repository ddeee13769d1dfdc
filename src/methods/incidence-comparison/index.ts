export const incidenceComparison = {
  "incidence-comparison": () => import("./incidence-comparison.js"),
};
