import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    chaiConfig: { truncateThreshold: 400 },
    include: ["test/**/*.test.js"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: "100%",
    // Test files share a process, so the library and its dependencies load once.
    isolate: false,
    // The compiled product runs as Node runs it, worker threads included.
    server: { deps: { external: [/\/dist\//] } },
  },
});
