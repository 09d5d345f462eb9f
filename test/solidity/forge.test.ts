import { expect } from "chai";
import { KNOWN_DEPLOYMENTS } from "../../src/protocol/address-book";
import { VALID_CALLS_RESULTS } from "../../src/protocol/enums";
import { KNOWN_WETH } from "../../src/protocol/known-weth";
import { SOLVER_OUTCOMES } from "../../src/protocol/outcomes";
import { deployAtlas } from "../../src/sdk";
import { startAnvil } from "../support/anvil";
import { caseFiles, type ForgeRun, foundryProject } from "./foundry";

const CASES = ["Checks.sol", "Auctions.t.sol", "Runtimes.t.sol", "Presets.t.sol", "Invariant.t.sol", "Quick.t.sol"];

/** A Solidity test that the runner's copies of the address book and the enums' names equal the SDK's. */
function copiesTest(): string {
  const named = (call: string, name: string): string => `keccak256(bytes(${call})) == keccak256("${name}")`;
  const conditions = [
    ...KNOWN_DEPLOYMENTS.map(({ chainId, atlas }) => `KnownChains.atlas(${chainId}) == ${atlas}`),
    ...KNOWN_DEPLOYMENTS.map(({ chainId }) => `KnownChains.weth(${chainId}) == ${KNOWN_WETH[chainId] ?? "address(0)"}`),
    ...SOLVER_OUTCOMES.map((name, bit) => named(`ResultNames.outcomes(1 << ${bit})`, name)),
    ...VALID_CALLS_RESULTS.map((name, index) => named(`ResultNames.rejection(${index})`, name)),
  ];
  return `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;
import {KnownChains} from "@atlas/testing/runner/KnownChains.sol";
import {ResultNames} from "@atlas/testing/runner/ResultNames.sol";
contract CopiesTest {
    function test_equalTheSdk() public pure {
        ${conditions.map((condition) => `require(${condition}, '${condition}');`).join("\n")}
    }
}`;
}

function expectPasses({ passed, output }: ForgeRun, count: number): void {
  expect(passed, output).to.equal(true);
  expect(output).to.include(`: ${count} tests passed`);
}

describe("AtlasTest on forge", () => {
  let forge: ReturnType<typeof foundryProject>;
  const noFork = ["--no-match-contract", "ForkTest"];

  before(() => {
    forge = foundryProject({ ...caseFiles(...CASES, "Fork.t.sol"), "test/Copies.t.sol": copiesTest() });
  });

  it("passes its cases, and compiles with no warning", async () => {
    const run = await forge(noFork);
    expectPasses(run, 27);
    expect(run.output).not.to.include("Warning");
  });

  it("passes them with each call as a transaction", async () => {
    expectPasses(await forge([...noFork, "--isolate"]), 27);
  });

  it("lets ATLAS_RELEASE override the test's release", async () => {
    const { output } = await forge(["--match-test", "behavesAs"], { ATLAS_RELEASE: " 1.6.2 " });
    expect(output).to.include("[PASS] test_behavesAs162").and.include("[FAIL: 1.6.4]").and.include("[FAIL: 1.6.3]");
  });

  it("says what to add if it cannot read its bytecode", async () => {
    const { output } = await forge(["--match-contract", "QuickTest"], { ATLAS_BYTECODE: "test" });
    expect(output).to.include(
      'fs_permissions = [{ access = "read", path = "node_modules/hardhat-atlas/dist/bytecode" }]',
    );
  });

  it("runs an auction on the Atlas of a fork", async () => {
    const anvil = await startAnvil();
    try {
      const { addresses } = await deployAtlas(anvil.wallet(0), { release: "1.6.4" });
      const args = ["--match-test", "GivenAtlas", "--fork-url", anvil.url, "--no-storage-caching"];
      expectPasses(await forge(args, { FORKED_ATLAS: addresses.atlas }), 1);
    } finally {
      await anvil.stop();
    }
  });

  for (const viaIR of [false, true]) {
    it(`compiles on solc 0.8.22 ${viaIR ? "with" : "without"} via-IR`, async () => {
      expectPasses(await foundryProject(caseFiles("Quick.t.sol"), { solc: "solc-0.8.22", viaIR })(), 2);
    });
  }
});
