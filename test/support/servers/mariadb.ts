import { password, type Place, type Server, startServer } from "./server.js";

function commonOptions({ directory }: Place): string[] {
  return [
    "--no-defaults",
    `--datadir=${directory}/data`,
    // Servers that share a temporary folder delete each other's temporary tables when they start.
    `--tmpdir=${directory}`,
    "--innodb-log-file-size=16M",
    ...(process.getuid?.() === 0 ? ["--user=root"] : []),
  ];
}

export function startMariadb(): Promise<Server> {
  return startServer({
    files: () => ({ "init.sql": `ALTER USER root@'127.0.0.1' IDENTIFIED BY '${password}';\n` }),
    initialize: (place) => [
      "mariadb-install-db",
      ...commonOptions(place),
      "--auth-root-authentication-method=normal",
      "--skip-name-resolve",
      "--skip-test-db",
    ],
    command: (place) => [
      "mariadbd",
      ...commonOptions(place),
      "--bind-address=127.0.0.1",
      `--port=${place.port}`,
      `--socket=${place.directory}/socket`,
      `--init-file=${place.directory}/init.sql`,
      "--skip-name-resolve",
      "--character-set-server=utf8mb4",
      "--max-connections=300",
      "--max-allowed-packet=64M",
      "--innodb-flush-log-at-trx-commit=2",
    ],
    ready: "ready for connections",
    killSignal: "SIGKILL",
    address: ({ port }) => `mysql://root:${password}@127.0.0.1:${port}/mysql`,
  });
}
