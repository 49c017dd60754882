/** The messages that a client can send. `pg` and PGlite spell them alike. */
export interface Frontend {
  query(text: string): void;
  parse(message: { text: string }): void;
  bind(message: { values: string[] }): void;
  describe(message: { type: "S" }): void;
  execute(message: Record<string, never>): void;
  sync(): void;
}

export interface Field {
  readonly name: string;
  /** 0 where the field is not a relation's column. */
  readonly tableID: number;
  readonly columnID: number;
  readonly dataTypeID: number;
  readonly dataTypeModifier: number;
}

export interface ErrorMessage {
  readonly name: "error";
  readonly message: string;
  readonly code?: string | undefined;
  readonly detail?: string | undefined;
  readonly hint?: string | undefined;
  readonly position?: string | undefined;
}

/** The server's messages that matter here; any other is ignored. */
export type BackendMessage =
  | ErrorMessage
  | { readonly name: "parameterDescription"; readonly dataTypeIDs: readonly number[] }
  | { readonly name: "rowDescription"; readonly fields: readonly Field[] }
  | { readonly name: "dataRow"; readonly fields: readonly (string | null)[] }
  | { readonly name: "readyForQuery" };

/** Writes messages that the server answers with exactly one ReadyForQuery. */
export type Request = (frontend: Frontend) => void;

/** A connection to a server or to PGlite, at the level of the protocol. */
export interface Wire {
  /** The answer to each request. Throws a `SetupError` when the connection fails. */
  exchange(requests: readonly Request[]): Promise<BackendMessage[][]>;
  /** Never throws. */
  close(): Promise<void>;
}
