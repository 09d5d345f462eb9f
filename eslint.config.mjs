import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { importsRule } from "./scripts/eslint-imports.mjs";

const CORE = ["src/sdk", "src/protocol", "src/generated"];
const FEATURES = ["explain", "scaffold", "check", "deploy", "testing", "gateway", "solver"].map((f) => `src/${f}`);
const HARDHAT = ["hardhat", "hardhat3", "hardhat-*", "@nomicfoundation/*", "@typechain/hardhat"];
// Every Hardhat command loads the plugin, so the plugin loads this much of the rest and leaves the remainder to import().
const AT_STARTUP = ["node:*", "src/protocol/errors", "src/protocol/errors.js"];

/** What each folder may import besides itself: hardhat -> tasks -> features -> sdk -> protocol. */
const LAYERS = {
  "src/hardhat": { folders: ["tasks", ...FEATURES, ...CORE], eager: [...AT_STARTUP, "tasks", "hardhat"] },
  tasks: { folders: [...FEATURES, ...CORE], banned: HARDHAT, eager: AT_STARTUP },
  "src/scaffold": { folders: CORE, banned: HARDHAT },
  "src/check": { folders: CORE, banned: HARDHAT },
  "src/explain": { folders: CORE, banned: HARDHAT },
  "src/gateway": { folders: ["src/explain", ...CORE], banned: HARDHAT },
  "src/deploy": { folders: ["src/check", "src/gateway", ...CORE], banned: HARDHAT },
  "src/solver": { folders: ["src/gateway", ...CORE], banned: HARDHAT },
  "src/testing": { folders: ["src/explain", "src/gateway", ...CORE], packages: ["ethers", "chai", "node:*"] },
  "src/sdk": { folders: CORE, packages: ["ethers"] },
  "src/protocol": { folders: ["src/generated"], packages: ["ethers"] },
};

export default defineConfig(
  globalIgnores(["artifacts", "cache", "dist", "typechain-types", "src/generated", ".scratch"]),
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
  {
    files: ["templates/**/*.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: '[type=/^TS/], [importKind="type"]',
          message: "A template serves JavaScript projects too. Let types be inferred, from default values if need be.",
        },
      ],
    },
  },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
