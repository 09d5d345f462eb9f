import { expect } from "chai";
import { ethers } from "hardhat";
import { simulateMetacall } from "../../src/core/actions/simulate";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MockSolver } from "../../src/testing";
import type { ProbeControl } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { failingCall, IDLE_CALL, probeModule } from "./probe-module";

describe("simulation", () => {
  let atlas: AtlasFixture;
  let module: ProbeControl;
  let solver: MockSolver;
  before(async () => {
    atlas = await atlasFixture(ethers);
    [module, solver] = [await probeModule(atlas, []), await atlas.mockSolver()];
  });
  const bundle = (request: Partial<MetacallRequest> = {}) =>
    atlas.buildBundle({ module, call: IDLE_CALL, solvers: [solver.bid(5n)], ...request });
  const simulate = async (request?: Partial<MetacallRequest>) => atlas.client.simulateMetacall(await bundle(request));

  it("passes a bundle that only its solver signed, with a value, and changes nothing", async () => {
    const block = await ethers.provider.getBlockNumber();
    const unsigned = { userOp: { signature: "0x" }, dAppOp: { signature: "0x" }, call: { ...IDLE_CALL, value: 9n } };
    expect(await simulate(unsigned)).to.deep.equal({ success: true, result: "SimulationPassed", outcome: [] });
    expect(await ethers.provider.getBlockNumber()).to.equal(block);
  });

  it("names each way to fail", async () => {
    const hook = async (name: string) => ({
      module: await probeModule(atlas, ["requirePreOps"], { [name]: "revert" }),
    });
    const cases = [
      [{ userOp: { deadline: 1n } }, { result: "VerificationSimFail", rejection: "UserDeadlineReached" }],
      [await hook("preOps"), { result: "PreOpsSimFail" }],
      [{ call: failingCall(atlas) }, { result: "UserOpSimFail" }],
      [{ solvers: [solver.bid(5n, { fault: "underpay" })] }, { result: "SolverSimFail", outcome: ["BidNotPaid"] }],
      [await hook("allocate"), { result: "AllocateValueSimFail" }],
    ] as const;
    for (const [request, verdict] of cases) {
      expect(await simulate(request)).to.deep.equal({ success: false, outcome: [], ...verdict });
    }
  });

  it("judges a user operation alone, through a provider", async () => {
    const reader = atlas.client.connect(ethers.provider);
    const judge = async (call: MetacallRequest["call"]) =>
      reader.simulateUserOperation(await reader.buildUserOperation({ from: atlas.accounts.user, module, call }));
    expect(await judge(IDLE_CALL)).to.deep.equal({ success: true, result: "SolverSimFail", outcome: [] });
    expect(await judge(failingCall(atlas))).to.include({ success: false, result: "UserOpSimFail" });
  });

  it("looks at the next block, where a solver that has just won may bid again", async () => {
    await atlas.client.sendMetacall(await bundle());
    const next = await bundle();
    expect((await atlas.client.simulateMetacall(next)).success).to.equal(true);
    expect((await atlas.client.simulateMetacall(next, { blockTag: "latest" })).outcome).to.deep.equal([
      "PerBlockLimit",
    ]);
  });

  it("checks bonds at the user's fee cap unless given a price", async () => {
    const dear = await bundle({ userOp: { maxFeePerGas: 10n ** 13n } });
    expect((await atlas.client.simulateMetacall(dear)).outcome).to.deep.equal(["InsufficientEscrow"]);
    expect((await atlas.client.simulateMetacall(dear, { gasPrice: 10n ** 10n })).success).to.equal(true);
  });

  it("names the mismatch when an operation understates the module's gas limits", async () => {
    expect(await simulate({ userOp: { dappGasLimit: 1n } })).to.include({ rejection: "DAppGasLimitMismatch" });
    expect(await simulate({ userOp: { solverGasLimit: 1n } })).to.include({ rejection: "SolverGasLimitMismatch" });
  });

  it("blames a node that lowers the gas of a call, and not Osaka's cap", async () => {
    const request = (method: string, [first, ...rest]: unknown[] = []) =>
      atlas.client.rpc.request(method, [method === "eth_call" ? { ...Object(first), gas: "0xf4240" } : first, ...rest]);
    const rpc = Object.create(atlas.client.rpc, { request: { value: request } });
    const message = await refusal("GAS_CAP_EXCEEDED", async () =>
      simulateMetacall({ ...atlas.client, rpc }, await bundle()),
    );
    expect(message).to.include("eth_call").and.not.include("Osaka");
  });

  it("refuses a cost that would overflow in the node", async () => {
    await refusal("INVALID_ARGUMENT", () => simulate({ userOp: { maxFeePerGas: 2n ** 127n } }));
    await refusal("INVALID_ARGUMENT", () => simulate({ call: { ...IDLE_CALL, value: 2n ** 256n - 1n } }));
  });

  it("explains why it has no verdict", async () => {
    const sound = await bundle();
    await refusal("INVALID_ARGUMENT", () => simulate({ solvers: [] }));
    await refusal("INVALID_ARGUMENT", () => atlas.client.simulateMetacall(sound, { from: "alice" }));
    await refusal("GAS_CAP_EXCEEDED", () => simulate({ userOp: { gas: 20_000_000n } }));
    await refusal("SIMULATION_REVERTED", () =>
      atlas.client.simulateUserOperation({ ...sound.userOp, control: IDLE_CALL.to }),
    );
  });
});
