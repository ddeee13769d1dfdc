// Simulated charts and reports for the tests of drawing and printing.

export const HOSTILE = `<script>alert(1)</script><img src=x onerror="alert(1)"> *a* | $x$ & [b](c) \`d\``;
export const LONG = "Levamisole plus fluorouracil after complete resection, with weekly maintenance for one year";

export const sequence = (length, value) => Array.from({ length }, (_, k) => value(k));
/** Evenly spread values in (0, 1) that look random. */
export const scatter = (k) => (((k + 1) * (k + 7) * 7919) % 10007) / 10007 + 1e-5;

export function survival({ groups = ["Observation", "Levamisole", "Levamisole + 5-FU"], size = 315, steps = 40 } = {}) {
  const ticks = [0, 1, 2, 3, 4, 5, 6, 7, 8];
  const layers = groups.flatMap((_, series) => {
    const x = sequence(steps + 1, (k) => (k === 0 ? 0 : (8 * (k - scatter(k + series))) / steps));
    const y = x.map((time) => Math.exp((-0.2 * time) / (1 + series / 2)));
    const limit = (sign) => y.map((value, k) => value + sign * 0.02 * Math.sqrt(x[k]));
    const censored = (_, k) => k > steps / 2 && k % 3 === 0;
    return [
      { mark: "band", x, lower: limit(-1), upper: limit(1), step: true, series },
      { mark: "line", x, y, step: true, series },
      { mark: "points", x: x.filter(censored), y: y.filter(censored), symbol: "tick", series },
    ];
  });
  const counts = (series) => ticks.map((time) => Math.round(size * Math.exp((-0.4 * time) / (1 + series / 4))));
  const rows = groups.map((label, series) => ({ label, series, counts: counts(series) }));
  const panel = {
    remark: "Log-rank p = 0.003",
    x: { label: "Time since randomisation (years)", domain: [0, 8], ticks },
    y: { label: "Overall survival (%)", domain: [0, 1], percent: true },
    layers,
    riskTable: { parts: [{ title: "Number at risk", rows }] },
  };
  return { type: "panels", legend: groups, panels: [panel] };
}

export const crowded = () => survival({ groups: sequence(8, (k) => `${k + 1}: ${LONG}`), size: 987654 });

export function forest(extraRows = 0) {
  const row = (label, estimate, lower, upper, role) => {
    const cells = lower === null ? ["Reference", ""] : [`${estimate} (${lower} to ${upper})`, "0.012"];
    return { label, role, estimates: [{ estimate, lower, upper, cells }] };
  };
  const rows = [
    { label: "Treatment", role: "heading", estimates: [] },
    row("Observation", 1, null, null, "item"),
    row(LONG, 0.69, 0.55, 0.87, "item"),
    row("Age (per 10 years)", 1.12, 1.01, 1.24),
    row("Nodes ≥ 4", 2.54, 2.11, 3.07),
    row("Perforation", 1.5, 0.001, 2250),
    ...sequence(extraRows, (k) => row(`Centre ${k + 1}`, 1.25, 0.75, 2.08)),
  ];
  const axis = { label: "Hazard ratio (95% CI)", scale: "log" };
  return { type: "forest", axis, reference: 1, columns: ["Hazard ratio (95% CI)", "p"], rows };
}

export function residuals(panels = 4, points = 80) {
  const x = sequence(points, (k) => (3000 * k) / points);
  const panel = (index) => ({
    title: index === 1 ? LONG : `Covariate ${index + 1}`,
    remark: "p = 0.41",
    x: { label: "Time (days)" },
    y: { label: "Scaled Schoenfeld residual" },
    layers: [
      { mark: "points", x, y: x.map((_, k) => (scatter(k + index) - 0.5) * 10 ** (index % 3)), faint: true },
      { mark: "rule", axis: "y", at: 0 },
      { mark: "line", x: [0, 1000, 3000], y: [0.1, -0.1, 0.2], series: 0 },
    ],
  });
  return { type: "panels", panels: sequence(panels, panel) };
}

export function roc() {
  const x = sequence(21, (k) => (k / 20) ** 2);
  const layers = [
    { mark: "line", x: [0, 1], y: [0, 1], faint: true, dash: "dashed" },
    ...[0.25, 0.5].map((power, series) => ({ mark: "line", x, y: x.map((value) => value ** power), series })),
    { mark: "points", x: [0.25], y: [0.25 ** 0.25], symbol: "ring", series: 0 },
    { mark: "labels", x: [0.25], y: [0.25 ** 0.25], text: ["≥ 4.5"], series: 0 },
  ];
  const panel = { shape: "square", x: { label: "1 − specificity" }, y: { label: "Sensitivity" }, layers };
  return { type: "panels", legend: ["Bilirubin (AUC 0.80)", "Albumin (AUC 0.67)"], panels: [panel] };
}

export function assorted() {
  const x = [0, 1, 2, 3, 4];
  const [none, first, both] = [0, 0.08, 0.2].map((rate) => x.map((time) => rate * time));
  const axes = { x: { label: "Time (years)" }, y: { label: "Probability" } };
  const stacked = [
    { mark: "band", x, lower: none, upper: first, step: true, solid: true, series: 0 },
    { mark: "band", x, lower: first, upper: both, step: true, solid: true, series: 1 },
    { mark: "region", from: 4, to: 6, label: "Beyond follow-up" },
  ];
  const histogram = { mark: "rectangles", x1: x, x2: x.map((k) => k + 1), y1: none, y2: [2, 9, 14, 6, 1], series: 0 };
  const means = [
    { mark: "intervals", x: [1, 2, 3], lower: [0.5, 1, 4], upper: [2, 9, 300], series: 2 },
    { mark: "points", x: [1, 2, 3], y: [1, 3, 20], series: 2 },
  ];
  const trace = { mark: "line", x: sequence(100, (k) => k), y: sequence(100, scatter), faint: true, series: 0 };
  const panels = [
    { title: "Stacked", ...axes, legend: ["Relapse", "Death in remission"], layers: stacked },
    { title: "Histogram", x: { label: "Λ₀(t)" }, y: { label: "Draws" }, layers: [histogram] },
    {
      title: "Categories",
      x: { label: "Stage", ticks: [1, 2, 3], tickLabels: ["Local", "Regional lymph nodes", "Distant"] },
      y: { label: "Ratio", scale: "log", domain: [0.2, 100] },
      layers: means,
    },
    { title: "Trace", shape: "flat", x: { label: "Iteration" }, y: { label: "β" }, layers: [trace] },
  ];
  return { type: "panels", panels };
}

