import { password, type Server, startServer } from "./server.js";

const settings = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "max_connections=300",
  "fsync=off",
  "lc_messages=C",
];

export function startPostgres(): Promise<Server> {
  const locale = process.platform === "linux" ? "C.UTF-8" : "C";
  return startServer({
    account: "postgres",
    files: () => ({ password }),
    initialize: () => [
      "initdb",
      "--pgdata=data",
      "--username=postgres",
      "--pwfile=password",
      "--auth=scram-sha-256",
      "--encoding=UTF8",
      `--locale=${locale}`,
      "--no-sync",
    ],
    command: ({ port }) => [
      "postgres",
      "-D",
      "data",
      "-p",
      String(port),
      ...settings.map((text) => `--${text}`),
    ],
    ready: "ready to accept connections",
    killSignal: "SIGQUIT",
    address: ({ port }) => `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
  });
}
