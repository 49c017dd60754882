import { type Server, startServer } from "./server.js";

// With no [HTTPServer] section there is no HTTP port.
const configuration = (port: number) => `
[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log

[Parameters]
ServerPort = 127.0.0.1:${port}
DisableUnixSocket = 1
MaxClientConnections = 100
NumberOfBuffers = 10000
CheckpointInterval = 0
`;

/** The login is Virtuoso's own default, dba with the password dba. */
export function startVirtuoso(): Promise<Server> {
  return startServer({
    files: ({ port }) => ({ "virtuoso.ini": configuration(port) }),
    command: () => ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"],
    ready: "Server online at",
    killSignal: "SIGKILL",
    address: ({ port }) => `127.0.0.1:${port}`,
  });
}
