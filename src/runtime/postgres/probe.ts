import { sqlStateOf } from "./explain.js";
import { command, type Session } from "./library.js";

/** For a library that does not say whether a transaction is open: a local setting outlives its statement only in one. */
export async function probeTransaction(session: Session): Promise<boolean> {
  try {
    await session.run([command("SELECT pg_catalog.set_config('sqlwright.probe', 'on', true)")]);
    const [result] = await session.run([
      command("SELECT pg_catalog.current_setting('sqlwright.probe', true)"),
    ]);
    return result?.rows[0]?.[0] === "on";
  } catch (error) {
    if (sqlStateOf(error) === "25P02") return true;
    throw error;
  }
}
