// Checked by the compiler only.

import type { PGlite, Transaction as PGliteTransaction } from "@electric-sql/pglite";
import type mysql from "mysql2/promise";
import type pg from "pg";
import { expectTypeOf } from "vitest";
import type { Database } from "../../../src/runtime/postgres/define.js";
import type { Transaction } from "../../../src/runtime/postgres/transaction.js";

expectTypeOf<pg.Pool | pg.PoolClient | pg.Client | PGlite | PGliteTransaction>().toExtend<Database>();
expectTypeOf<object>().not.toExtend<Database>();
expectTypeOf<mysql.Pool>().not.toExtend<Database>();
expectTypeOf<mysql.Connection>().not.toExtend<Database>();
expectTypeOf<Transaction<pg.Pool>>().toEqualTypeOf<pg.PoolClient>();
expectTypeOf<Transaction<pg.Client>>().toEqualTypeOf<pg.Client>();
expectTypeOf<Transaction<PGlite>>().toEqualTypeOf<PGlite>();
