import type { Progress } from "../pipeline/run/schedule.js";

interface Output {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
/** The first repeats are slow, as threads start and code compiles, so they say little about the time left. */
const LEAST_SHARE = 0.02;

/** Shows work that takes over a second: a bar on a terminal, and elsewhere a plain line for each quarter of a step. */
export class ProgressDisplay {
  readonly #output: Output;
  readonly #now: () => number;
  readonly #opened: number;
  /** The step, or its current stage: an analysis that resamples twice starts from 0 twice. */
  #step = { label: "", start: 0, share: 0, quarter: -1 };
  #drawn = -Infinity;
  #visible = false;

  constructor(output: Output, now = () => performance.now()) {
    this.#output = output;
    this.#now = now;
    this.#opened = now();
  }

  show({ label, share }: Progress): void {
    const now = this.#now();
    if (label !== this.#step.label || share < this.#step.share) this.#step = { label, start: now, share, quarter: -1 };
    const step = this.#step;
    step.share = share;
    const { isTTY, columns } = this.#output;
    const since = isTTY ? this.#opened : step.start;
    if (share >= 1 || now - since < QUIET_MS || now - this.#drawn < (isTTY ? REDRAW_MS : QUIET_MS)) return;
    const left = share >= LEAST_SHARE ? `, ${duration(((now - step.start) * (1 - share)) / share)} left` : "";
    const status = `${Math.floor(100 * share)}%${left}`;
    if (isTTY) {
      const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      this.#output.write(`\r${`${bar} ${status}  ${label}`.slice(0, (columns || 80) - 1)}\x1b[K`);
      this.#visible = true;
    } else if (Math.floor(4 * share) > step.quarter) {
      step.quarter = Math.floor(4 * share);
      this.#output.write(`${label}: ${status}\n`);
    } else return;
    this.#drawn = now;
  }

  /** Takes the bar away, before anything else is printed. */
  clear(): void {
    if (this.#visible) this.#output.write("\r\x1b[K");
    this.#visible = false;
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
