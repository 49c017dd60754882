import { SetupError } from "../../diagnostics/setup-error.js";
import { openServerWire } from "./server-wire.js";
import { startSession, type Session } from "./session.js";
import type { ErrorMessage, Request, Wire } from "./wire.js";

/** The statement is not quoted, since it may hold a secret. */
function setupFailed(index: number, { message, hint }: Pick<ErrorMessage, "message" | "hint">): SetupError {
  return new SetupError({
    code: "invalid-config",
    message: `statement ${index + 1} of \`setup\` failed: ${message}`,
    hint,
  });
}

export async function runSetup(session: Session, statements: readonly string[]): Promise<void> {
  for (const [index, statement] of statements.entries()) {
    const error = await session.run(statement);
    if (error !== undefined) throw setupFailed(index, error);
  }
}

function simple(sql: string): Request {
  return (frontend) => frontend.query(sql);
}

/** Repeats the setup for each exchange, in a transaction that is rolled back. */
function withPassingSetup(wire: Wire, setup: readonly string[]): Wire {
  const opening = ["BEGIN", ...setup, "SAVEPOINT sqlwright"].map(simple);
  const recover = simple("ROLLBACK TO sqlwright");
  return {
    async exchange(requests) {
      const body = requests.flatMap((request) => [request, recover]);
      const answers = await wire.exchange([...opening, ...body, simple("ROLLBACK")]);
      for (const index of setup.keys()) {
        const error = answers[index + 1]?.find((message) => message.name === "error");
        if (error !== undefined) throw setupFailed(index, error);
      }
      return requests.map((_, index) => answers[opening.length + 2 * index] ?? []);
    },
    close: () => wire.close(),
  };
}

/**
 * A pooler shows by a process id of its own making. Behind one, a setting would miss our next request
 * and reach the application's, so none may outlast a transaction.
 */
export async function connectWithSetup(
  url: string,
  timeoutMs: number,
  setup: readonly string[],
): Promise<Session> {
  const { wire, processId } = await openServerWire(url, timeoutMs);
  try {
    const session = await startSession(wire);
    if (setup.length === 0) return session;
    const [backend] = await session.read<{ id: number }>("SELECT pg_catalog.pg_backend_pid() AS id");
    if (backend?.id !== processId) return await startSession(withPassingSetup(wire, setup));
    await runSetup(session, setup);
    return session;
  } catch (error) {
    await wire.close();
    throw error;
  }
}
