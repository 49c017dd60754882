import { describe, expect, it } from "vitest";
import type { DialectName } from "../../src/syntax/dialect-name.js";
import { dialects } from "../../src/syntax/dialect.js";
import { tokenize } from "../../src/syntax/lexer.js";
import { findUnsafeText } from "../../src/syntax/unsafe-text.js";
import { faults, read } from "./read.js";

describe.each(["postgres", "mysql", "sqlite", "db2", "oracle", "sqlserver"] as const)("on %s", (dialect) => {
  const forms = [
    "${x}",
    "#{x}",
    "{{x}}",
    "{{ x }}",
    "%s",
    "%d",
    "%(x)s",
    "$x",
    "{$x}",
    "${user.id}",
    "<%= x %>",
  ];

  it("every form of interpolation is refused, quoted or not", () => {
    for (const form of forms.flatMap((text) => [text, `'${text}'`])) {
      for (const sql of [
        `SELECT 1 FROM t WHERE a=${form} AND b = 1`,
        `INSERT INTO t VALUES (1), (2, ${form})`,
      ]) {
        expect(faults(sql, dialect), sql).toEqual([`interpolation ${form}`]);
      }
    }
  });

  it("interpolation within a longer literal is pointed at", () => {
    for (const form of ["${x}", "#{x}", "{{x}}", "$x", "{$x}", "%(x)s"]) {
      expect(faults(`SELECT 1 WHERE a LIKE '%${form}%'`, dialect)).toEqual([`interpolation ${form}`]);
    }
  });
});

it.each<[DialectName, string]>([
  ["postgres", "SELECT * FROM team WHERE name LIKE '%s' OR name LIKE '%d%' OR name ILIKE lower('%s')"],
  ["postgres", "SELECT 1 WHERE a LIKE ANY (ARRAY['%s', '%d']) OR a LIKE :p || '%s'"],
  [
    "mysql",
    "SELECT json_extract(motto, '$.a'), date_format(now(), '%H:%i:%s'), date_format(d, '%d') FROM team",
  ],
  ["postgres", "SELECT 'for $p in $doc/x return <a>{$p}</a>' AS xq FROM team"],
  ["db2", `SELECT XMLQUERY('$d' PASSING doc AS "d") FROM t FOR SYSTEM_TIME FROM :a TO :b`],
  ["postgres", "SELECT name || ' ' || :suffix AS label FROM team WHERE name LIKE '%' || :part || '%'"],
  [
    "postgres",
    "SELECT a ~ '^x{2}$', regexp_replace(a, '(x)', '$1'), '$5.00', format('%s', x), a %s, a % s, a&b",
  ],
  ["postgres", "SELECT '{{1,2},{3,4}}'::int[], '{{a,b},{c,d}}', '{{a}}'::text[], '{a}'"],
  ["postgres", "DO $$ BEGIN RAISE NOTICE '${x} %s :a'; END $$"],
  ["postgres", `SELECT doc->>'$ref', '{"$ref": 1}', jsonb_path_query(doc, '$.a ? (@ > $min)'), '$2a$10$abc'`],
  [
    "postgres",
    "SELECT '$argon2id$v=19', id || ':lock', to_char(t, ':MI'), split_part(a, ':x', 1), 'see :id', :id",
  ],
  ["postgres", "SELECT coalesce(a, '?'), 'why?' FROM t WHERE price = '$5' OR a LIKE '%?'"],
  ["postgres", "SELECT 1 FROM t WHERE grade = '?' AND id = :id -- ${x} ':y'"],
  [
    "postgres",
    "SELECT extract(year FROM :d), substring(a FROM :n), trim(BOTH FROM :s), a IS DISTINCT FROM :b FROM t",
  ],
  [
    "postgres",
    "SELECT 1 FROM a JOIN b ON a.x IS NOT DISTINCT FROM :x, unnest(ARRAY[:p, :q]) ORDER BY v <-> :v, :w * 2 LIMIT :n",
  ],
  [
    "postgres",
    "SELECT sum(a) OVER (ORDER BY b ROWS :n PRECEDING) FROM t ORDER BY a = :a DESC, b LIKE :b, c AT TIME ZONE :z",
  ],
  [
    "mysql",
    "SELECT group_concat(a ORDER BY a SEPARATOR ',') FROM t ORDER BY field(a, :a, :b) LIMIT :skip, :take",
  ],
  ["oracle", "UPDATE t SET a = :a, b = :b RETURNING id, c INTO :id, :c"],
  ["oracle", "BEGIN FOR i IN :a..:b LOOP x := $$PLSQL_LINE; END LOOP; END;"],
  ["sqlserver", "MERGE t USING s ON 1 = 1 WHEN MATCHED THEN DELETE OUTPUT $action;"],
  ["postgres", "SELECT mode() WITHIN GROUP (ORDER BY a), :label, 1 FROM t"],
  ["standard", "SELECT {fn now()}, {d '2020-01-01'} FROM t"],
])("%s leaves alone: %s", (dialect, sql) => {
  expect(faults(sql, dialect)).toEqual([]);
});