export const figure = (name, chart, caption = `The ${name} figure.`) => ({
  kind: "figure",
  name,
  caption,
  alt: `Describes ${name}.`,
  chart,
});
export const prose = (markdown) => ({ kind: "prose", markdown });
export const analysis = (id, blocks, title = `Analysis ${id}`) => ({ kind: "analysis", id, title, blocks });
export const report = (sections, rest) => ({ title: "A trial", sections, references: [], provenance: [], ...rest });

export function table(rowCount, columnCount, caption = "Estimates.") {
  const column = (k) => ({ label: `Arm ${k + 1}\nN = 315`, align: "right", span: k < 2 ? "Active" : undefined });
  const cells = (row) => sequence(columnCount, (k) => `${row}.${k + 10} (1.14 to 3.23)`);
  const row = (k) =>
    k % 6 === 0 ? { role: "heading", cells: [`Group ${k}`] } : { role: "item", cells: [`Row ${k}`, ...cells(k)] };
  return {
    kind: "table",
    caption,
    columns: [{ label: "Characteristic", align: "left" }, ...sequence(columnCount, column)],
    rows: sequence(rowCount, row),
    footnotes: ["CI, confidence interval; NE, not estimable."],
  };
}

const GENERAL = String.raw`**What is estimated.** The hazard ratio $e^{\beta}$, by maximising the partial likelihood

$$
L(\beta) = \prod_{i:\,\delta_i = 1} \frac{\exp(\beta^\top x_i)}{\sum_{j \in R(t_i)} \exp(\beta^\top x_j)}.
$$

**Assumptions.** Hazards are *proportional*, and censoring is independent of the event given the covariates.`;

/** A report with every kind of block, and with what is hard to lay out. */
export function fullReport() {
  const note = (general) => ({ kind: "note", title: "Cox regression", choices: ["Ties follow Efron."], general });
  const words = "Patients were followed until death or the end of the study, whichever came first. ".repeat(4);
  const sections = [
    prose(`## Objectives\n\n${words}Signs: χ² ≤ ≥ − ± × Λ₀ ∞ → Łódź. It cost $5 or $10.\n\n## Results`),
    analysis("baseline", [table(70, 3, "A long table."), table(4, 9, "A wide table.")], "Baseline"),
    analysis("km", [{ kind: "paragraph", text: words }, figure("curves", survival()), figure("crowded", crowded())]),
    analysis("cox", [
      { kind: "warning", text: "The fit did not converge." },
      table(5, 2),
      figure("forest", forest()),
      figure("residuals", residuals()),
      note({ markdown: GENERAL }),
    ]),
    analysis("more", [
      figure("roc", roc()),
      figure("assorted", assorted()),
      figure("centres", forest(60)),
      note({ see: "cox" }),
    ]),
    prose(`## Conclusions\n\n${words}\n\n$$${"a_1 + ".repeat(40)}z$$`),
  ];
  return report(sections, {
    title: "Adjuvant therapy for colon cancer: a simulated study report",
    references: [{ markdown: "Cox DR (1972). Regression models and life-tables. *J R Stat Soc B* 34, 187–220." }],
    provenance: [
      table(2, 1, "Data files."),
      { kind: "code", language: "yaml", text: "title: 'A \"trial\"'\nseed: 1\n" },
    ],
  });
}

/** A report with markup in every field of plain text, and raw HTML in its prose. */
export function hostileReport() {
  const text = HOSTILE;
  const axis = { label: text, ticks: [0], tickLabels: [text] };
  const layers = [
    { mark: "labels", x: [0], y: [0], text: [text] },
    { mark: "region", from: -1, to: 1, label: text },
  ];
  const riskTable = { parts: [{ title: text, rows: [{ label: text, counts: [1] }] }] };
  const panels = [{ title: text, remark: text, x: axis, y: axis, layers, riskTable }];
  const rows = [{ label: text, estimates: [{ estimate: 0, lower: -1, upper: 1, cells: [text] }] }];
  const columns = ["left", "right"].map((align) => ({ label: text, span: text, align }));
  const cells = [text, `${text}\ntwo`];
  const blocks = [
    { kind: "paragraph", text: `${text}\u0001\ud800` },
    { kind: "warning", text },
    { kind: "table", caption: text, columns, rows: [{ role: "heading", cells: [text] }, { cells }], footnotes: [text] },
    { ...figure("panels", { type: "panels", legend: [`${text}\u0001`], panels }, text), alt: text },
    figure("forest", { type: "forest", axis, columns: [text], rows }),
    { kind: "note", title: text, choices: [text], general: { see: "a" } },
  ];
  const raw = prose(`## <script>alert(1)</script>\n\n<img src=x onerror="alert(1)">\n\n![Picture](picture.png)`);
  return report([raw, analysis("a", blocks, text)], { title: `</title></style>{{body}}${text}` });
}
