import { setImmediate as tick } from "node:timers/promises";
import { expect } from "chai";
import { BrowserProvider, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethersRpc } from "../../src/adapters/ethers/rpc";
import type { BandReport, Holding, Outcome } from "../../src/solver";
import { InventoryLedger } from "../../src/solver/inventory/ledger";
import { balanceReader } from "../../src/solver/inventory/read";
import { TestToken__factory } from "../../typechain-types";
import { ACCOUNT, bond, freePlan, gate, useEngines } from "../support/desk";
import { privateNetwork } from "../support/network";
import { refusal } from "../support/refusal";

const HOUR = 3_600_000;
const OTHER = `0x${"bb".repeat(20)}`;

describe("Solver inventory", () => {
  const { run } = useEngines();

  it("never overspends and leaks nothing, in any order of reads, spends and releases", async () => {
    const holding = fc.tuple(fc.bigInt(1n, 8n), fc.constantFrom(ACCOUNT, ACCOUNT.toLowerCase(), OTHER));
    const choices = fc.array(fc.array(holding, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 2 });
    const intents = fc.array(fc.record({ choices, spends: fc.boolean() }), { minLength: 2, maxLength: 10 });
    let granted = 0;
    const property = fc.asyncProperty(fc.scheduler(), intents, async (scheduler, intents) => {
      const chain = { [ACCOUNT.toLowerCase()]: 12n, [OTHER]: 7n };
      const pause = () => scheduler.schedule(Promise.resolve());
      // The node looks at one moment, and its answer arrives at another.
      const read = async ({ account }: { account: string }) => {
        await pause();
        const balance = chain[account.toLowerCase()];
        await pause();
        return balance;
      };
      const ledger = new InventoryLedger(HOUR);
      const work = intents.map(async ({ choices, spends }) => {
        await pause();
        const holdings = choices.map((choice) => choice.map(([amount, account]) => bond(amount, account)));
        const reservation = await ledger.reserve(holdings, read);
        if (!reservation) return;
        granted++;
        await pause();
        if (spends)
          for (const { account, amount } of holdings[reservation.choice]) chain[account.toLowerCase()] -= amount;
        await pause();
        reservation.release(spends ? {} : undefined);
      });
      await scheduler.waitFor(Promise.all(work));
      expect(Object.values(chain).filter((balance) => balance < 0n)).to.deep.equal([]);
      const rest = Object.entries(chain).map(([account, amount]) => bond(amount, account));
      expect(await scheduler.waitFor(ledger.reserve([rest], read))).to.include({ choice: 0 });
      ledger.close();
    });
    await fc.assert(property, { seed: 7, numRuns: 200 });
    expect(granted).to.be.above(300);
  });

  it("does not trust a read that began before a release", async () => {
    const stale = gate<bigint>();
    const answers = [10n, stale.opened];
    const read = async () => answers.shift() ?? 2n;
    const ledger = new InventoryLedger(HOUR);
    const first = await ledger.reserve([[bond(8n)]], read);
    void ledger.watch([bond(0n)], read);
    first!.release({});
    const second = ledger.reserve([[bond(8n)]], read);
    stale.open(10n);
    expect(await second).to.equal(undefined);
    ledger.close();
  });

  it("makes no read while the cached balance covers an intent", async () => {
    let reads = 0;
    const balanceOf = async () => (reads++, 10n);
    const strategy = () => ({ ...freePlan(), reserves: [bond(1n)] });
    const { offer, venue } = await run({ send: false, inventory: { refreshMs: HOUR } }, { balanceOf }, strategy);
    await venue.context.watch!([bond(0n)]);
    for (const id of ["a", "b", "c"]) expect((await offer(id)).status).to.equal("dry-run");
    expect(reads).to.equal(1);
  });

  for (const [outcome, rereads] of [
    [{ status: "lost", realized: [] }, false],
    [{ status: "failed", realized: [] }, false],
    [{ status: "lost" }, true],
    [{ status: "won", realized: [] }, true],
  ] as [Outcome, boolean][]) {
    it(`${rereads ? "reads the balance again" : "keeps the cached balance"} after ${JSON.stringify(outcome)}`, async () => {
      let reads = 0;
      const parts = { balanceOf: async () => (reads++, 10n), settle: async () => outcome };
      const strategy = () => ({ ...freePlan(), reserves: [bond(10n)] });
      const { offer } = await run({ inventory: { refreshMs: HOUR } }, parts, strategy);
      for (const id of ["a", "b"]) expect((await offer(id)).status).to.equal(outcome.status);
      expect(reads > 1).to.equal(rereads);
    });
  }

  it("gives each exclusive slot to one intent at a time, and tells the venue which", async () => {
    const outcome = gate();
    const { offer } = await run(
      {},
      {
        balanceOf: async () => 1n,
        simulate: async () => ({ prepared: 0, costs: [], funding: [[bond(1n)], [bond(1n, OTHER)]] }),
        settle: (_intent, _prepared, { funding }) =>
          outcome.opened.then(() => ({ status: "won", cause: `${funding}` })),
      },
    );
    const held = [offer("a"), offer("b")];
    expect((await offer("c")).cause).to.equal("inventory");
    outcome.open();
    expect((await Promise.all(held)).map(({ cause }) => cause)).to.deep.equal(["0", "1"]);
    expect((await offer("c")).status).to.equal("won");
  });

  it("gives back a reservation that arrives after its step has timed out", async () => {
    const slow = gate<bigint>();
    const strategy = () => ({ ...freePlan(), reserves: [bond(1n)] });
    const { offer } = await run({ limits: { stepMs: 30 } }, { balanceOf: () => slow.opened }, strategy);
    expect((await offer("a")).cause).to.equal("inventory-timeout");
    slow.open(1n);
    await tick();
    expect((await offer("a")).status).to.equal("won");
  });

  it("reports a balance that leaves its band, and its return", async () => {
    let balance = 5n;
    const { amount: _amount, ...place } = bond(0n);
    const inventory = { refreshMs: 5, bands: [{ ...place, min: 3n, max: 8n }] };
    const { engine } = await run({ inventory }, { balanceOf: async () => balance });
    for (const [next, position] of [
      [2n, "below"],
      [9n, "above"],
      [8n, "within"],
    ] as const) {
      balance = next;
      expect(await new Promise<BandReport>((resolve) => engine.on("band", resolve))).to.include({ balance, position });
      expect(engine.health().status).to.equal(position === "within" ? "ok" : "degraded");
    }
  });

  it("reads ether and tokens past ethers' cache, and refuses a node that lags", async () => {
    const network = await privateNetwork({});
    const signer = await new BrowserProvider(network, undefined, { cacheTimeout: -1 }).getSigner();
    const token = await new TestToken__factory(signer).deploy("Dollar", "USD", 6);
    const provider = new BrowserProvider(network, undefined, { cacheTimeout: 2_000 });
    const read = balanceReader({ 1: ethersRpc(provider) });
    const places: Omit<Holding, "amount">[] = [ZeroAddress, await token.getAddress()].map((token) => {
      return { chainId: 1, token, account: ACCOUNT };
    });
    expect(await Promise.all(places.map((place) => read(place)))).to.deep.equal([0n, 0n]);
    await token.mint(ACCOUNT.toLowerCase(), 7n);
    await signer.sendTransaction({ to: ACCOUNT.toLowerCase(), value: 3n });
    expect(await Promise.all(places.map((place) => read(place)))).to.deep.equal([3n, 7n]);
    await refusal("INVALID_CONFIG", () => read({ ...places[0], chainId: 2 }));

    const ledger = new InventoryLedger(HOUR);
    const all = [[{ ...places[1], amount: 7n }]];
    (await ledger.reserve(all, read))!.release({ mined: { chainId: 1, block: 4 } });
    await refusal("NODE_LAGGING", () => ledger.reserve(all, read));
    await network.send("evm_mine");
    expect(await ledger.reserve(all, read)).to.include({ choice: 0 });
    ledger.close();
  });
});
