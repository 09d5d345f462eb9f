import { expect } from "chai";
import { ethers } from "hardhat";
import { EXECUTION_PHASES } from "../../src/protocol/enums";
import { encodeCallConfig, type Flag } from "../../src/protocol/flags";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { Refuser__factory } from "../../typechain-types";
import { deployDigger, failedStep, failureOf, onAnvil } from "./support";

const HOOKED: Flag[] = ["requirePreOps", "requirePreSolver", "requirePostSolver", "delegateUser", "zeroSolvers"];
const HOOKS = [
  ["PreOps", "preOps", "preOpsCall", "preOps", "PreOpsFail"],
  ["UserOperation", "act", "act", "userCall", "UserOpFail"],
  ["PreSolver", "preSolver", "preSolverCall", "solver", "PreSolverFailed"],
  ["PostSolver", "postSolver", "postSolverCall", "solver", "PostSolverFailed"],
  ["AllocateValue", "allocateValue", "allocateValueCall", "allocateValue", "AllocateValueFail"],
] as const;
const NODES = {
  "in process": async () => ({ atlas: await atlasFixture(ethers), stop: async () => {} }),
  "on anvil": onAnvil,
};

for (const [where, start] of Object.entries(NODES)) {
  describe(`the innermost revert, ${where}`, () => {
    let atlas: AtlasFixture;
    let stop: () => Promise<void>;
    let dug: Awaited<ReturnType<typeof deployDigger>>;
    let module: Awaited<ReturnType<AtlasFixture["mockModule"]>>;
    before(async () => {
      ({ atlas, stop } = await start());
      [dug, module] = [await deployDigger(atlas), await atlas.mockModule()];
    });
    after(() => stop());

    const bidding = (data: string) =>
      atlas.metacall({ module, call: { to: atlas.accounts.user.address }, solvers: [dug.digger.bid(0n, { data })] });
    const shrug = async (ending: number) =>
      (await failureOf(bidding(dug.calls.encodeFunctionData("shrug", [ending])))).revert!;

    it("is named three calls deep in a strategy", async () => {
      const result = await bidding(dug.calls.encodeFunctionData("dig", [9]));
      expect((await failureOf(result)).revert).to.deep.include({
        name: "TooShallow",
        args: [
          { name: "depth", value: "5" },
          { name: "wanted", value: "9" },
        ],
        address: dug.well,
        path: ["Digger.atlasSolverCall", "Digger.dig", "Pump.lift", "Well.draw"],
      });
      expect(await result.explain("plain"))
        .to.include("TooShallow(depth: 5, wanted: 9)")
        .and.include("solver's fault");
    });

    for (const [phase, hook, entry, kind, code] of HOOKS) {
      for (const reuseUserOp of [true, false]) {
        it(`is named in ${hook}, ${reuseUserOp ? "with" : "without"} reuseUserOp`, async () => {
          const number = EXECUTION_PHASES.indexOf(phase);
          const flags = encodeCallConfig(reuseUserOp ? [...HOOKED, "reuseUserOp"] : HOOKED);
          const refuser = await atlas.deployModule(new Refuser__factory(), flags, number);
          const call = await refuser.act.populateTransaction();
          const result = await atlas.metacall({
            module: refuser,
            call,
            solvers: [dug.digger.bid(0n, { data: dug.calls.encodeFunctionData("dig", [1]) })],
          });
          const explanation = await result.explain("data");
          const step = failedStep(explanation);
          expect([step.kind, step.reasons[0].code]).to.deep.equal([kind, code]);
          expect(step.revert).to.deep.include({
            text: `Refused(hook: "${hook}", phase: ${number})`,
            path: [`Refuser.${entry}`],
          });
          expect(explanation.metacalls[0]).to.include({ status: result.status, reverted: result.reverted });
        });
      }
    }

    it("is not one that the strategy caught", async () => {
      const [atOnce, later, panicked] = [await shrug(1), await shrug(2), await shrug(3)];
      expect([atOnce.text, atOnce.caught?.name]).to.deep.equal(["GaveUp(tired: true)", "TooShallow"]);
      expect([later.text, later.caught]).to.deep.equal(["GaveUp(tired: true)", undefined]);
      expect([panicked.text, panicked.caught]).to.deep.equal(["panic 0x12, division by zero", undefined]);
    });

    it("comes with a doubt if its caller then gave no reason", async () => {
      const result = await bidding(dug.calls.encodeFunctionData("shrug", [4]));
      expect((await failureOf(result)).revert).to.include({ name: "TooShallow", droppedBy: "Digger.shrug" });
      expect(await result.explain("plain")).to.include("Digger.shrug reverted with no reason");
      expect((await failureOf(bidding(dug.calls.encodeFunctionData("dig", [9])))).revert!.droppedBy).to.be.undefined;
    });

    it("is worked out where Solidity's own checks give no reason", async () => {
      const nobody = ethers.Wallet.createRandom().address;
      const mistakes = [
        ["0x12345678", 0n, "Digger has no function with the selector 0x12345678.", "ABI"],
        [dug.calls.encodeFunctionData("dig", [1]), 1n, "Digger.dig was sent a value, and is not payable.", "payable"],
        [dug.calls.encodeFunctionData("pay", [dug.well]), 0n, "Well was called with no data", "receive()"],
        [dug.calls.encodeFunctionData("ask", [nobody]), 0n, `called ${nobody}, which has no code`, "deployed"],
      ] as const;
      for (const [data, value, cause, remedy] of mistakes) {
        const solvers = [dug.digger.bid(0n, { data, value })];
        const result = await atlas.metacall({ module, call: { to: atlas.accounts.user.address }, solvers });
        expect(await result.explain("plain")).to.include(cause);
        expect((await failureOf(result)).reasons[0].remedy).to.include(remedy);
      }
      // The function exists, and it is its arguments that are missing.
      const { revert } = await failureOf(bidding(dug.calls.getFunction("dig").selector));
      expect([revert!.kind, revert!.likely]).to.deep.equal(["empty", undefined]);
    });

    it("can be a lack of gas", async () => {
      const solvers = [(await atlas.mockSolver()).bid(1n, { fault: "outOfGas", gas: 200_000 })];
      const step = await failureOf(atlas.metacall({ module, call: { to: atlas.accounts.user.address }, solvers }));
      expect([step.revert?.kind, step.reasons[0].cause]).to.deep.equal(["outOfGas", "It used up its 200,000 gas."]);
    });
  });
}
