import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Result } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { EXECUTION_PHASES, SIMULATION_RESULTS, VALID_CALLS_RESULTS } from "../../src/protocol/enums";
import { decodeCallConfig, encodeCallConfig, FLAGS } from "../../src/protocol/flags";
import { maxWinCharge, metacallGasLimit } from "../../src/protocol/gas";
import { callChainHash, signingDigest } from "../../src/protocol/hashes";
import { ILLEGAL_PAIRS, validateCallConfig } from "../../src/protocol/illegal-pairs";
import { SOLVER_OUTCOMES } from "../../src/protocol/outcomes";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import type { LibraryWindow } from "../../typechain-types";
import { probeModule } from "../sdk/probe-module";
import * as draw from "./arbitraries";

const TRUSTED = encodeCallConfig(["trustedOpHash"]);

describe("TypeScript and Solidity agree", () => {
  let atlas: AtlasFixture;
  let libraries: LibraryWindow;
  before(async () => {
    atlas = await atlasFixture(ethers);
    libraries = await ethers.deployContract("LibraryWindow");
  });
  const verification = () => atlas.client.contracts.verification;

  describe("on hashes", () => {
    for (const trusted of [false, true]) {
      it(`of a user operation ${trusted ? "with" : "without"} trustedOpHash`, () =>
        draw.holds(
          fc.asyncProperty(draw.userOp(), async (drawn) => {
            const op = { ...drawn, callConfig: ((drawn.callConfig & ~TRUSTED) | (trusted ? TRUSTED : 0)) >>> 0 };
            const [hash, digest] = [
              atlas.client.hashUserOperation(op),
              signingDigest(atlas.client.domain, "UserOperation", op),
            ];
            expect(hash).to.equal(await verification().getUserOperationHash(op));
            expect(digest).to.equal(await verification().getUserOperationPayload(op));
            expect(hash === digest).to.equal(!trusted);
          }),
          25,
        ));
    }

    it("of solver and dApp operations", () =>
      draw.holds(
        fc.asyncProperty(draw.solverOp(), draw.dAppOp, async (solverOp, dAppOp) => {
          expect(atlas.client.hashSolverOperation(solverOp)).to.equal(await verification().getSolverPayload(solverOp));
          expect(atlas.client.hashDAppOperation(dAppOp)).to.equal(await verification().getDAppOperationPayload(dAppOp));
        }),
        25,
      ));

    it("of a call chain", () =>
      draw.holds(
        fc.asyncProperty(draw.userOp(), fc.array(draw.solverOp(), { maxLength: 3 }), async (userOp, solverOps) => {
          expect(callChainHash(userOp, solverOps)).to.equal(await libraries.callChainHash(userOp, solverOps));
        }),
        25,
      ));
  });

  describe("on flags", () => {
    async function compare(bits: number) {
      const config = decodeCallConfig(bits);
      expect(Object.entries(((await libraries.decode(bits)) as unknown as Result).toObject())).to.deep.equal(
        Object.entries(config),
      );
      expect(((await libraries.predicates(bits)) as unknown as Result).toObject()).to.deep.equal(config);
      expect(await libraries.encode(config)).to.equal(bits % 2 ** 21);
      expect(encodeCallConfig(config)).to.equal(bits % 2 ** 21);
    }

    it("one at a time", async () => {
      expect(FLAGS).to.have.length(21);
      for (const flag of FLAGS) await compare(encodeCallConfig([flag]));
    });

    it("in any mix, with stray high bits", () => draw.holds(fc.asyncProperty(draw.callConfig, compare), 25));

    it("that are illegal together, among all 210 pairs", async () => {
      const refused = [];
      for (const pair of FLAGS.flatMap((first, index) => FLAGS.slice(index + 1).map((second) => [first, second]))) {
        const verdict = VALID_CALLS_RESULTS[Number(await verification().verifyCallConfig(encodeCallConfig(pair)))];
        expect(validateCallConfig(pair)[0]?.result ?? "Valid", pair.join()).to.equal(verdict);
        if (verdict !== "Valid") refused.push(verdict);
      }
      expect(refused)
        .to.have.length(8)
        .and.have.members(ILLEGAL_PAIRS.map(({ result }) => result));
    });

    it("that are reported first, for any two illegal pairs", async () => {
      for (const [index, first] of ILLEGAL_PAIRS.entries()) {
        for (const second of ILLEGAL_PAIRS.slice(index + 1)) {
          const bits = encodeCallConfig([...first.flags, ...second.flags]);
          const verdict = VALID_CALLS_RESULTS[Number(await verification().verifyCallConfig(bits))];
          expect(validateCallConfig(bits)[0].result).to.equal(verdict);
        }
      }
    });

    it("that a module's constructor refuses", async () => {
      for (const { flags, refusedByConstructor } of ILLEGAL_PAIRS) {
        const deployment = probeModule(atlas, flags);
        if (refusedByConstructor) await expect(deployment, flags.join()).to.be.rejected;
        else expect(await (await deployment).CALL_CONFIG()).to.equal(encodeCallConfig(flags));
      }
    });
  });

  describe("on gas", () => {
    for (const flags of [[], ["exPostBids"], ["multipleSuccessfulSolvers"]] as const) {
      it(`under ${flags[0] ?? "an ordered auction"}`, async () => {
        const { address, callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate } =
          await atlas.client.readModule(await probeModule(atlas, flags, { limits: [700_000, 900_000, 333] }));
        const { simulator, atlas: core } = atlas.client.contracts;
        const rate = await core.getAtlasSurchargeRate();
        // 21 bits of gas fall on both sides of the module's limit.
        const bids = fc.array(draw.solverOp(21), { maxLength: 3 });
        await draw.holds(
          fc.asyncProperty(draw.userOp(24), bids, draw.solverOp(40), async (drawn, solverOps, winner) => {
            const op = { ...drawn, control: address, callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate };
            expect(metacallGasLimit(op, solverOps)).to.equal(await simulator.estimateMetacallGasLimit(op, solverOps));
            expect(maxWinCharge(op, winner, rate)).to.equal(await atlas.client.estimateWinCharge(op, winner));
          }),
          12,
        );
      });
    }
  });

  describe("on enums", () => {
    // An ABI has no enum names, so they are read from the source.
    const folder = path.join(__dirname, "..", "..", "contracts", "types");
    const source = readdirSync(folder)
      .map((file) => readFileSync(path.join(folder, file), "utf8").replace(/\/\/.*/g, ""))
      .join("");
    const enums = new Map(
      [...source.matchAll(/enum (\w+) \{([^}]*)\}/g)].map(([, name, body]) => [name, body.match(/\w+/g)]),
    );

    const lists = {
      ExecutionPhase: EXECUTION_PHASES,
      Result: SIMULATION_RESULTS,
      SolverOutcome: SOLVER_OUTCOMES,
      ValidCallsResult: VALID_CALLS_RESULTS,
    };
    for (const [name, list] of Object.entries(lists)) it(name, () => void expect(enums.get(name)).to.deep.equal(list));

    it("CallConfigIndex", () => {
      const lower = (names: readonly string[]) => names.map((name) => name.toLowerCase());
      expect(lower(enums.get("CallConfigIndex")!)).to.deep.equal(lower(FLAGS));
    });
  });
});
