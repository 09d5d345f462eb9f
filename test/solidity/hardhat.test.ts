import { expect } from "chai";
import { configFile, type Project } from "../../scripts/project";
import { deployAtlas } from "../../src/sdk";
import { type Anvil, startAnvil } from "../support/anvil";
import { outsideProject, succeeded } from "../support/outside-project";
import { caseFiles } from "./foundry";

const CONFIGURED = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;
import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {Checks} from "./Checks.sol";
contract ConfiguredTest is Checks {
    error OwnError(uint256 code);
    function refuse() external pure { revert OwnError(3); }
    function test_followsTheConfigAndNamesOwnErrors() public {
        setUpAtlas();
        require(IAtlas(atlas).ESCROW_DURATION() == 128, "The config's rollup was ignored.");
        Auction memory auction = newAuction(_mockModule(ZERO_SOLVERS, weth), address(this), abi.encodeCall(this.refuse, ()));
        _requireIn(metacall(auction).report, "OwnError(3)");
    }
}`;

describe("AtlasTest on Hardhat 3", () => {
  const chainId = 777;
  let anvil: Anvil;
  let project: Project;

  const test = async (config: string, ...files: string[]): Promise<string> => {
    const paths = files.map((name) => `test/${name}.t.sol`);
    return succeeded(await project.run("hardhat", "--config", `${config}.config.ts`, "test", "solidity", ...paths))
      .stdout;
  };

  before(async () => {
    anvil = await startAnvil({ chainId });
    const { atlas } = (await deployAtlas(anvil.wallet(0), { release: "1.6.4" })).addresses;
    process.env.FORKED_ATLAS = atlas;
    const config = (settings: object, solidity: object): string =>
      configFile(3, { solidity: "0.8.28", atlas: { npmSolc: true, ...settings }, test: { solidity } });
    project = await outsideProject(
      {
        ...caseFiles("Checks.sol", "Auctions.t.sol", "Runtimes.t.sol", "Invariant.t.sol", "Fork.t.sol"),
        "test/Configured.t.sol": CONFIGURED,
        "hardhat.config.ts": config({}, { invariant: { runs: 4, depth: 25, failOnRevert: true } }),
        "base.config.ts": config({ like: "base" }, { isolate: true, fsPermissions: { readDirectory: ["test"] } }),
        "fork.config.ts": config({ deployments: { [chainId]: atlas } }, { forking: { url: anvil.url } }),
      },
      3,
    );
  });
  after(async () => {
    delete process.env.FORKED_ATLAS;
    await anvil?.stop();
  });

  it("passes its cases with no permission in the config", async () => {
    expect(await test("hardhat", "Auctions", "Runtimes", "Invariant")).to.include("18 passing");
  });

  it("takes the config's runtime, and names the project's errors", async () => {
    expect(await test("base", "Configured")).to.include("1 passing");
  });

  it("runs an auction on the Atlas of a fork", async () => {
    expect(await test("fork", "Fork")).to.include("2 passing");
  });
});
