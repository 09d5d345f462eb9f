import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { ErrorFragment, Interface, JsonRpcProvider, MaxUint256, parseEther } from "ethers";
import { ethers, network } from "hardhat";
import { KIT_ERRORS } from "../../src/protocol/known-errors";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MockSolver } from "../../src/testing";
import { startFaultyProxy } from "../support/faulty-proxy";
import { failingCall, IDLE_CALL, probeModule } from "./probe-module";

describe("the revert behind a failed simulation", () => {
  let atlas: AtlasFixture;
  let solver: MockSolver;
  before(async () => {
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    solver = await atlas.mockSolver();
  });
  async function revertOf(
    request: Partial<MetacallRequest> & Pick<MetacallRequest, "module">,
    abi?: readonly unknown[],
  ) {
    const bundle = await atlas.buildBundle({ call: IDLE_CALL, solvers: [solver.bid(5n)], ...request });
    const { success, revert } = await atlas.client.simulateMetacall(bundle, { abi });
    expect(success).to.equal(false);
    return revert;
  }

  it("is found in each hook, and in a solver", async () => {
    for (const hook of ["preOps", "preSolver", "postSolver", "allocate"]) {
      const module = await probeModule(atlas, ["requirePreOps", "requirePreSolver", "requirePostSolver"], {
        [hook]: "revert",
      });
      expect(await revertOf({ module }), hook).to.deep.include({ name: "Error", args: ["hook"] });
    }
    const solvers = [solver.bid(5n, { fault: "revert" })];
    expect((await revertOf({ module: await probeModule(atlas, []), solvers }))?.data).to.match(/^0x[\da-f]{8}/);
  });

  it("tells a missing approval from slippage, in a preset", async () => {
    const { user } = atlas.accounts;
    const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
    const router = await atlas.deployRouter(
      await atlas.deployPool([sold, parseEther("10")], [bought, parseEther("10")]),
    );
    const module = await atlas.deployModule(await ethers.getContractFactory("BackrunModule"), router);
    await sold.mint(user, 1_000n);
    const call = await router.swapExactTokensForTokens.populateTransaction(
      1_000n,
      5_000n,
      [sold, bought],
      user,
      MaxUint256,
    );
    const userOp = await atlas.client.buildUserOperation({ from: user, module, call });
    const simulate = () => atlas.client.simulateUserOperation(userOp, { abi: router.interface.fragments });

    const unapproved = await simulate();
    expect(unapproved.revert).to.deep.include({
      name: "ERC20InsufficientAllowance",
      args: [atlas.addresses.atlas, 0n, 1_000n],
    });
    await sold.connect(user).approve(atlas.addresses.atlas, 1_000n);
    const slipped = await simulate();
    expect([slipped.result, slipped.revert?.name, slipped.revert?.args[1]]).to.deep.equal([
      "UserOpSimFail",
      "TooLittleReceived",
      5_000n,
    ]);
    await module.pause();
    expect((await simulate()).revert?.name).to.equal("ModuleIsPaused");
  });

  it("is decoded by the caller's ABI, and is missing where there is no data", async () => {
    const module = await probeModule(atlas, []);
    const errors = new Interface(["error Mine((uint256 amount) detail)"]);
    const target = await ethers.deployContract("CannedContract", [IDLE_CALL.to]);
    const data = errors.encodeErrorResult("Mine", [[7n]]);
    await target.can("0x12345678", true, data);
    const call = { to: target, data: "0x12345678" };
    expect(await revertOf({ module, call })).to.deep.equal({ args: [], data });
    expect(await revertOf({ module, call }, JSON.parse(errors.formatJson()))).to.deep.include({
      name: "Mine",
      args: [{ amount: 7n }],
    });
    expect(await revertOf({ module, call: failingCall(atlas) })).to.equal(undefined);
  });

  it("is found for a plain call on a node with neither traces nor state overrides", async () => {
    const proxy = await startFaultyProxy(network.provider);
    proxy.intercept = ({ method, params }) =>
      method.startsWith("debug_") || params.length > 2
        ? { error: { code: -32602, message: "too many arguments" } }
        : undefined;
    const provider = new JsonRpcProvider(proxy.url, 31_337, { staticNetwork: true });
    try {
      const [client, module] = [atlas.client.connect(provider), await probeModule(atlas, [])];
      const call = await (await atlas.deployToken()).transfer.populateTransaction(module, 1n);
      const userOp = await client.buildUserOperation({ from: atlas.accounts.user, module, call });
      expect((await client.simulateUserOperation(userOp)).revert?.name).to.equal("ERC20InsufficientBalance");
    } finally {
      provider.destroy();
      proxy.stop();
    }
  });

  it("knows each error that a preset inherits", () => {
    const sources = ["kit", "standalone"].flatMap((name) => {
      const folder = path.join(__dirname, "../../contracts", name);
      const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".sol"));
      return files.map((file) => readFileSync(path.join(folder, file), "utf8"));
    });
    const declared = sources.join().match(/(?<=^\s*)error \w+\([^)]*\)/gm)!;
    expect(KIT_ERRORS).to.have.members([...new Set(declared.map((error) => ErrorFragment.from(error).format()))]);
  });
});
