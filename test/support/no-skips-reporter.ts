import type { Reporter, TestModule } from "vitest/node";

/** Fails the run if any test was skipped. */
export const noSkipsReporter: Reporter = {
  onTestRunEnd(modules: readonly TestModule[]) {
    const passing = modules.filter((module) => module.state() !== "failed");
    const skipped = passing.flatMap((module) => [...module.children.allTests("skipped")]);
    if (skipped.length === 0) return;
    const names = skipped.map((test) => `  ${test.module.relativeModuleId} > ${test.fullName}`);
    console.error(["With CI=true a skipped test is a failure:", ...names].join("\n"));
    process.exitCode = 1;
  },
};
