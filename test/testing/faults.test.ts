import { expect } from "chai";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type Fault, type MockSolver } from "../../src/testing";
import { FAULT_OUTCOMES as OUTCOMES } from "../support/fault-outcomes";
import { deployProbe, type Probe, type ProbeOptions } from "../support/probe";

const FAULTS = Object.keys(OUTCOMES) as Fault[];

const INVERTED = ["invertBidValue", "requirePreSolver"] as const;
const AUCTIONS: (ProbeOptions & { name: string; token?: true; differs?: Partial<typeof OUTCOMES> })[] = [
  { name: "ordered, native", flags: [] },
  { name: "ordered, token", flags: [], token: true },
  { name: "ordered, trusted hash", flags: ["trustedOpHash"], differs: { expired: "DeadlinePassedAlt" } },
  { name: "multiple winners", flags: ["multipleSuccessfulSolvers"] },
  { name: "inverted, native", flags: INVERTED, hooks: { PreSolver: "SendBidToSolver" } },
  { name: "inverted, token sent", flags: INVERTED, hooks: { PreSolver: "SendBidToSolver" }, token: true },
  { name: "inverted, token approved", flags: INVERTED, hooks: { PreSolver: "ApproveSolver" }, token: true },
];

describe("mock solver faults", () => {
  let atlas: AtlasFixture;
  let faulty: MockSolver[];
  let honest: MockSolver;

  before(async () => {
    atlas = await atlasFixture(ethers);
    honest = await atlas.mockSolver();
    faulty = await Promise.all(FAULTS.map(() => atlas.mockSolver()));
  });

  async function deploy({ token, ...options }: (typeof AUCTIONS)[number]): Promise<Probe> {
    const bidToken = token && (await atlas.deployToken({ decimals: 6 }));
    const probe = await deployProbe(atlas, { ...options, bidToken });
    // An inverted auction pays its solvers out of the environment.
    const environment = await atlas.client.getEnvironment(atlas.accounts.user, probe.module);
    if (bidToken) await bidToken.mint(environment, 1_000n);
    else await ethers.provider.send("hardhat_setBalance", [environment, "0x1000"]);
    return probe;
  }

  const bids = () => [...FAULTS.map((fault, i) => faulty[i].bid(200n, { fault })), honest.bid(100n)];

  for (const auction of AUCTIONS) {
    it(`${auction.name}: each fault has its outcome, and the honest solver wins`, async () => {
      const result = await atlas.metacall({ ...(await deploy(auction)), solvers: bids(), keepOrder: true });

      const outcomes = Object.fromEntries(FAULTS.map((fault, i) => [fault, result.solvers[i].outcome.join()]));
      expect(outcomes).to.deep.equal({ ...OUTCOMES, ...auction.differs });
      expect(result.winners.map(({ solver, bid }) => [solver, bid])).to.deep.equal([[honest.address, 100n]]);
    });
  }

  for (const token of [undefined, true] as const) {
    it(`ex post, ${token ? "token" : "native"}: each fault drops its solver with no turn and no charge`, async () => {
      const probe = await deploy({ name: "ex post", flags: ["exPostBids"], token });

      const result = await atlas.metacall({ ...probe, solvers: bids() });

      expect(result).to.be.wonBy(honest);
      expect(result.solvers.slice(0, -1).map(({ status, gasCharge }) => [status, gasCharge])).to.deep.equal(
        FAULTS.map(() => ["skipped", 0n]),
      );
      expect(() => expect(result).to.haveSolverOutcome(faulty[0], "SolverOpReverted")).to.throw("records no outcome");
    });
  }

  it("burns the solver's gas on outOfGas, and charges nothing for a bad signature", async () => {
    const [burner, reverter, forger] = faulty;
    const solvers = [
      burner.bid(3n, { fault: "outOfGas" }),
      reverter.bid(2n, { fault: "revert" }),
      forger.bid(1n, { fault: "badSignature" }),
    ];

    const result = await atlas.metacall({ ...(await deploy(AUCTIONS[0])), solvers });

    const [burnt, reverted, forged] = result.solvers.map(({ gasCharge }) => gasCharge / result.receipt.gasPrice);
    expect(burnt).to.be.above(1_000_000n);
    expect(reverted).to.be.within(1n, 300_000n);
    expect(forged).to.equal(0n);
  });

  it("keeps the outcomes when requireFulfillment reverts the metacall", async () => {
    const probe = await deployProbe(atlas, { flags: ["requireFulfillment"] });

    const result = await atlas.metacall({ ...probe, solvers: bids().slice(0, -1) });

    expect(result).to.be.unsolved.and.include({ reverted: true });
    expect(result.solvers.map(({ outcome }) => outcome.join())).to.deep.equal(Object.values(OUTCOMES));
  });
});
