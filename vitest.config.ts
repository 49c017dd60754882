import os from "node:os";
import { defineConfig } from "vitest/config";
import { isAvailable } from "./scripts/requirements.js";
import { noSkipsReporter } from "./test/support/no-skips-reporter.js";

const common = {
  // Limits against hangs, not measures of speed: a small machine runs several databases at once.
  testTimeout: 180_000,
  hookTimeout: 300_000,
  // Generated code is loaded by Node itself, as it is in a user's project.
  server: { deps: { external: [/\/\.compiled\//] } },
};

const onMysql8 = {
  name: "mysql-8",
  env: { SQLWRIGHT_TEST_ON_MYSQL_8: "true" },
  include: [
    "test/{engines,runtime}/mysql/*.test.ts",
    "test/engines/routines/mysql.test.ts",
    "test/analysis/{function-facts,hard-cases,observed-nulls,random-queries}.test.ts",
    "test/behaviour/*.test.ts",
    "test/faults/properties.test.ts",
  ],
};

const projects = [
  { name: "all", include: ["test/**/*.test.ts"] },
  ...(isAvailable("mysql-8") ? [onMysql8] : []),
];

export default defineConfig({
  test: {
    projects: projects.map((project) => ({ test: { ...common, ...project } })),
    globalSetup: "test/support/global-setup.ts",
    ...(process.env.CI === "true" && { reporters: ["default", noSkipsReporter] }),
    // Most tests wait on a server or a child process, so even two cores can keep two files going.
    maxWorkers: Math.max(2, Math.min(os.availableParallelism() - 1, 6)),
    teardownTimeout: 60_000,
  },
});
