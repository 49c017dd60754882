import fs from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { queries } from "./generated/index.ts";
import { runCases } from "./run.ts";

const meddle = process.argv[2] === "meddle";
const open = (file: string) => new DatabaseSync(file, { readBigInts: meddle, returnArrays: meddle });
console.log(JSON.stringify(runCases(".", fs.readFileSync("schema.sql", "utf8"), open)));

export const takesItsType = (db: DatabaseSync): string[] => queries.names(db);
