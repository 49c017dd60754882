// Never run: assignable.test.ts compiles it.

import type { PGlite, Transaction as PGliteTransaction } from "@electric-sql/pglite";
import type mysql from "mysql2/promise";
import type pg from "pg";
import type postgres from "postgres";
import type postgres3 from "postgres-3";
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

expectTypeOf<postgres.Sql | postgres.ReservedSql | postgres.TransactionSql>().toExtend<Database>();
expectTypeOf<postgres.Sql<{ bigint: bigint }>>().toExtend<Database>();
expectTypeOf<postgres3.Sql | postgres3.ReservedSql | postgres3.TransactionSql>().toExtend<Database>();
expectTypeOf<() => void>().not.toExtend<Database>();
expectTypeOf<Transaction<postgres.Sql>>().toEqualTypeOf<postgres.ReservedSql>();
expectTypeOf<Transaction<postgres.TransactionSql>>().toEqualTypeOf<postgres.TransactionSql>();
expectTypeOf<Transaction<postgres3.Sql>>().toEqualTypeOf<postgres3.ReservedSql>();
