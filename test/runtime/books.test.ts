import { loadFixture, mine } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { parseEther, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { FLAGS } from "../../src/protocol/flags";
import { isAtlasError, validateCallConfig } from "../../src/sdk";
import { atlasFixture } from "../../src/testing";
import { CONTRACT_FAULTS, OPERATION_FAULTS } from "../../src/testing/bid";
import { deployProbe } from "../support/probe";

const sometimes = <T>(value: fc.Arbitrary<T>) => fc.oneof(fc.constant(undefined), value);

const flagSets = fc.subarray([...FLAGS], { maxLength: 7 }).filter((flags) => validateCallConfig(flags).length === 0);
const action = fc.constantFrom("Nothing", "Nothing", "Nothing", "Revert", "BorrowAndKeep", "BorrowAndRepay");
const bid = fc.record({
  fault: sometimes(fc.constantFrom(...CONTRACT_FAULTS, ...OPERATION_FAULTS)),
  value: fc.constantFrom(undefined, parseEther("0.002")),
});
const step = fc.oneof(
  {
    weight: 3,
    // Few nonces, so that they repeat.
    arbitrary: fc.record({ bids: fc.array(bid, { maxLength: 3 }), nonce: fc.bigInt(1n, 3n), tip: fc.boolean() }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      move: fc.constantFrom("bond", "unbond", "redeem", "withdraw"),
      who: fc.nat(2),
      amount: fc.constantFrom(1n, parseEther("0.3"), parseEther("0.999")),
      wait: fc.boolean(),
    }),
  },
);

async function deploy() {
  const atlas = await atlasFixture(ethers, {});
  const solvers = [];
  for (let count = 0; count < 3; count++) solvers.push(await atlas.mockSolver({ bond: parseEther("1") }));
  return { atlas, solvers };
}

describe("under random flags, faults and bond moves", () => {
  it("Atlas's balance covers what it owes, and no nonce is spent twice", async () => {
    const seen = new Set<string>();
    const scenario = fc.record({
      flags: flagSets,
      hooks: fc.record({ PreOps: action, PreSolver: action }),
      steps: fc.array(step, { minLength: 5, maxLength: 8 }),
    });

    const property = fc.asyncProperty(scenario, async ({ flags, hooks, steps }) => {
      const { atlas, solvers } = await loadFixture(deploy);
      const book = atlas.client.contracts.atlas;
      const { module } = await deployProbe(atlas, { flags, hooks });
      const spent = new Set<bigint>();

      for (const next of steps) {
        if ("move" in next) {
          if (next.wait) await mine(70);
          const moved = atlas.client.connect(solvers[next.who].owner)[next.move](next.amount);
          await moved.then(
            () => seen.add(next.move),
            (error) => expect(isAtlasError(error), String(error)).to.equal(true),
          );
        } else {
          const result = await atlas.metacall({
            module,
            call: { to: ZeroAddress },
            solvers: next.bids.map((options, index) => solvers[index].bid(100n, options)),
            userOp: { nonce: next.nonce },
            value: next.tip ? parseEther("0.01") : 0n,
          });
          if (spent.has(next.nonce)) expect(result).to.be.rejectedAs("UserNonceInvalid");
          seen.add(spent.has(next.nonce) ? "replay" : result.status);
          if (!result.reverted) spent.add(next.nonce);
        }

        const accounts = await Promise.all(solvers.map(({ owner }) => atlas.client.getBond(owner)));
        const [free, bonded] = [await book.totalSupply(), await book.bondedTotalSupply()];
        expect(free).to.equal(accounts.reduce((sum, account) => sum + account.free, 0n));
        expect(bonded).to.equal(accounts.reduce((sum, account) => sum + account.bonded + account.unbonding, 0n));
        expect(await ethers.provider.getBalance(book)).to.be.at.least(
          free + bonded + (await book.cumulativeSurcharge()),
        );
      }
    });
    await fc.assert(property, { seed: 1606, numRuns: 40, endOnFailure: true });

    // A sample that never got this far would prove nothing.
    expect([...seen]).to.include.members(["won", "unsolved", "failed", "replay", "unbond", "redeem", "withdraw"]);
  });
});
