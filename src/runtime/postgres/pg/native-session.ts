import { oneByOne, type Result, type Session, type Statement } from "../library.js";
import { probeTransaction } from "../probe.js";

interface NativeResult {
  readonly rows: unknown[][];
  readonly fields?: readonly { readonly name: string }[];
  readonly rowCount: number | null;
  readonly command: string | null;
}

interface NativeQuery {
  submit(client: NativeClient): void;
}

export interface NativeClient {
  readonly constructor: { readonly Query: new (config: object) => NativeQuery };
  readonly native: { _types: unknown; cancel(done: (error?: Error) => void): void };
  readonly _queryQueue?: readonly unknown[];
  query(query: NativeQuery): unknown;
  /** Only in newer versions. */
  getTransactionStatus?(): string | null;
}

const asText = {
  getTypeParser:
    () =>
    (text: string): string =>
      text,
};

function execute(client: NativeClient, { sql, values }: Statement): Promise<Result> {
  const { native } = client;
  const ownTypes = native._types === asText ? undefined : native._types;
  return new Promise((resolve, reject) => {
    const callback = (error: Error | null, result: NativeResult): void => {
      if (ownTypes !== undefined) native._types = ownTypes;
      if (error !== null) {
        reject(error);
        return;
      }
      const { rows, fields = [], rowCount, command } = result;
      const names = fields.map((field) => field.name);
      resolve({ names, rows, rowCount: rowCount ?? rows.length, command: command ?? "" });
    };
    const query = new client.constructor.Query({ text: sql, values, rowMode: "array", callback });
    const submit = query.submit.bind(query);
    // pg-native has no parsers for a single query, so the client's are set aside while this one runs.
    query.submit = (target): void => {
      native._types = asText;
      submit(target);
    };
    client.query(query);
  });
}

/** A connection of pg-native, where libpq speaks the protocol: unnamed statements, one at a time. */
export function nativeSession(client: NativeClient): Session {
  const session: Session = {
    run: (statements) => oneByOne(statements, (statement) => execute(client, statement)),
    inTransaction() {
      const status = client._queryQueue?.length === 0 ? client.getTransactionStatus?.() : undefined;
      return status === "I" || status === "T" || status === "E" ? status !== "I" : probeTransaction(session);
    },
    cancel: () =>
      new Promise((resolve, reject) => {
        client.native.cancel((error) => {
          if (error === undefined) resolve();
          else reject(error);
        });
      }),
  };
  return session;
}
