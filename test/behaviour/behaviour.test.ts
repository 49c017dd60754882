import { randomBytes } from "node:crypto";
import diagnostics from "node:diagnostics_channel";
import { Readable } from "node:stream";
import { beforeEach, describe, expect, test } from "vitest";
import { has } from "../support/has.js";
import { onMysql8 } from "../support/mysql.js";
import { backends } from "./backends.js";
import { useBackend } from "./project.js";

const teams = [
  { id: 1, name: "Ash", motto: "Go" },
  { id: 2, name: "Birch", motto: null },
];
const racers = [
  { id: 1, teamId: 1, name: "Ann", points: 10 },
  { id: 2, teamId: 1, name: "Cy", points: 30 },
  { id: 3, teamId: 2, name: "Bo", points: 20 },
  { id: 4, teamId: null, name: "Di", points: 0 },
];

const range = (length: number, first = 1) => Array.from({ length }, (_, at) => first + at);
const moreTeams = (length: number) => range(length, 100).map((id) => ({ id, name: `T${id}`, motto: null }));
const named = (...names: string[]) => names.map((name) => ({ name }));

async function collect(items: AsyncIterable<any> | Iterable<any>) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** SQLite's functions throw, and the others reject. */
async function failure(work: () => unknown): Promise<any> {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error("expected a failure");
}

const usage = `
import { teams, fromSqlc, fromPgtyped, type Database } from "./generated/index.js";
declare const db: Database;
type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is = <B>() => <A>(_: A, ..._same: Equal<Awaited<A>, B> extends true ? [] : [never]) => undefined;
is<{ id: number; name: string; motto: string | null }>()({} as teams.RenameParams);
is<{ min: number | null }>()({} as teams.AtLeastParams);
is<number>()(teams.countTeams(db));
is<{ id: number; name: string }>()({} as teams.EntrantRow);
is<teams.EntrantRow>()(teams.oneEntrant(db, { id: 1 }));
is<teams.EntrantRow[]>()((await teams.pageEntrants(db, { page: 1, pageSize: 1 })).rows);
is<Map<string, number>>()(teams.pointsByName(db));
is<Map<number | null, teams.RacersByTeamRow[]>>()(teams.racersByTeam(db));
is<[id: number, motto: string | null][]>()(teams.asTuples(db));
is<{ id: number; name: string; motto: string | null } | null>()({} as fromSqlc.EmbeddedRow["t"]);
is<{ id: number; teamId: number | null; name: string; points: number }>()({} as fromSqlc.EmbeddedRow["racer"]);
fromPgtyped.selectSome(db, { ids: [1], after: 0 });
// @ts-expect-error not one of the choices
teams.search(db, { sort: "points; DROP TABLE racer" });
// @ts-expect-error a list is an array
teams.notAmong(db, { ids: 1 });
// @ts-expect-error every key is required
teams.rename(db, { id: 1, name: "x" });
// @ts-expect-error \`name!\` is required
fromPgtyped.insertTeams(db, { teams: [{ id: 1 }] });
`;

