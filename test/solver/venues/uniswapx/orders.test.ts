import { expect } from "chai";
import { concat, dataSlice, N, Signature, toBeHex, ZeroAddress } from "ethers";
import fc from "fast-check";
import type { DutchOrder, DutchTerms, SignedOrder, Skip } from "../../../../src/solver";
import { decodeOrder } from "../../../../src/solver/venues/uniswapx/decode";
import { Reactors } from "../../../../src/solver/venues/uniswapx/reactor";
import { ContractSwapper__factory } from "../../../../typechain-types";
import { DECAY, ONE, type OrderSpec, sharedUniswapX, TYPES, type UniswapX } from "../../../support/uniswapx";

describe("UniswapX orders, against the real reactors and Permit2", () => {
  let x: UniswapX, reactors: Reactors;

  before(async () => {
    x = await sharedUniswapX();
    reactors = new Reactors(x.submitter);
  });

  const tryDecode = (signed: SignedOrder) => decodeOrder(signed, new Map(x.reactors.map((r) => [r.address, r.type])));
  const decode = (signed: SignedOrder) => tryDecode(signed) as DutchOrder;
  const reason = async (signed: SignedOrder) => (await reactors.obstacle(decode(signed), BigInt(await x.now())))?.skip;

  /** Holds our verdict against the reactor's own. */
  async function expectVerdict(signed: SignedOrder, expected?: string) {
    expect(await reason(signed)).to.equal(expected);
    expect((await x.rivalFills(signed, decode(signed).type))!.status).to.equal(expected ? 0 : 1);
  }

  for (const type of TYPES) {
    it(`resolve to the wei as the ${type} reactor does, through decay and exclusivity`, async () => {
      const amount = fc.bigInt(1n, ONE);
      const drawn = fc.record({
        amounts: fc.tuple(amount, amount, amount, amount),
        inputDecays: fc.boolean(),
        lasts: fc.integer({ min: 2, max: 997 }),
        at: fc.oneof(fc.constantFrom(-1, 0, 1, "end" as const), fc.integer({ min: -20, max: 1_000 })),
        exclusive: fc.constantFrom("nobody", "us", "another", "another"),
        bps: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 999 })),
        overridden: fc.boolean(),
      });
      const seen = new Set<string>();
      const property = fc.asyncProperty(drawn, async ({ amounts: [a, b, c, d], inputDecays, lasts, at, ...rest }) => {
        const holder = { nobody: ZeroAddress, us: x.rival.address, another: x.solver.address }[rest.exclusive];
        const fall = inputDecays && type === "exclusive-dutch" ? 0n : b;
        const signed = await x.order({
          ...{ type, lasts, startsIn: 10_000, exclusive: [holder, rest.bps] },
          input: [x.sold, a + d, a + d + (inputDecays ? b : 0n)],
          outputs: [
            [x.bought, c + fall, c],
            [x.bought, d + fall / 7n, d, x.governance.address],
          ],
          overrides: rest.overridden ? { input: a, outputs: [c + fall + d, 0n] } : undefined,
        });
        const timestamp = signed.start + (at === "end" ? lasts : at);
        const terms = await reactors.terms(decode(signed), x.rival.address, BigInt(timestamp));
        expect(decode(signed)).to.include({ hash: signed.hash, defect: undefined });

        const balances = () => Promise.all([x.sold, x.bought].map((token) => x.balance(x.rival.address, token)));
        const before = await balances();
        await x.provider.send("evm_setNextBlockTimestamp", [timestamp]);
        const receipt = await x.rivalFills(signed, type);
        const after = await balances();
        expect(receipt!.status).to.equal("skip" in terms ? 0 : 1);
        const phase = timestamp <= signed.start ? rest.exclusive : timestamp < signed.start + lasts ? "decay" : "end";
        seen.add("skip" in terms ? terms.skip : phase);
        if ("skip" in terms) return;
        expect([after[0] - before[0], before[1] - after[1]]).to.deep.equal([
          terms.input.amount,
          terms.outputs[0].amount,
        ]);
      });
      const edge = { amounts: [11n, 13n, 10_007n, 9_973n], inputDecays: false, lasts: 7, overridden: false };
      const examples = [0, 1].flatMap((at) =>
        [0, 33].map((bps) => [{ ...edge, at, bps, inputDecays: bps > 0, exclusive: "another" }]),
      );
      examples.push([{ ...edge, at: 0, bps: 0, exclusive: "us" }]);
      await fc.assert(property, { seed: 9, numRuns: 24, examples: examples as never, endOnFailure: true });
      expect([...seen]).to.include.members(["exclusive", "another", "us", "decay", "end"]);
    });

    it(`take the signatures that Permit2 takes for ${type} orders, and no other`, async () => {
      const forms: [(signature: Signature) => string, string?][] = [
        [({ compactSerialized }) => compactSerialized],
        [({ r, s, v }) => concat([r, toBeHex(N - BigInt(s), 32), toBeHex(55 - v)])],
        [({ r, s, yParity }) => concat([r, s, toBeHex(yParity)]), "bad-signature"],
        [({ serialized }) => `${serialized}00`, "bad-signature"],
        [() => `0x${"ff".repeat(64)}1b`, "bad-signature"],
      ];
      for (const [form, expected] of forms) {
        const signed = await x.order({ type });
        await expectVerdict({ ...signed, signature: form(Signature.from(signed.signature)) }, expected);
      }
      await expectVerdict(await x.order({ type, signer: x.rival }), "bad-signature");
    });
  }

  it("ask a swapper that is a contract", async () => {
    const wallet = await new ContractSwapper__factory(x.governance).deploy();
    await wallet.approve(x.sold, x.permit2);
    await x.token(x.sold).mint(wallet, 10n * ONE);
    const signed = await x.order({ swapper: `${wallet.target}` });
    await expectVerdict(signed, "bad-signature");
    await expectVerdict({ ...signed, signature: "0xc0ffee" });
  });

  it("refuse another's cosignature, and amounts that no reactor takes", async () => {
    await expectVerdict(await x.order({ type: "v2-dutch", cosigner: x.rival }), "bad-cosignature");
    const specs: OrderSpec[] = [
      { type: "v2-dutch", overrides: { outputs: [0n] }, outputs: Array(2).fill([x.bought, ONE]) },
      { input: [x.sold, 2n * ONE, ONE] },
      { outputs: [[x.bought, 2n * ONE, ONE]], lasts: -5 },
    ];
    for (const spec of specs) await expectVerdict(await x.order(spec), "invalid-order");
  });

  it("refuse a native input, for which the reactor would take the outputs and pay nothing", async () => {
    const signed = await x.order({ input: [ZeroAddress, ONE] });
    expect(await reason(signed)).to.equal("invalid-order");
    const before = await x.balance(x.rival.address, ZeroAddress);
    const { status, fee } = (await x.rivalFills(signed))!;
    expect([status, await x.balance(x.rival.address, ZeroAddress)]).to.deep.equal([1, before - fee]);
  });

  it("tell a filled order from a cancelled one and an expired one", async () => {
    const [filled, cancelled, expired] = [
      await x.order(),
      await x.order({ nonce: 2n ** 200n + 255n }),
      await x.order(),
    ];
    const replaced = await x.order({ nonce: filled.nonce, input: [x.sold, ONE] });
    await x.rivalFills(filled);
    await x.permit2.connect(x.swapper).getFunction("invalidateUnorderedNonces")(2n ** 192n, 2n ** 255n);
    await expectVerdict(filled, "already-filled");
    await expectVerdict(replaced, "cancelled");
    await expectVerdict(cancelled, "cancelled");

    await x.mineAt(expired.start + 2 * DECAY - 1);
    expect(await reason(expired)).to.equal(undefined);
    await x.mineAt(expired.start + 2 * DECAY);
    await expectVerdict(expired, "expired");
    await x.provider.send("hardhat_mine", ["0x400"]);
    expect(await reason(filled)).to.equal("nonce-used");
  });

  it("say when exclusivity ends", async () => {
    const signed = await x.order({ exclusive: [x.rival.address, 0] });
    const [order, earliest] = [decode(signed), Date.now()];
    const skip = (await reactors.terms(order, x.solver.address, BigInt(signed.start - 59))) as Skip;
    expect(skip.retryAt).to.be.within(earliest + 60_000, Date.now() + 60_000);
    const open = (await reactors.terms(order, x.solver.address, BigInt(signed.start + 1))) as DutchTerms;
    expect(open.outputs[0].amount).to.equal(9n * ONE);
  });

  it("are dropped if their reactor is not listed or their bytes are damaged, and never throw", async () => {
    expect(tryDecode(await x.order({ reactor: x.sold }))).to.include({ skip: "unlisted-reactor" });
    const { encodedOrder, signature } = await x.order({ type: "v2-dutch" });
    const crowded = await x.order({ outputs: Array(17).fill([x.bought, 1n]) });
    const damaged = ["0x", "0xabc", 7, dataSlice(encodedOrder, 0, 700), encodedOrder + "00".repeat(20_000)];
    for (const signed of [
      null,
      { encodedOrder },
      crowded,
      ...damaged.map((encodedOrder) => ({ encodedOrder, signature })),
    ]) {
      expect(tryDecode(signed as never)).to.include({ skip: "malformed" });
    }
    const words = fc.tuple(
      fc.nat((encodedOrder.length - 2) / 64 - 1),
      fc.oneof(fc.bigInt(0n, 2_000n), fc.bigInt(0n, 2n ** 256n - 1n)),
    );
    const property = fc.property(words, ([at, word]) => {
      const changed = concat([
        dataSlice(encodedOrder, 0, at * 32),
        toBeHex(word, 32),
        dataSlice(encodedOrder, at * 32 + 32),
      ]);
      const order = tryDecode({ encodedOrder: changed, signature });
      return "skip" in order || order.defect !== undefined || order.hash === decode({ encodedOrder, signature }).hash;
    });
    fc.assert(property, { seed: 9, numRuns: 60 });
  });
});
