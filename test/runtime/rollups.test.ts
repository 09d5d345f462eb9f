import { expect } from "chai";
import { dataLength, toQuantity, ZeroAddress } from "ethers";
import hre, { ethers } from "hardhat";
import { gasBudget } from "../../src/protocol/gas";
import { atlasFixture } from "../../src/testing";
import { SteepCalculator__factory } from "../../typechain-types";
import { privateEthers } from "../support/network";
import { deployProbe } from "../support/probe";

const call = { to: ZeroAddress, data: "0x123456" };

describe("an L2 gas calculator", () => {
  const gasPrice = 10n ** 10n;

  async function auction(withCalculator: boolean) {
    const calculator = await new SteepCalculator__factory((await ethers.getSigners())[0]).deploy();
    const atlas = await atlasFixture(ethers, { l2GasCalculator: withCalculator ? calculator : ZeroAddress });
    const { module } = await deployProbe(atlas, { flags: [] });
    const [winner, unreached] = [await atlas.mockSolver(), await atlas.mockSolver()];
    return atlas.metacall({ module, call, gasPrice, solvers: [winner.bid(2n), unreached.bid(1n)] });
  }

  it("prices the calldata in the estimate and in each solver's charge", async () => {
    const [plain, steep] = [await auction(false), await auction(true)];
    const { userOp, solverOps } = steep.bundle;
    const solverBytes = 608n + BigInt(dataLength(solverOps[0].data));
    const userBytes = 1_198n + 3n;

    const calldata = 3_000n + 50n * userBytes + 7_000n + 100n * 2n * solverBytes;
    expect(steep.gasLimit).to.equal(gasBudget(userOp, solverOps) + calldata);
    expect(plain.solvers[1].gasCharge).to.equal(8n * solverBytes * gasPrice);
    expect(steep.solvers[1].gasCharge).to.equal((7_000n + 100n * solverBytes) * gasPrice);

    // The winner bears the rest of the calldata with both surcharges, and the calls to the calculator.
    const dearer = calldata - 7_000n - 100n * solverBytes - 8n * (userBytes + solverBytes);
    const extra = ((steep.solvers[0].gasCharge - plain.solvers[0].gasCharge) * 10n) / 12n / gasPrice;
    expect(extra).to.be.within(dearer, dearer + 15_000n);
  });

  it("prices a winner's estimate as one piece, and is not asked by the Sorter", async () => {
    const l2GasCalculator = await new SteepCalculator__factory((await ethers.getSigners())[0]).deploy();
    const atlas = await atlasFixture(ethers, { l2GasCalculator });
    const { module } = await deployProbe(atlas, { flags: [] });
    const solver = await atlas.mockSolver();
    const { userOp, solverOps } = await atlas.buildBundle({ module, call, solvers: [solver.bid(1n)] });
    const [solverOp] = solverOps;
    const bytes = 1_198n + 3n + 608n + BigInt(dataLength(solverOp.data));
    const execution = 241_000n + userOp.gas + userOp.dappGasLimit + solverOp.gas;
    const priced = (calldataGas: bigint) => ((execution + calldataGas) * solverOp.maxFeePerGas * 12n) / 10n;
    const { simulator, sorter, atlas: core } = atlas.client.contracts;
    expect(await simulator.estimateMaxSolverWinGasCharge(userOp, solverOp)).to.equal(priced(3_000n + 50n * bytes));

    const kept = async (unbond: bigint) => {
      await atlas.client.connect(solver.owner).unbond(unbond);
      await ethers.provider.send("evm_mine");
      return sorter!.sortBids(userOp, solverOps);
    };
    expect(await kept((await core.balanceOfBonded(solver.owner)) - priced(8n * bytes))).to.have.length(1);
    expect(await kept(1n)).to.have.length(0);
  });
});

describe("the block number", () => {
  const AHEAD = 1_000_000n;

  for (const [chainId, ahead] of [
    [42161, AHEAD],
    [42170, AHEAD],
    [421614, AHEAD],
    [8453, 0n],
  ] as const) {
    it(`on chain ${chainId} is ${ahead ? "the precompile's" : "the block's own"}`, async () => {
      const network = await privateEthers({ chainId });
      const { deployedBytecode } = await hre.artifacts.readArtifact("FarAheadArbSys");
      await network.provider.send("hardhat_setCode", [ethers.toBeHex(0x64, 20), deployedBytecode]);
      const atlas = await atlasFixture(network);
      const { module } = await deployProbe(atlas, { flags: ["reuseUserOp"] });
      const [late, punctual] = [await atlas.mockSolver(), await atlas.mockSolver()];
      await network.provider.send("hardhat_mine", [toQuantity(10)]);
      const next = async () => BigInt(await network.provider.send("eth_blockNumber", [])) + 1n + ahead;

      const tooLate = { deadline: (await next()) - 1n };
      const refused = await atlas.metacall({ module, call, solvers: [punctual.bid(1n)], userOp: tooLate });
      expect(refused).to.be.rejectedAs("UserDeadlineReached");

      const deadline = await next();
      const solvers = [late.bid(2n, { solverOp: { deadline: deadline - 1n } }), punctual.bid(1n)];
      const result = await atlas.metacall({ module, call, solvers, userOp: { deadline } });
      expect(result).to.haveSolverOutcome(late, "DeadlinePassed");
      expect(result).to.be.wonBy(punctual);
      expect(await atlas.client.contracts.atlas.accountLastActiveBlock(late.owner)).to.equal(deadline);
    });
  }
});