it.each([
  ["name = ':name'", "':name'"],
  ["name LIKE '%:name%'", "'%:name%'"],
  ["name LIKE '%' || ':name' || '%'", "':name'"],
  ["name = '?'", "'?'"],
  ["name LIKE '%?%'", "'%?%'"],
  ["id = $1 AND name = '$2'", "'$2'"],
  ["born > now() - INTERVAL ':n days' AND id = :id", "':n days'"],
])("a placeholder in quotes is refused: %s", (condition, literal) => {
  expect(faults(`SELECT 1 FROM t WHERE ${condition}`)).toEqual([`quoted-placeholder ${literal}`]);
});

it.each([
  "SELECT * FROM :x",
  "SELECT * FROM a, :x",
  "SELECT * FROM a JOIN :x ON true",
  "SELECT * FROM :x.pet",
  "SELECT t.:x FROM t",
  "SELECT 1 AS :x",
  "SELECT * FROM t ORDER BY :x",
  "SELECT * FROM t ORDER BY a, :x DESC",
  "SELECT * FROM t ORDER BY t.a :x LIMIT 1",
  "SELECT 1 FROM t GROUP BY :x",
  "INSERT INTO :x VALUES (1)",
  "UPDATE :x SET a = 1",
  "UPDATE t SET :x = 1",
  "DELETE FROM :x",
])("a placeholder for a name points to @choice: %s", (sql) => {
  expect(faults(sql)).toEqual(["placeholder-as-identifier :x"]);
  expect(read(sql).diagnostics[0]?.hint).toContain("@choice x");
  expect(faults(`-- @choice x a: a\n${sql}`)).toEqual([]);
});

describe("fixes", () => {
  function fixed(sql: string, name: DialectName): string {
    const fixes = findUnsafeText(tokenize(sql, dialects[name]), dialects[name]).flatMap(
      ({ fix }) => fix ?? [],
    );
    return fixes.reduceRight(
      (text, fix) => text.slice(0, fix.span.start) + fix.text + text.slice(fix.span.end),
      sql,
    );
  }

  it.each<[DialectName, string, string]>([
    ["postgres", "a = ${a} AND b = '#{b}' AND c = ':c'", "a = :a AND b = :b AND c = :c"],
    ["postgres", "a LIKE '%${a}_${b}'", "a LIKE '%' || :a || '_' || :b"],
    ["postgres", "a = '${a} days'::interval", "a = (:a || ' days')::interval"],
    ["postgres", "a LIKE '%%%(a)s%%'", "a LIKE '%' || :a || '%'"],
    ["mysql", "a LIKE '%${a}%'", "a LIKE CONCAT('%', :a, '%')"],
    ["sqlserver", "a LIKE N'%:a%'", "a LIKE N'%' + :a + N'%'"],
  ])("%s: %s becomes %s", (dialect, before, after) => {
    expect(fixed(before, dialect)).toBe(after);
    expect(
      read(before, dialect).diagnostics.every(({ hint = "" }) => after.includes(hint.split("`")[1] ?? "?")),
    ).toBe(true);
  });

  it.each([
    "SELECT * FROM ${table}",
    "SELECT * FROM pet_${year}",
    "SELECT * FROM t WHERE ${condition}",
    "SELECT * FROM t WHERE a = 1 ${more}",
    "SELECT * FROM t WHERE a = %s",
    "SELECT * FROM t WHERE a = ${x + 1}",
    "SELECT * FROM t WHERE a IN ('${names}')",
    "SELECT DATE '${day}'",
    'SELECT "${column}" FROM t',
  ])("an uncertain meaning is reported without a fix: %s", (sql) => {
    expect(read(sql).diagnostics.map(({ code }) => code)).toEqual(["interpolation"]);
    expect(fixed(sql, "postgres")).toBe(sql);
  });
});
