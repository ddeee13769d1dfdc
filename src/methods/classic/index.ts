export const classic = {
  logistic: () => import("./logistic.js"),
};
