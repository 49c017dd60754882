import { condaProgram } from "../../../scripts/requirements.js";
import { password, type Place, type Server, startServer } from "./server.js";

const account = "root@'127.0.0.1'";

function command({ directory }: Place, ...options: string[]): [string, ...string[]] {
  return [
    condaProgram("mysqld"),
    "--no-defaults",
    `--datadir=${directory}/data`,
    `--tmpdir=${directory}`,
    "--innodb-redo-log-capacity=16M",
    ...(process.getuid?.() === 0 ? ["--user=root"] : []),
    ...options,
  ];
}

export function startMysql8(): Promise<Server> {
  return startServer({
    files: () => ({
      "init.sql": `CREATE USER IF NOT EXISTS ${account} IDENTIFIED BY '${password}';
        GRANT ALL ON *.* TO ${account} WITH GRANT OPTION;\n`,
    }),
    initialize: (place) => command(place, "--initialize-insecure"),
    command: (place) =>
      command(
        place,
        "--bind-address=127.0.0.1",
        `--port=${place.port}`,
        `--socket=${place.directory}/socket`,
        `--init-file=${place.directory}/init.sql`,
        // The X plugin would listen on every interface.
        "--mysqlx=OFF",
        "--skip-name-resolve",
        "--skip-log-bin",
        "--character-set-server=utf8mb4",
        "--max-connections=300",
        "--innodb-flush-log-at-trx-commit=2",
      ),
    ready: "ready for connections",
    killSignal: "SIGKILL",
    // Without TLS, a first login encrypts the password with the server's key.
    address: ({ port }) => `mysql://root:${password}@127.0.0.1:${port}/mysql?allowPublicKeyRetrieval=true`,
  });
}
