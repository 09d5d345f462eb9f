import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { importsRule } from "./scripts/eslint-imports.mjs";

const CORE = ["sdk", "adapters", "core", "chain", "protocol", "base", "generated"].map((f) => `src/${f}`);
const FEATURES = "auctioneer check deploy explain gateway markets node operate scaffold solver testing"
  .split(" ")
  .map((f) => `src/${f}`);
const HARDHAT = ["hardhat", "hardhat3", "hardhat-*", "@nomicfoundation/*", "@typechain/hardhat"];
// Every Hardhat command loads the plugin, so the plugin loads this much of the rest and leaves the remainder to import().
const AT_STARTUP = [
  "node:*",
  "src/protocol/releases",
  ..."amounts clock errors input text".split(" ").flatMap((name) => [`src/base/${name}`, `src/base/${name}.js`]),
];

/** What each folder may import besides itself: hardhat -> tasks -> features -> sdk -> protocol. */
const LAYERS = {
  "src/hardhat": { folders: ["tasks", ...FEATURES, ...CORE], eager: [...AT_STARTUP, "tasks", "hardhat"] },
  tasks: { folders: [...FEATURES, ...CORE], banned: HARDHAT, eager: AT_STARTUP },
  ...Object.fromEntries(FEATURES.map((folder) => [folder, { folders: [...FEATURES, ...CORE], banned: HARDHAT }])),
  "src/sdk": { folders: CORE, packages: ["ethers", "ox"] },
  "src/adapters": { folders: CORE, packages: ["ethers", "ox"] },
  "src/core": { folders: ["src/chain", "src/protocol", "src/base", "src/generated"], banned: ["ethers", ...HARDHAT] },
  "src/chain": { folders: ["src/protocol", "src/base", "src/generated"], banned: ["ethers", ...HARDHAT] },
  "src/protocol": { folders: ["src/base", "src/generated"], banned: HARDHAT },
  "src/base": { folders: [], banned: ["ethers", ...HARDHAT] },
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
