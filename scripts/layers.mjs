// What each folder may import. The linter holds it, and a test holds the diagram in docs/architecture.md to it.

/** For each feature, the others that it uses, through their index only. */
export const FEATURE_EDGES = {
  auctioneer: ["explain"],
  check: [],
  deploy: [],
  explain: [],
  gateway: ["auctioneer", "explain", "history"],
  history: ["explain"],
  markets: [],
  node: ["deploy", "gateway"],
  operate: ["deploy"],
  scaffold: [],
  solver: ["history", "markets"],
  testing: ["explain", "gateway"],
};

/** The layers under the features, from the top. Each may import all that follow it. */
export const LOWER_LAYERS = ["sdk", "adapters", "service", "core", "chain", "protocol", "base"];

const inSrc = (names) => names.map((name) => `src/${name}`);
const below = (name) => inSrc([...LOWER_LAYERS.slice(LOWER_LAYERS.indexOf(name) + 1), "generated"]);
const EVERYTHING = inSrc([...Object.keys(FEATURE_EDGES), ...LOWER_LAYERS, "generated"]);
const HARDHAT = ["hardhat", "hardhat3", "hardhat-*", "@nomicfoundation/*", "@typechain/hardhat"];
const CLIENTS = ["ethers", "viem"];
// Every Hardhat command loads the plugin, so the plugin loads this much of the rest and leaves the remainder to import().
const AT_STARTUP = ["protocol/releases", "base/amounts", "base/clock", "base/errors", "base/input", "base/text"]
  .flatMap((name) => [`src/${name}`, `src/${name}.js`])
  .concat("node:*");

const feature = (uses) => ({ folders: below("sdk"), indexes: inSrc([...uses, "sdk"]), banned: HARDHAT });
// These run in a browser too.
const portable = (name) => ({ folders: below(name), banned: [...CLIENTS, ...HARDHAT, "node:*"] });
// The fixture is written once, with no client library, and each library has a folder at its edge.
const FIXTURE = { folders: below("adapters"), indexes: inSrc(FEATURE_EDGES.testing), banned: [...CLIENTS, ...HARDHAT] };
const fixtureEdge = (client, indexes, packages) => ({
  folders: [...FIXTURE.folders, "src/testing", `src/adapters/${client}`],
  indexes: [...FIXTURE.indexes, ...inSrc(indexes)],
  packages: [client, "node:*", ...packages],
});

/** The option of the rule in eslint-imports.mjs. */
export const LAYERS = {
  "src/hardhat": { folders: ["tasks", ...EVERYTHING], eager: [...AT_STARTUP, "tasks", "hardhat"] },
  tasks: { folders: EVERYTHING, banned: HARDHAT, eager: AT_STARTUP },
  // The first folder that holds a file is its layer, so the fixture's two edges come before the fixture.
  "src/testing/with-ethers": fixtureEdge("ethers", ["sdk"], []),
  "src/testing/with-viem": fixtureEdge("viem", [], ["hardhat/types"]),
  ...Object.fromEntries(Object.entries(FEATURE_EDGES).map(([name, uses]) => [`src/${name}`, feature(uses)])),
  "src/testing": FIXTURE,
  // The test helpers for viem load it, so it knows no client library.
  "src/explain": { folders: below("adapters"), banned: [...CLIENTS, ...HARDHAT] },
  "src/sdk": { folders: below("sdk"), packages: [] },
  "src/viem": { folders: below("sdk"), packages: [] },
  "src/ignition": { folders: below("chain"), packages: [] },
  "src/adapters": { folders: below("adapters"), packages: [...CLIENTS, "ox"] },
  "src/service": { folders: below("service"), banned: [...CLIENTS, ...HARDHAT] },
  "src/core": portable("core"),
  "src/chain": portable("chain"),
  "src/protocol": portable("protocol"),
  "src/base": { folders: [], banned: [...CLIENTS, ...HARDHAT] },
};