for (const backend of backends) {
  describe.skipIf(
    !has(...backend.needs, ...(backend.server === "sqlite" ? (["better-sqlite3"] as const) : [])),
  )(`on ${backend.name}`, () => {
    const running = useBackend(backend);
    const synchronous = backend.engine === "sqlite";
    let [q, db]: any[] = [];

    beforeEach(async () => {
      [q, db] = [running.generated.teams, running.db];
      await q.clearRacers(db);
      await q.clearTeams(db);
      await q.addTeams(db, teams);
      await q.addRacers(db, racers);
    });

    test("the output compiles with the exact types, and wrong calls do not", () => {
      running.project.write("usage.ts", usage);
      expect(running.project.compile()).toEqual([]);
    });

    test("the plain modes give their shapes", async () => {
      expect(await q.getTeam(db, { id: 2 })).toEqual(teams[1]);
      expect(await q.getTeam(db, { id: 9 })).toBeNull();
      expect(await q.countTeams(db)).toBe(2);
      expect(await q.rename(db, { id: 2, name: "Beech", motto: "" })).toBe(1);
      expect(await q.addTeam(db, { id: 3, name: "Cedar", motto: null })).toMatchObject({ rowCount: 1 });
      expect(await q.teamNames(db)).toEqual(["Ash", "Beech", "Cedar"]);
      expect(await q.asTuples(db)).toEqual([
        [1, "Go"],
        [2, ""],
        [3, null],
      ]);
    });

    test("`:one!` throws on no row and on several", async () => {
      expect(await failure(() => q.requireTeam(db, { id: 9 }))).toBeInstanceOf(running.generated.ResultError);
      expect(await failure(() => q.requireTeam(db, { id: 1 }))).toBeInstanceOf(running.generated.ResultError);
    });

    test("a failure has its kind, and no value in its message", async () => {
      const error = await failure(() => q.addTeam(db, { id: 1, name: "secret", motto: null }));
      expect(error).toMatchObject({ name: "QueryError", kind: "unique", query: "addTeam" });
      expect(error.message).not.toContain("secret");
    });

    test("parameters are typed and named from their context", async () => {
      expect(await q.byPosition(db, { points: 5, teamId: 1, limit: 1 })).toEqual(["Ann"]);
      expect(await q.atLeast(db, { min: null })).toEqual([1, 2, 3, 4]);
      expect(await q.atLeast(db, { min: 20 })).toEqual([2, 3]);
      expect(await q.between(db, { n: 15 })).toEqual([2, 3]);
    });

    test("text stays text, in literals and in values", async () => {
      expect(await q.literal(db)).toEqual({
        words: "Łódź 港 🚢 it's :not a marker? -- nor a comment",
        blank: "",
      });
      const team = { id: 7, name: "'); DROP TABLE team; -- \\", motto: "Łódź 港 🚢 $1 ? :x" };
      await q.addTeam(db, team);
      expect(await q.getTeam(db, { id: 7 })).toEqual(team);
    });

    test("a list may be empty, used twice, followed by a scalar, and of any length", async () => {
      expect(await q.among(db, { ids: [], min: 0 })).toEqual([]);
      expect(await q.among(db, { ids: [2], min: 25 })).toEqual([2]);
      for (const length of [3, 5, 64, 65, 500])
        expect(await q.among(db, { ids: range(length, 2), min: 0 })).toEqual([2, 3, 4]);
      expect(await q.notAmong(db, { ids: [1, 7, 8] })).toEqual([3]);
    });

    test("an empty NOT IN list matches every row", async () => {
      expect(await q.notAmong(db, { ids: [] })).toEqual([1, 2, 3, 4]);
    });

    test("a list of tuples matches whole tuples", async () => {
      expect(
        await q.byPairs(db, {
          pairs: [
            [1, "Cy"],
            [2, "Ann"],
            [2, "Bo"],
          ],
        }),
      ).toEqual([2, 3]);
      expect(await q.byPairs(db, { pairs: [] })).toEqual([]);
    });

    test("a very long list runs as one array, or is refused before anything is sent", async () => {
      const run = () => q.notAmong(db, { ids: range(70_000, 2) });
      if (backend.engine === "postgres") expect(await run()).toEqual([1, 2]);
      else
        expect(await failure(run)).toMatchObject({
          name: "ParameterError",
          message: expect.stringContaining("70000 items"),
        });
    });

    test("blocks are left out when their parameter is undefined, and a choice picks fixed SQL", async () => {
      expect(await q.search(db, { sort: "name" })).toEqual(named("Ann", "Bo", "Cy", "Di"));
      expect(await q.search(db, { sort: "best", minPoints: 0, signed: true })).toEqual(
        named("Cy", "Bo", "Ann"),
      );
      expect(await q.search(db, { sort: "best", minPoints: 20, teamIds: [1], signed: false })).toEqual(
        named("Cy"),
      );
      for (const sort of ["points; --", "constructor", undefined])
        expect((await failure(() => q.search(db, { sort }))).name).toBe("ParameterError");
    });

    test("`:bulk` splits a long array, upserts, returns rows, and does nothing for none", async () => {
      expect(await q.addTeams(db, moreTeams(25_001))).toEqual({ rowCount: 25_001 });
      expect(await q.addTeams(db, [])).toEqual({ rowCount: 0 });
      const added = [
        { id: 3, name: "C" },
        { id: 4, name: "D" },
        { id: 5, name: "E" },
      ];
      expect(await running.generated.own.addTeamsReturning(db, added)).toEqual(
        onMysql8 ? { rowCount: 3 } : added,
      );
      await running.generated.own.upsert(db, [
        { id: 1, name: "New" },
        { id: 6, name: "F" },
      ]);
      expect([await q.countTeams(db), (await q.getTeam(db, { id: 1 })).name]).toEqual([25_007, "New"]);
    });

    test("`:bulk`, a batch and `:multi` are all or nothing", async () => {
      const clashing = [...moreTeams(2100), teams[0]];
      expect((await failure(() => q.addTeams(db, clashing))).kind).toBe("unique");
      expect((await failure(() => q.addEach(db, clashing.slice(-20)))).kind).toBe("unique");
      expect((await failure(() => q.found(db, { id: 9, name: "New", racerId: 1 }))).kind).toBe("unique");
      expect((await failure(() => q.addTeams(db, [...moreTeams(3), { id: 9 }]))).message).toContain(
        "[3].name",
      );
      expect(await q.countTeams(db)).toBe(2);
    });

    test("inside a transaction, a failed `:bulk` undoes only itself", async () => {
      const clashing = [...moreTeams(1100), teams[0]];
      const kept = (id: number) => ({ id, name: "Kept", motto: null });
      await running.generated.transaction(
        db,
        synchronous
          ? (tx: any) => {
              q.addTeam(tx, kept(3));
              expect(() => q.addTeams(tx, clashing)).toThrow();
              q.addTeam(tx, kept(4));
            }
          : async (tx: any) => {
              await q.addTeam(tx, kept(3));
              await failure(() => q.addTeams(tx, clashing));
              await q.addTeam(tx, kept(4));
            },
      );
      expect(await q.teamNames(db)).toEqual(["Ash", "Birch", "Kept", "Kept"]);
    });

    test("a transaction that throws is rolled back", async () => {
      const stop = () => {
        throw new Error("stop");
      };
      const work = (tx: any) => (synchronous ? (q.clearTeams(tx), stop()) : q.clearTeams(tx).then(stop));
      expect((await failure(() => running.generated.transaction(db, work))).message).toBe("stop");
      expect(await q.countTeams(db)).toBe(2);
    });

    test("batches give one result for each item", async () => {
      expect(await q.addEach(db, moreTeams(2))).toMatchObject([{ rowCount: 1 }, { rowCount: 1 }]);
      expect(await q.getEach(db, [{ id: 2 }, { id: 9 }, { id: 101 }])).toEqual([
        { name: "Birch" },
        null,
        { name: "T101" },
      ]);
      expect(await q.racersOfEach(db, [{ teamId: 1 }, { teamId: 9 }])).toEqual([named("Ann", "Cy"), []]);
      expect(await q.getEach(db, [])).toEqual([]);
    });

    test("`:multi` gives the result of each statement", async () => {
      expect(await q.found(db, { id: 9, name: "New", racerId: 9 })).toMatchObject([
        { rowCount: 1 },
        { rowCount: 1 },
        named("New"),
      ]);
    });

    test("a stream gives every row, and one that is left early frees its connection", async () => {
      await q.addTeams(db, moreTeams(5000));
      expect((await collect(q.streamTeams(db, { first: 100 }))).map(({ id }) => id)).toEqual(
        range(5000, 100),
      );
      expect(await collect(q.streamTeams(db, { first: 9999 }))).toEqual([]);
      for (let round = 0; round < 12; round++)
        for await (const row of q.streamTeams(db, { first: 1 })) if (row.id === 2) break;
      expect(await q.rename(db, { id: 1, name: "After", motto: null })).toBe(1);
    });

    test("a page may have two columns of one name", async () => {
      const second = { page: 2, pageSize: 2 };
      expect(await q.pageNames(db, second)).toEqual({ rows: [["Birch", "Bo"]], total: 3, pageCount: 2 });
      expect((await q.pageJoined(db, second)).rows).toEqual([[2, "Birch", null, 3, 2, "Bo", 20]]);
    });

    test("a page has its total, also past the last page", async () => {
      const page = (number: number, min = 0) => q.pageRacers(db, { min, page: number, pageSize: 3 });
      expect(await page(2)).toEqual({ rows: [{ id: 4 }], total: 4, pageCount: 2 });
      expect(await page(7)).toEqual({ rows: [], total: 4, pageCount: 2 });
      expect(await page(1, 99)).toEqual({ rows: [], total: 0, pageCount: 0 });
      expect((await failure(() => page(0))).name).toBe("ParameterError");
    });

    test("keyed modes give maps, and a repeated key throws", async () => {
      expect([...(await q.teamsById(db))]).toEqual(teams.map(({ id, name }) => [id, { id, name }]));
      expect(Object.fromEntries(await q.pointsByName(db))).toEqual({ Ann: 10, Bo: 20, Cy: 30, Di: 0 });
      expect([...(await q.racersByTeam(db))].map(([key, rows]) => [key, rows.length])).toEqual([
        [1, 2],
        [2, 1],
        [null, 1],
      ]);
      expect((await failure(() => q.onePerTeam(db))).name).toBe("ResultError");
    });

    test("a large value is written from a stream and read as one", async () => {
      const body = randomBytes(3_000_000);
      const note = "港🚢".repeat(50_000);
      const pieces = (bytes: Buffer) =>
        Readable.from(
          range(Math.ceil(bytes.length / 65_537), 0).map((at) =>
            bytes.subarray(at * 65_537, (at + 1) * 65_537),
          ),
        );
      await q.addFile(
        db,
        synchronous ? { id: 1, body, note } : { id: 1, body: pieces(body), note: pieces(Buffer.from(note)) },
      );
      const file = await q.getFile(db, { id: 1 });
      expect(Buffer.concat(await collect(file.body)).equals(body)).toBe(true);
      expect(file.note === note).toBe(true);
    });

    test("a query exports its SQL and its columns", () => {
      expect(q.getTeamQuery.sql).toMatch(/^SELECT id, name, motto FROM team WHERE id = /);
      expect(q.getTeamQuery.columns.map(({ name }: any) => name)).toEqual(["id", "name", "motto"]);
      expect(String(q.searchQuery.sql)).toContain("ORDER BY :sort");
    });

    test("a trace has the name, the SQL and the rows, and values only on request", async () => {
      const seen: any[] = [];
      const listen = (trace: unknown) => void seen.push(trace);
      for (const channel of ["sqlwright:query", "sqlwright:query:values"]) {
        diagnostics.subscribe(channel, listen);
        await q.getTeam(db, { id: 2 });
        diagnostics.unsubscribe(channel, listen);
      }
      expect(seen).toMatchObject(
        [0, 1].map(() => ({
          name: "getTeam",
          sql: q.getTeamQuery.sql,
          rows: 1,
          warnings: [],
          durationMs: expect.any(Number),
        })),
      );
      expect(seen.map(({ values }) => values?.map(Number))).toEqual([undefined, [2]]);
    });

    test("a signal that is already aborted sends nothing", async () => {
      await failure(() => q.clearTeams(db, { signal: AbortSignal.abort() }));
      expect(await q.countTeams(db)).toBe(2);
    });

    if (backend.cancels) {
      test("a timeout and a signal stop the statement, and the connection goes on", async () => {
        const { slow } = running.generated.own;
        expect(await failure(() => slow(db, { timeoutMs: 200 }))).toMatchObject({
          name: "QueryError",
          kind: "timeout",
        });
        expect((await failure(() => slow(db, { signal: AbortSignal.timeout(200) }))).name).toBe("QueryError");
        expect(await q.countTeams(db)).toBe(2);
      });
    }

    test("sqlc's macros and modes work unchanged", async () => {
      const sqlc = running.generated.fromSqlc;
      expect(await sqlc.named(db, { minPoints: 0, team: null, ids: [1, 3, 4], one: 1 })).toEqual(
        named("Ann", "Bo"),
      );
      expect(await sqlc.named(db, { minPoints: 0, team: 2, ids: [1, 3], one: 1 })).toEqual(named("Bo"));
      expect(await sqlc.embedded(db)).toEqual([
        { id: 1, racer: racers[0], t: teams[0], tail: "x" },
        { id: 4, racer: racers[3], t: null, tail: "x" },
      ]);
      expect(await sqlc.copy(db, [{ id: 5, name: "E" }])).toEqual({ rowCount: 1 });
      expect(await sqlc.remove(db, { id: 5, name: "E" })).toEqual({ rowCount: 1 });
    });

    test("pgtyped's spreads, picks and optional parameters work unchanged", async () => {
      const pgtyped = running.generated.fromPgtyped;
      await pgtyped.insertTeams(db, {
        teams: [
          { id: 3, name: "C", motto: "Go" },
          { id: 4, name: "D" },
        ],
      });
      await pgtyped.insertTeam(db, { team: { id: 5, name: "E" } });
      expect(await pgtyped.selectSome(db, { ids: [1, 3, 4, 5], after: 1 })).toEqual(named("C", "D", "E"));
      expect(await pgtyped.selectSome(db, { ids: [1, 3, 4], motto: "Go", after: 0 })).toEqual(
        named("Ash", "C"),
      );
      expect((await failure(() => pgtyped.insertTeams(db, { teams: [] }))).name).toBe("ParameterError");
    });
  });
}
