import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { importsRule } from "./scripts/eslint-imports.mjs";
import { LAYERS } from "./scripts/layers.mjs";

export default defineConfig(
  globalIgnores(["artifacts", "cache", "dist", "typechain-types", "src/generated", ".scratch", "test/real/cache"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: ["error", "smart"],
      "max-lines": ["error", 300],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{src,tasks,scripts,bench}/**/*.{ts,mts}"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/consistent-type-imports": ["error", { fixStyle: "inline-type-imports" }],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{src,tasks}/**/*.{ts,mts}"],
    plugins: { atlas: { rules: { imports: importsRule } } },
    rules: { "atlas/imports": ["error", LAYERS], "no-console": "error" },
  },
  {
    files: ["{test,templates}/**"],
    languageOptions: { globals: globals.mocha },
    // Chai's assertions end in a property.
    rules: { "@typescript-eslint/no-unused-expressions": "off" },
  },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
