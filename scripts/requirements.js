// What the tests need beyond `npm install`: how to find each thing, and the packages that hold it.
import fs from "node:fs";
import path from "node:path";
import { root } from "./root.js";

function subfolders(parent, suffix) {
  const names = fs.existsSync(parent) ? fs.readdirSync(parent) : [];
  const newestFirst = names.sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  return newestFirst.map((name) => path.join(parent, name, suffix));
}

function findIn(folders, name) {
  return folders.map((folder) => path.join(folder, name)).find((file) => fs.existsSync(file));
}

/** Debian keeps server programs off an ordinary user's PATH. */
export function findProgram(name) {
  const onPath = (process.env.PATH ?? "").split(path.delimiter);
  return findIn([...onPath, "/usr/sbin", ...subfolders("/usr/lib/postgresql", "bin")], name);
}

export function findOdbcDriver(name) {
  const libraries = ["/usr/lib64", "/usr/local/lib", "/opt/homebrew/lib"];
  return findIn([...subfolders("/usr/lib", "odbc"), ...libraries], name);
}

export const odbcDriverFiles = {
  mysql: "libmaodbc.so",
  postgres: "psqlodbcw.so",
  sqlite: "libsqlite3odbc.so",
  virtuoso: "virtodbcu_r.so",
};

/** Where a program from conda-forge is installed, each in an environment of its own. */
export function condaFolder(program) {
  return path.join(root, ".cache/programs", program);
}

export function condaProgram(program) {
  return path.join(condaFolder(program), "bin", program);
}

/** A Node that has `node:sqlite` and strips types without a flag: this one, or the one installed for the tests. */
export function newerNode() {
  return process.features.typescript ? process.execPath : condaProgram("node");
}

const hasPrograms = (...names) => names.every(findProgram);
const hasHeader = (name) => findIn(["/usr/include", "/usr/local/include", "/opt/homebrew/include"], name);
const hasOdbcDriver = (name) => findProgram("isql") && findOdbcDriver(odbcDriverFiles[name]);
const compiler = ["g++", "make", "python3"];

/**
 * `variable` names a running server to use instead. `needs` lists other entries.
 * `driver` is a package of test/drivers, which is compiled once `installed` holds.
 * `conda` is for what Debian lacks: a package of conda-forge, and the program in it.
 */
export const requirements = {
  postgres: {
    apt: ["postgresql"],
    installed: () => hasPrograms("initdb", "postgres"),
    variable: "SQLWRIGHT_TEST_POSTGRES_URL",
  },
  mysql: {
    apt: ["mariadb-server"],
    installed: () => hasPrograms("mariadb-install-db", "mariadbd"),
    variable: "SQLWRIGHT_TEST_MYSQL_URL",
  },
  "mysql-8": {
    conda: { spec: "mysql-server=8.4", program: "mysqld" },
    installed: () => fs.existsSync(condaProgram("mysqld")),
    variable: "SQLWRIGHT_TEST_MYSQL_8_URL",
  },
  virtuoso: {
    apt: ["virtuoso-opensource-7-bin"],
    installed: () => hasPrograms("virtuoso-t"),
    variable: "SQLWRIGHT_TEST_VIRTUOSO",
  },
  pgbouncer: { apt: ["pgbouncer"], installed: () => hasPrograms("pgbouncer"), needs: ["postgres"] },
  "odbc-mysql": {
    apt: ["unixodbc", "odbc-mariadb"],
    installed: () => hasOdbcDriver("mysql"),
    needs: ["mysql"],
  },
  "odbc-postgres": {
    apt: ["unixodbc", "odbc-postgresql"],
    installed: () => hasOdbcDriver("postgres"),
    needs: ["postgres"],
  },
  "odbc-sqlite": { apt: ["unixodbc", "libsqliteodbc"], installed: () => hasOdbcDriver("sqlite") },
  "odbc-virtuoso": {
    apt: ["unixodbc", "libvirtodbc0"],
    installed: () => hasOdbcDriver("virtuoso"),
    needs: ["virtuoso"],
  },
  "better-sqlite3": { apt: compiler, installed: () => hasPrograms(...compiler), driver: "better-sqlite3" },
  "node-sqlite": {
    conda: { spec: "nodejs=22", program: "node" },
    installed: () => fs.existsSync(newerNode()),
  },
  "odbc-package": {
    apt: [...compiler, "unixodbc-dev"],
    installed: () => hasPrograms(...compiler) && hasHeader("sql.h"),
    driver: "odbc",
  },
};

export function isCompiled(driver) {
  const folder = path.join(root, "test/drivers/node_modules", driver);
  const binaries = { "better-sqlite3": "build/Release/better_sqlite3.node", odbc: "lib/bindings" };
  const target = path.join(folder, binaries[driver]);
  if (!fs.existsSync(target)) return false;
  return (
    target.endsWith(".node") ||
    fs.readdirSync(target, { recursive: true }).some((file) => file.endsWith(".node"))
  );
}

export function isAvailable(name) {
  const { installed, variable, driver, needs = [] } = requirements[name];
  if (variable && process.env[variable]) return true;
  return Boolean(driver ? isCompiled(driver) : installed()) && needs.every(isAvailable);
}

export function howToGet(name) {
  const { apt = [], conda, variable, driver, needs = [] } = requirements[name];
  const packages = [...apt, ...needs.flatMap((other) => requirements[other].apt)];
  const install = conda
    ? `install micromamba, with which \`npm test\` gets ${conda.spec} from conda-forge`
    : `apt-get install ${packages.join(" ")} (or your system's equivalent)`;
  if (driver) return `${install}, then run \`npm test\` again to compile ${driver}`;
  return variable ? `${install}, or set ${variable} to a running server` : install;
}
