// Writes sqlwright.schema.json from the config's valibot schema. With --print it only prints it.
import fs from "node:fs";
import path from "node:path";
import { toJsonSchema } from "@valibot/to-json-schema";
import { build } from "esbuild";
import * as prettier from "prettier";
import { root } from "./root.js";

const { outputFiles } = await build({
  entryPoints: [path.join(root, "src/project/config/settings.ts")],
  bundle: true,
  format: "esm",
  write: false,
});
const { configSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

// The last two are how VS Code learns that the file is JSON with comments.
const schema = {
  title: "sqlwright.config.json",
  ...toJsonSchema(configSchema),
  allowComments: true,
  allowTrailingCommas: true,
};
const file = path.join(root, "sqlwright.schema.json");
const text = await prettier.format(JSON.stringify(schema), {
  ...(await prettier.resolveConfig(file)),
  filepath: file,
});

if (process.argv.includes("--print")) process.stdout.write(text);
else fs.writeFileSync(file, text);
