import os from "node:os";
import { defineConfig } from "vitest/config";
import { noSkipsReporter } from "./test/support/no-skips-reporter.js";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    ...(process.env.CI === "true" && { reporters: ["default", noSkipsReporter] }),
    // Most tests wait on a server or a child process, so even two cores can keep two files going.
    maxWorkers: Math.max(2, Math.min(os.availableParallelism() - 1, 6)),
    // Limits against hangs, not measures of speed: a small machine runs several databases at once.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    teardownTimeout: 60_000,
    // Generated code is loaded by Node itself, as it is in a user's project.
    server: { deps: { external: [/\/\.compiled\//] } },
  },
});
