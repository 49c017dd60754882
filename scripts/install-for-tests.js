// Installs what it can. The tests' global set-up reports whatever is still missing.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { installModules, isLinked, npm } from "./install-modules.js";
import { condaFolder, findProgram, isAvailable, isCompiled, requirements } from "./requirements.js";
import { root } from "./root.js";
import { run } from "./run.js";

/** Debian starts a server as a system service when it is installed, unless this script refuses. */
function withoutStartingServices(install) {
  const policy = "/usr/sbin/policy-rc.d";
  if (fs.existsSync(policy)) return install();
  // With a listener, Ctrl-C stops apt-get alone and the file is still removed.
  const survive = () => process.exit(130);
  process.once("SIGINT", survive);
  fs.writeFileSync(policy, "#!/bin/sh\nexit 101\n", { mode: 0o755 });
  try {
    return install();
  } finally {
    fs.rmSync(policy);
    process.off("SIGINT", survive);
  }
}

function installSystemPackages() {
  const missing = Object.values(requirements).filter(({ installed }) => !installed());
  const packages = [...new Set(missing.flatMap(({ apt = [] }) => apt))];
  if (packages.length === 0 || process.getuid?.() !== 0 || !findProgram("apt-get")) return;

  console.log(`Installing ${packages.join(" ")}`);
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  const apt = (...args) => run("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=300", ...args], { env });
  apt("update");
  // One name that this release lacks would fail the whole installation.
  const known = packages.filter((name) => run("apt-cache", ["show", name], { stdio: "ignore" }) === 0);
  withoutStartingServices(() => apt("install", "-y", "--no-install-recommends", ...known));
}

function installCondaPrograms() {
  const micromamba = findProgram("micromamba");
  for (const [name, { conda }] of Object.entries(requirements)) {
    if (!micromamba || !conda || isAvailable(name)) continue;
    console.log(`Installing ${conda.spec} from conda-forge`);
    const folder = condaFolder(conda.program);
    // An install that was cut short leaves a folder that micromamba refuses.
    fs.rmSync(folder, { recursive: true, force: true });
    run(micromamba, [
      "create",
      "--yes",
      "--quiet",
      "--prefix",
      folder,
      "--channel",
      "conda-forge",
      conda.spec,
    ]);
  }
}

/** node-gyp downloads Node's headers unless it is told that they came with Node. */
function useLocalHeaders() {
  const prefix = path.resolve(process.execPath, "../..");
  if (fs.existsSync(path.join(prefix, "include/node/node.h"))) process.env.npm_config_nodedir ??= prefix;
}

function installDrivers() {
  const folder = path.join(root, "test/drivers");
  if (isLinked(folder) || installModules(folder) !== 0) return;
  useLocalHeaders();
  process.env.JOBS ??= String(os.availableParallelism());
  // One at a time, so that a driver that cannot compile does not take the other with it.
  for (const { driver, installed } of Object.values(requirements)) {
    if (!driver || isCompiled(driver) || !installed()) continue;
    console.log(`Compiling ${driver}; this is done once and can take a few minutes`);
    npm(["rebuild", driver], folder);
  }
}

if (installModules(root) !== 0) process.exit(1);
installSystemPackages();
installCondaPrograms();
installDrivers();
