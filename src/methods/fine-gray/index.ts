export const fineGray = {
  "fine-gray": () => import("./fine-gray.js"),
};
