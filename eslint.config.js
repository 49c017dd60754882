import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The folders of src/. Each may import only from those before it. */
const layers = ["runtime", "diagnostics", "syntax", "analysis", "engines", "lint", "emit", "project", "cli"];

function restrictImports(files, ...patterns) {
  return { files: [files], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

/** How many `../` reach src/ depends on the file's depth, and runtime/ may have folders of the same names. */
function layerRules(layer, index) {
  const later = layers.slice(index + 1).join("|");
  const message = `Imports go one way: ${layers.join(" < ")}.`;
  const standalone = {
    regex: "^(?!\\.|koffi$)",
    message: "The runtime is copied into users' projects, so it imports only itself and koffi.",
  };
  return [1, 2, 3, 4].map((depth) =>
    restrictImports(
      `src/${layer}/${"*/".repeat(depth - 1)}*.ts`,
      { regex: `^(\\.\\./){${depth}}(${later})/`, message },
      ...(layer === "runtime" ? [standalone] : []),
    ),
  );
}

const unusedVariables = [
  "error",
  { argsIgnorePattern: "^_", varsIgnorePattern: "^_", ignoreRestSiblings: true },
];

export default defineConfig(
  globalIgnores(["dist", ".cache", "**/generated", "test/**/fixtures"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: ["error", "smart"], "@typescript-eslint/no-unused-vars": unusedVariables },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { project: "tsconfig.json", tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "max-lines": ["error", 350],
    },
  },
  {
    files: ["bin/**"],
    languageOptions: { sourceType: "commonjs" },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  layers.slice(0, -1).flatMap(layerRules),
  {
    // Tests call code that they have only just generated, which has no types until then.
    files: ["test/**", "bench/**"],
    rules: { "@typescript-eslint/no-explicit-any": "off" },
  },
);
