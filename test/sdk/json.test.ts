import { expect } from "chai";
import { toQuantity } from "ethers";
import { ethers } from "hardhat";
import type { AtlasClient, Bundle } from "../../src/sdk";
import { type AtlasFixture, atlasFixture, type MockSolver } from "../../src/testing";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

describe("operations that came through JSON", () => {
  let atlas: AtlasFixture;
  let client: AtlasClient;
  let solver: MockSolver;
  before(async () => {
    atlas = await atlasFixture(ethers);
    [client, solver] = [atlas.client.connect(atlas.accounts.bundler), await atlas.mockSolver()];
  });
  const newBundle = async () =>
    atlas.buildBundle({
      module: await probeModule(atlas, ["verifyCallChainHash", "dappNoncesSequential"]),
      call: IDLE_CALL,
      solvers: [solver.bid(2n ** 53n + 1n), solver.bid(9n)],
    });

  const readers = ({ userOp, solverOps, dAppOp }: Bundle): (() => unknown)[] => [
    () => client.hashUserOperation(userOp),
    () => client.signUserOperation(userOp, atlas.accounts.user),
    () => client.readModule(userOp.control, userOp),
    () => client.buildSolverOperation({ userOp, from: userOp.from, solver: userOp.from, bidAmount: "1" }),
    () => client.buildDAppOperation({ userOp, solverOps, from: dAppOp.from }),
    () => client.estimateGasLimit({ userOp, solverOps }),
    () => client.estimateWinCharge(userOp, solverOps[0]),
    () => client.sortBids(userOp, solverOps),
    () => client.simulateUserOperation(userOp),
    () => client.simulateMetacall({ userOp, solverOps, dAppOp }),
    () => client.signHints(userOp, {}, atlas.accounts.user),
  ];
  const otherReaders = ({ userOp, solverOps, dAppOp }: Bundle): (() => unknown)[] => [
    () => client.hashSolverOperation(solverOps[0]),
    () => client.hashDAppOperation(dAppOp),
    () => client.signSolverOperation(solverOps[0], solver.owner),
    () => client.signDAppOperation(dAppOp, atlas.accounts.governance),
    () => client.nextUserNonce(userOp.from, userOp.callConfig, userOp.nonce),
  ];
  const answers = (bundle: Bundle) => Promise.all([...readers(bundle), ...otherReaders(bundle)].map((read) => read()));

  for (const [form, format] of Object.entries({ decimal: String, hex: toQuantity })) {
    it(`give the same answers and the same result, with ${form} numbers`, async () => {
      const bundle = await newBundle();
      const text = JSON.stringify(bundle, (_, value) =>
        ["bigint", "number"].includes(typeof value) ? format(value) : value,
      );
      expect(await answers(JSON.parse(text))).to.deep.equal(await answers(bundle));
      const gasLimit = await client.estimateGasLimit(bundle);
      const result = await client.sendMetacall(JSON.parse(text));
      expect(result).to.deep.include({ status: "won", gasLimit, bundle });
      expect(typeof result.bundle.userOp.gas).to.equal("bigint");
      expect((await client.sendMetacall(JSON.parse(text))).rejection).to.equal("UserNonceInvalid");
    });
  }

  it("have a field that is no number refused by its name", async () => {
    const bundle = await newBundle();
    for (const gas of ["1e6", "1.5", "", "-1", null, 2 ** 60, { hex: "0x1" }]) {
      const posted = { ...bundle, userOp: { ...bundle.userOp, gas } } as never as Bundle;
      for (const attempt of [
        ...readers(posted),
        () => client.sendMetacall(posted),
        () => client.cancelUserOperation(posted.userOp),
      ]) {
        expect(await refusal("INVALID_ARGUMENT", attempt)).to.match(/\bgas is not/);
      }
    }
    const solverOps = [bundle.solverOps[0], { ...bundle.solverOps[1], bidAmount: "nine" as never }];
    const message = await refusal("INVALID_ARGUMENT", () => client.sendMetacall({ ...bundle, solverOps }));
    expect(message).to.include("solverOps[1].bidAmount");
  });
});
