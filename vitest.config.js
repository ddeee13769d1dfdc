import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const SLOW = /(fixtures|invariance|build|docs|geweke|commands|review|threads)\.test\.js$/;

/** Vitest takes the largest files first, but our slowest are short, and one begun last would leave a core idle. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

export default defineConfig({
  test: {
    chaiConfig: { truncateThreshold: 400 },
    include: ["test/**/*.test.js"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    sequence: { sequencer: SlowFirst },
    maxWorkers: "100%",
    // Test files share a process, so the library and its dependencies load once.
    isolate: false,
    // The compiled product runs as Node runs it, worker threads included.
    server: { deps: { external: [/\/dist\//] } },
  },
});
