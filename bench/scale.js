// Ten times the queries, and ten times the tables, on PostgreSQL.
import path from "node:path";
import { inTemporaryFolder, median } from "./support/measure.js";
import { generateAfresh, queriesOf, schemaOf, withDatabase, writeProject } from "./support/workload.js";

const rounds = 3;

function compare(name, folder, small, large) {
  const [smallProject, largeProject] = [small, large].map(({ url, queries }, at) =>
    writeProject(path.join(folder, `${name}${at}`), url, queries),
  );
  const runs = Array.from({ length: rounds }, () => [
    generateAfresh(smallProject),
    generateAfresh(largeProject),
  ]);
  const [tenth, whole] = [0, 1].map((side) => median(runs.map((pair) => pair[side].seconds)));
  const peak = Math.max(...runs.map(([, { megabytes }]) => megabytes));
  return [
    {
      name: `${name}: time / that of a tenth`,
      ratio: whole / tenth,
      target: "≤ 10",
      detail: `${whole.toFixed(2)} s against ${tenth.toFixed(2)} s`,
    },
    { name: `${name}: peak memory in MB`, ratio: peak, target: "< 500", detail: "resident" },
  ];
}

export function run() {
  return inTemporaryFolder((folder) =>
    withDatabase("postgres", schemaOf(500), folder, (small) =>
      withDatabase("postgres", schemaOf(5000), folder, (large) => {
        const tenth = { url: small, queries: queriesOf(1000, 500) };
        return [
          ...compare("10,000 queries", folder, tenth, { url: small, queries: queriesOf(10_000, 500) }),
          ...compare("5,000 tables", folder, tenth, { url: large, queries: queriesOf(1000, 5000) }),
        ];
      }),
    ),
  );
}
