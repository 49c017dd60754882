import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { root } from "../../scripts/root.js";

export const cli = path.join(root, "bin/sqlwright.js");

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Loading extra certificates slows every start of Node alike, which would blur the ratios. */
export const plainEnvironment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const reportPeak = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

/** The time and peak memory of a whole Node process, which must succeed. */
export function measureProcess(args, cwd, env = {}) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", reportPeak, ...args], {
    cwd,
    env: { ...plainEnvironment, ...env },
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${args.join(" ")} failed:\n${(stdout + stderr).slice(0, 2000)}`);
  return { seconds, megabytes: Number(/peak (\d+)\n$/.exec(stderr)?.[1]) / 1024 };
}

export function writeFiles(folder, files) {
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), text);
  }
  return folder;
}

export async function inTemporaryFolder(work) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-bench-"));
  try {
    return await work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
