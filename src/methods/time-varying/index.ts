export const timeVarying = {
  "varying-frequency": () => import("./varying-frequency.js"),
  "varying-gap": () => import("./varying-gap.js"),
  "varying-survival": () => import("./varying-survival.js"),
};
