import { host } from "../core/host.js";
import type { Core, CoreConfig } from "./mysql2.js";
import { Wire } from "./protocol/wire.js";
import { readSettings, type Settings } from "./settings.js";

const patienceMs = 3000;

type Connect = new (options: { config: CoreConfig }) => Core;

/** Never from the pool, which may have none to spare. */
function connectBeside(core: Core): Core {
  const { config } = core;
  if (config.stream !== undefined && typeof config.stream !== "function") {
    throw new Error("a connection over a given stream cannot be opened twice");
  }
  const own: unknown = core.constructor;
  const Connection = (core.release === undefined ? own : Object.getPrototypeOf(own)) as Connect;
  const copy = Object.create(
    Object.getPrototypeOf(config) as object,
    Object.getOwnPropertyDescriptors(config),
  ) as CoreConfig;
  return new Connection({ config: copy });
}

/** Lends `work` a second connection to the same server as `core`. */
export async function withSideConnection(
  core: Core,
  { server }: Settings,
  work: (side: Wire) => Promise<void>,
): Promise<void> {
  const side = connectBeside(core);
  // A failure reaches the request that is waiting.
  side.on("error", () => undefined);
  const wire = new Wire(side);
  const timer = host.setTimeout(() => {
    side.stream.destroy();
  }, patienceMs);
  try {
    // On another server, the connection's number would be a stranger's.
    if ((await readSettings(wire)).server !== server) throw new Error("the address leads to several servers");
    host.clearTimeout(timer);
    await work(wire);
    side.end();
  } catch (error) {
    side.stream.destroy();
    throw error;
  } finally {
    host.clearTimeout(timer);
  }
}
