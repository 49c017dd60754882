import path from "node:path";
import { pathToFileURL } from "node:url";
import { requirements } from "../../scripts/requirements.js";
import { root } from "../../scripts/root.js";

const starters = { postgres: "postgres", mysql: "mariadb", virtuoso: "virtuoso" };

/** Starts the tests' throwaway servers, but for those that the environment names. Gives a function that stops them. */
export async function startServers() {
  // Node 20 cannot run TypeScript. The copies lie as deep as the originals, so their imports hold.
  const outdir = path.join(root, ".cache/bench/servers");
  const { build } = await import("esbuild");
  await build({ absWorkingDir: root, entryPoints: ["test/support/servers/*.ts"], outdir });
  const servers = [];
  for (const [name, file] of Object.entries(starters)) {
    const { variable } = requirements[name];
    if (process.env[variable]) continue;
    const [start] = Object.values(await import(pathToFileURL(path.join(outdir, `${file}.js`))));
    servers.push(await start());
    process.env[variable] = servers.at(-1).url;
  }
  return () => Promise.all(servers.map((server) => server.stop()));
}
