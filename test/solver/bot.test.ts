import { expect } from "chai";
import { getAddress, ZeroAddress } from "ethers";
import { planBid } from "../../src/solver";
import { botEnv } from "../../src/solver/bot/env";
import { refusal } from "../support/refusal";

const ADDRESS = getAddress(`0x${"ab".repeat(20)}`);

describe("a bot's variables", () => {
  it("are read in any letter case and with spaces, and fall back when blank", () => {
    const lower = ADDRESS.toLowerCase();
    const env = botEnv({
      ONE: ` ${lower}\r\n`,
      MANY: `${lower}, ${lower.slice(2)},`,
      COUNT: "07",
      AMOUNT: "5 gwei",
      BLANK: " ",
    });

    expect([env.address("ONE"), env.addresses("MANY")]).to.deep.equal([ADDRESS, [ADDRESS, ADDRESS]]);
    expect([env.integer("COUNT"), env.ether("AMOUNT")]).to.deep.equal([7, 5n * 10n ** 9n]);
    expect([env.has("BLANK"), env.integer("BLANK", { fallback: 0 }), env.ether("BLANK", 0n)]).to.deep.equal([
      false,
      0,
      0n,
    ]);
  });

  it("are refused by name when missing or wrong, and never shown", async () => {
    for (const text of ["100", "-1", "1.5", "5e1", "0x10", "secret"]) {
      const message = await refusal("INVALID_CONFIG", () =>
        botEnv({ PERCENT: text }).integer("PERCENT", { max: 99, fallback: 50 }),
      );
      expect(message).to.equal("PERCENT is not valid.\nSet it to a whole number from 0 to 99.");
    }
    expect(await refusal("INVALID_CONFIG", () => botEnv({}).address("POOL"))).to.match(/^POOL is not set/);
    expect(await refusal("INVALID_CONFIG", () => botEnv({ POOLS: `${ADDRESS},0x12` }).addresses("POOLS", []))).to.match(
      /^POOLS is not valid/,
    );
  });
});

describe("planBid", () => {
  const auction = { chainId: 1n, maxCharge: () => 100n };

  it("bids a share of what is left after gas, and signs the gas as its minimum profit", () => {
    expect(planBid(auction, { data: "0x01", value: 5n, profit: 1_100n }, 25)).to.deep.equal({
      action: { data: "0x01", value: 5n, bidAmount: 250n, limits: { minProfit: 100n } },
      gains: [{ chainId: 1, token: ZeroAddress, amount: 1_100n }],
      costs: [],
    });
  });

  it("skips a profit that gas would take, and refuses a share that is no percentage", async () => {
    expect(planBid(auction, { data: "0x", profit: 100n }, 50)).to.deep.equal({ skip: "gas" });
    expect(await refusal("INVALID_ARGUMENT", () => planBid(auction, { data: "0x", profit: 1n }, 101))).to.include(
      "bidPercent",
    );
  });
});
