import { mine, setCode } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, MaxUint256, toBeHex } from "ethers";
import { ethers } from "hardhat";
import { buildUserOperation } from "../../src/core/actions/build-user-operation";
import { ARB_SYS } from "../../src/protocol/chains";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";
import { warningsOf } from "./warnings-of";

describe("a user operation's deadline", () => {
  let atlas: AtlasFixture;
  let [plain, limited]: string[] = [];
  before(async () => {
    atlas = await atlasFixture(ethers);
    plain = await (await probeModule(atlas, [])).getAddress();
    const front = await ethers.deployContract("CannedContract", [plain]);
    await front.can(id("maxDeadlineBlocks()").slice(0, 10), false, toBeHex(100, 32));
    limited = await front.getAddress();
  });
  const request = (module: string, fields: object = {}) => ({
    from: atlas.accounts.user,
    module,
    call: IDLE_CALL,
    ...fields,
  });
  const build = (module: string, fields?: object) => atlas.client.buildUserOperation(request(module, fields));
  const onChain = (chainId: bigint) => ({ ...atlas.client, domain: { ...atlas.client.domain, chainId } });

  it("fits the module's maxDeadlineBlocks() by default, and is otherwise none", async () => {
    expect((await build(limited)).deadline).to.equal((await ethers.provider.getBlockNumber()) + 90);
    expect((await build(plain)).deadline).to.equal(0n);
  });

  it("is neither built nor signed if it is farther, or none", async () => {
    const farthest = BigInt(await ethers.provider.getBlockNumber()) + 100n;
    const userOp = await build(limited, { deadline: farthest });
    const sign = (deadline: bigint) => atlas.client.signUserOperation({ ...userOp, deadline }, atlas.accounts.user);
    for (const deadline of [farthest + 1n, MaxUint256, 0n]) {
      expect(await refusal("INVALID_ARGUMENT", () => build(limited, { deadline }))).to.include(`block ${farthest}`);
      await refusal("INVALID_ARGUMENT", () => sign(deadline));
    }
    await mine();
    expect((await sign(farthest + 1n)).signature).to.have.length(132);
  });

  it("goes by ArbSys on Arbitrum", async () => {
    // Returns 400,000,000 to any call.
    await setCode(ARB_SYS, "0x6317d7840060005260206000f3");
    try {
      expect((await buildUserOperation(onChain(42_161n), request(limited))).deadline).to.equal(400_000_090n);
    } finally {
      await setCode(ARB_SYS, "0x");
    }
  });

  it("is refused as a Unix time in any operation, and taken as a number that means never", async () => {
    const { client, accounts } = atlas;
    const userOp = await build(plain);
    for (const deadline of [1_790_000_000n, 1_790_000_000_000n]) {
      for (const attempt of [
        () => build(plain, { deadline }),
        () => build(limited, { deadline: String(deadline) }),
        () => client.signUserOperation({ ...userOp, deadline }, accounts.user),
        () => client.buildSolverOperation({ userOp, from: plain, solver: plain, bidAmount: 1, deadline }),
        () => client.buildDAppOperation({ userOp, solverOps: [], from: plain, deadline }),
      ]) {
        expect(await refusal("INVALID_ARGUMENT", attempt)).to.include("Unix time");
      }
    }
    for (const deadline of [500_000_000n, 2n ** 32n - 1n, 2n ** 64n, MaxUint256]) {
      expect(await build(plain, { deadline })).to.include({ deadline });
    }
  });

  it("is refused under a near miss of its key, as other fields are, while foreign keys pass", async () => {
    const misses = {
      deadLine: "deadline",
      dealdine: "deadline",
      deadlineBlock: "deadline",
      Nonce: "nonce",
      maxFeePerGass: "maxFeePerGas",
      session_key: "sessionKey",
    };
    for (const [key, meant] of Object.entries(misses)) {
      expect(await refusal("INVALID_ARGUMENT", () => build(plain, { [key]: 5n })))
        .to.include(key)
        .and.include(`mean ${meant}`);
    }
    await refusal("INVALID_ARGUMENT", () => build(plain, { call: { ...IDLE_CALL, vaule: 1n } }));
    const earlier = await build(plain, { note: "mine", call: { ...IDLE_CALL, from: plain, gasLimit: 1n, date: 1 } });
    expect(await build(plain, earlier)).to.deep.equal(earlier);
  });

  it("is warned of once on a public chain when it defaults to none", async () => {
    const onPublic = (module: string, fields?: object) =>
      buildUserOperation(onChain(424_242n), request(module, fields));
    const silent = () => Promise.all([build(plain), onPublic(limited), onPublic(plain, { deadline: 99 })]);
    expect(await warningsOf(silent)).to.deep.equal([]);
    const warnings = await warningsOf(async () => [await onPublic(plain), await onPublic(plain)]);
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include("no deadline");
  });
});
