import { expect } from "chai";
import { assertLegalCallConfig, ILLEGAL_PAIRS } from "../../src/protocol/illegal-pairs";
import { blameFor } from "../../src/protocol/outcomes";
import * as sdk from "../../src/sdk";
import { refusal } from "../support/refusal";

const { decodeCallConfig, decodeSolverOutcome, encodeCallConfig, orderBids, validateCallConfig } = sdk;

describe("call configs", () => {
  it("encodes every form alike", () => {
    const forms = [
      0x104,
      0x104n,
      "260" as never,
      "0x104" as never,
      ["zeroSolvers", "requirePreOps"],
      { requirePreOps: true, zeroSolvers: true, exPostBids: false },
    ] as const;
    expect(forms.map((form) => encodeCallConfig(form))).to.deep.equal(forms.map(() => 0x104));
  });

  it("refuses what is not a config", async () => {
    for (const bad of [
      -1,
      1.5,
      2 ** 32,
      NaN,
      "four",
      "",
      null,
      undefined,
      ["zerosolvers"],
      { zeroSolvers: 1 },
      { typo: false },
    ]) {
      await refusal("INVALID_ARGUMENT", () => encodeCallConfig(bad as never));
    }
    await refusal("INVALID_ARGUMENT", () => decodeCallConfig(2n ** 32n));
  });

  it("refuses a promise, which would otherwise read as no flags", () =>
    refusal("INVALID_ARGUMENT", () => validateCallConfig(Promise.resolve(24) as never)));

  it("knows the flags of older releases", async () => {
    expect(await refusal("INVALID_ARGUMENT", () => encodeCallConfig(["requirePostOps"] as never))).to.contain(
      "before 1.5",
    );
  });

  it("gives each illegal pair its own reason", async () => {
    expect(new Set(ILLEGAL_PAIRS.map(({ reason }) => reason)).size).to.equal(8);
    for (const { flags, reason } of ILLEGAL_PAIRS) {
      const message = await refusal("ILLEGAL_CALL_CONFIG", () => assertLegalCallConfig(flags, "Rebate"));
      for (const part of ["Rebate", ...flags, reason]) expect(message).to.contain(part);
    }
    expect(validateCallConfig(2 ** 21 - 1)).to.have.length(8);
  });
});

describe("orderBids", () => {
  const big = 2n ** 255n;
  const bids = Object.freeze([5n, big, 5n, 0n, big + 1n].map((bidAmount, id) => ({ bidAmount, id })));

  it("puts the highest first, and keeps equal bids in order", () => {
    expect(orderBids(bids, []).map(({ id }) => id)).to.deep.equal([4, 1, 0, 2, 3]);
  });

  it("orders amounts that came as text exactly, and names one that is no number", async () => {
    const posted = bids.map(({ bidAmount, id }) => ({ bidAmount: String(bidAmount) as never, id }));
    expect(orderBids(posted, []).map(({ id }) => id)).to.deep.equal([4, 1, 0, 2, 3]);
    const wrong = [...posted, { bidAmount: "1.5" as never, id: 5 }];
    expect(await refusal("INVALID_ARGUMENT", () => orderBids(wrong, []))).to.contain("bids[5].bidAmount");
  });

  it("puts the lowest first under invertBidValue", () => {
    expect(orderBids(bids, ["invertBidValue"]).map(({ id }) => id)).to.deep.equal([3, 0, 2, 1, 4]);
  });
});

describe("solver outcomes", () => {
  it("names each bit", () => {
    expect(decodeSolverOutcome(0)).to.deep.equal([]);
    expect(decodeSolverOutcome(0x880001n)).to.deep.equal(["InvalidSignature", "BidNotPaid", "EVMError"]);
  });

  it("blames the bundler if any of the first eight bits is set", () => {
    const blames = [0, 0x80, 0x100, 0x180].map((bits) => blameFor(decodeSolverOutcome(bits)));
    expect(blames).to.deep.equal([undefined, "bundler", "solver", "bundler"]);
  });
});
