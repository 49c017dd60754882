import type { Examination } from "../examination.js";
import type { Session } from "./session.js";

export async function examine(session: Session): Promise<Examination> {
  const [found] = await session.read<{ version: string; catalog: boolean; source: boolean }>(
    `SELECT pg_catalog.current_setting('server_version') AS version,
      pg_catalog.has_column_privilege('pg_catalog.pg_proc', 'proargmodes', 'SELECT') AS catalog,
      pg_catalog.has_column_privilege('pg_catalog.pg_proc', 'prosrc', 'SELECT') AS source`,
  );
  return {
    server: `PostgreSQL ${found?.version ?? ""}`,
    // The protocol fixes the first four.
    abilities: {
      parameters: true,
      columns: true,
      nullability: false,
      deferredPrepare: false,
      procedureCatalog: found?.catalog === true,
      routineSource: found?.source === true,
    },
  };
}
