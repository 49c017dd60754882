// Bundles src/ into dist/. With --declarations it also writes the types of the public entry points.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { root } from "./root.js";

process.chdir(root);

const manifest = JSON.parse(fs.readFileSync("package.json", "utf8"));
const publicEntries = ["src/index.ts", "src/lint/eslint-plugin.ts"];
const entries = ["src/cli/main.ts", ...publicEntries];
const stampFile = "dist/.stamp";

function hashInputs() {
  const sources = fs.readdirSync("src", { recursive: true }).map((file) => path.join("src", file));
  const hash = createHash("sha256");
  for (const file of ["package.json", "package-lock.json", "scripts/build.js", ...sources.sort()]) {
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
    hash.update(`${file}\0`).update(fs.readFileSync(file));
  }
  return hash.digest("hex");
}

/** The licence of every package whose code ended up inside the bundle. */
function bundledLicences(inputs) {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
    const licence = fs.readdirSync(folder).find((file) => /^(un)?licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled but has no licence file`);
    return `===== ${name} ${version} =====\n\n${fs.readFileSync(path.join(folder, licence), "utf8")}`;
  });
  return ["This folder contains code from the packages below.\n", ...sections].join("\n");
}

/** Start-up work that serves nothing here: commander's subcommands in other programs, and fdir's second picomatch. */
const unusedImports = {
  name: "unused-imports",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(?:node:child_process|module)$/ }, ({ importer, path }) =>
      /node_modules[\\/](?:commander|fdir)[\\/]/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    onLoad({ filter: /./, namespace: "unused" }, () => ({
      contents: "export const createRequire = () => ({});",
    }));
  },
};

async function compile({ plugins = [], ...options }) {
  const { build } = await import("esbuild");
  return build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // A dev dependency that src/ imports is bundled: Node takes longer to find and load it than a lint takes to run.
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    mainFields: ["module", "main"],
    // Bundled CommonJS calls `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as requireFor } from "node:module"; const require = requireFor(import.meta.url);',
    },
    plugins: [unusedImports, ...plugins],
    metafile: true,
    write: false,
    logLevel: "warning",
    ...options,
  }).catch((error) => {
    // esbuild has already printed compile errors.
    if (error.errors) process.exit(1);
    throw error;
  });
}

/** Leaves out what only other commands load, and the source lint, which would load the compiler at once. */
const lintAlone = {
  name: "lint-alone",
  setup({ onResolve }) {
    onResolve({ filter: /^\./ }, ({ kind, path }) => {
      if (kind !== "dynamic-import" || /\/(?:commands\/lint|report-failure)\.js$/.test(path))
        return undefined;
      return { path: path.replace(/.*(?=\/lint\/source\/)/, ".."), external: true };
    });
  },
};

async function bundle(stamp) {
  const result = await compile({
    entryPoints: [...entries, "src/lint/source/lint-sources.ts"],
    outbase: "src",
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
  });
  // `lint` runs in commit hooks, and one small CommonJS file loads much sooner than two dozen chunks.
  const lint = await compile({
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/cli/lint.cjs",
    format: "cjs",
    banner: { js: '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
    define: { "import.meta.url": "moduleUrl" },
    minifyWhitespace: true,
    minifySyntax: true,
    // V8 would otherwise expand each of these twice: to check the literal, and to use it.
    supported: { "regexp-unicode-property-escapes": false },
    plugins: [lintAlone],
  });

  fs.rmSync("dist", { recursive: true, force: true });
  fs.mkdirSync("dist");
  for (const file of [...result.outputFiles, ...lint.outputFiles]) {
    fs.mkdirSync(path.dirname(file.path), { recursive: true });
    fs.writeFileSync(file.path, file.contents);
  }
  fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", bundledLicences(Object.keys(result.metafile.inputs)));
  fs.writeFileSync(stampFile, stamp);
}

function writeDeclarations() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --types node";
  const layout = "--module nodenext --target es2023 --rootDir src --outDir dist/types";
  execFileSync(process.execPath, [tsc, ...`${flags} ${layout}`.split(" "), ...publicEntries], {
    stdio: "inherit",
  });
}

const stamp = hashInputs();
if (!fs.existsSync(stampFile) || fs.readFileSync(stampFile, "utf8") !== stamp) await bundle(stamp);
if (process.argv.includes("--declarations")) writeDeclarations();
