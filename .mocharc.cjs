const { availableParallelism } = require("node:os");

// Hardhat's EVM otherwise hands its trace memory back to the system after every call, which doubles its time.
process.env.MIMALLOC_PURGE_DELAY ??= "1000";

module.exports = {
  require: ["hardhat/register", "./test/support/setup.ts"],
  reporter: "./test/support/reporter.ts",
  extension: ["test.ts"],
  recursive: true,
  ignore: ["test/real/{node_modules,cache}/**"],
  parallel: true,
  // Mocha's default keeps one core back, which on two cores leaves a single worker.
  jobs: Math.min(availableParallelism(), 4),
  timeout: 600_000,
  slow: 5_000,
  "fail-zero": true,
  "forbid-only": true,
  "forbid-pending": true,
};
