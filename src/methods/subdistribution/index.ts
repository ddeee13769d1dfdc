export const subdistribution = {
  "subdistribution-transformation": () => import("./transformation/transformation.js"),
  "fine-gray-bands": () => import("./bands/bands.js"),
  "parametric-incidence": () => import("./parametric/parametric.js"),
};
