import { type Server, startServer } from "./server.js";

/** Pools the database at `postgresUrl`, by transaction unless `settings` say otherwise. */
export function startPgBouncer(
  postgresUrl: string,
  settings: Record<string, string | number> = {},
): Promise<Server> {
  const target = new URL(postgresUrl);
  const login = [target.username, target.password].map((part) => `"${decodeURIComponent(part)}"`);

  function configuration(port: number): string {
    const all = {
      listen_addr: "127.0.0.1",
      listen_port: port,
      unix_socket_dir: "",
      auth_type: "scram-sha-256",
      auth_file: "users.txt",
      pool_mode: "transaction",
      ...settings,
    };
    const lines = Object.entries(all).map(([key, value]) => `${key} = ${value}`);
    const database = `* = host=${target.hostname} port=${target.port || 5432}`;
    return ["[databases]", database, "[pgbouncer]", ...lines, ""].join("\n");
  }

  return startServer({
    account: "postgres",
    files: ({ port }) => ({ "pgbouncer.ini": configuration(port), "users.txt": `${login.join(" ")}\n` }),
    command: () => ["pgbouncer", "pgbouncer.ini"],
    ready: "process up",
    killSignal: "SIGKILL",
    address: ({ port }) => Object.assign(new URL(target), { host: `127.0.0.1:${port}` }).href,
  });
}
