import { appendFileSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { parseEther, ZeroAddress } from "ethers";
import { readSolverBooks } from "../../src/history";
import { fixedPrices, type Venue } from "../../src/solver";
import { LossCap } from "../../src/solver/engine/loss-cap";
import { MemoryJournal } from "../../src/solver/journal/memory";
import { ether, freePlan, gate, journalPath, never, useEngines } from "../support/desk";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const prices = fixedPrices([{ chainId: 1, token: ZeroAddress, decimals: 18, price: "2" }]);
const UNPRICED = { chainId: 1, token: `0x${"77".repeat(20)}`, amount: 5n };

async function tradesIn(file: string) {
  const trades = [];
  for await (const trade of readSolverBooks(file)) trades.push(trade);
  return trades;
}

describe("a solver's books", () => {
  const { run } = useEngines();
  const strategy = () => ({ ...freePlan(), gains: [ether(100n)] });

  it("have the quote before anything leaves, and one result across a kill", async () => {
    const [books, journal, sent] = [path.join(emptyFolder(), "books.jsonl"), journalPath(), gate()];
    const settle: Venue["settle"] = async ({ id }, _prepared, { checkpoint }) => {
      await checkpoint({ id });
      sent.open();
      return never();
    };
    const first = await run({ books, journal, prices }, { settle }, strategy);
    void first.offer("a");
    await sent.opened;
    expect((await tradesIn(books)).map(({ quote }) => quote!.quoted)).to.deep.equal([200n]);
    await first.engine.kill();

    const recover = async () => ({ status: "won" as const, realized: [ether(90n)], gas: 3n });
    const second = await run({ books, journal, prices }, { recover });
    await second.engine.stop();
    // As if a crash had come between the books and the journal.
    appendFileSync(books, `${readFileSync(books, "utf8").trimEnd().split("\n").at(-1)}\n`);
    const trades = await tradesIn(books);
    expect(trades).to.have.length(1);
    expect(trades[0].quote!.gains).to.deep.equal([ether(100n)]);
    expect(trades[0].result).to.deep.include({ status: "won", amounts: [ether(90n)], realized: 180n, gas: 3n });
  });

  it("have a dry run's quotes and a skip that cost something, and no other skip", async () => {
    const books = path.join(emptyFolder(), "books.jsonl");
    const dry = await run({ books, prices, send: false }, {}, strategy);
    await dry.offer("dry");
    await dry.engine.stop();
    const settle: Venue["settle"] = async ({ id }) => ({
      skip: "gone",
      realized: id === "paid" ? [ether(-1n)] : undefined,
    });
    const live = await run({ books, prices }, { settle });
    for (const id of ["free", "paid"]) await live.offer(id);
    const rows = (await tradesIn(books)).map(({ quote, result }) => [quote!.id, quote!.dryRun, result?.realized]);
    expect(rows).to.deep.equal([
      ["dry", true, undefined],
      ["paid", undefined, -2n],
    ]);
  });
});

describe("maxDailyLoss", () => {
  const { run } = useEngines();
  const RESULTS = {
    loss: [ether(-parseEther("0.3"))],
    gain: [ether(parseEther("9"))],
    part: [ether(-parseEther("0.2")), UNPRICED],
  };
  const settle: Venue["settle"] = async ({ id }) => ({ status: "lost", realized: RESULTS[id as "loss"] });
  const maxDailyLoss = parseEther("1");

  it("stops new work once losses reach it, whatever was gained, and still does after a restart", async () => {
    const journal = journalPath();
    const first = await run({ journal, prices, maxDailyLoss }, { settle });
    for (const id of ["gain", "loss"]) await first.offer(id);
    expect(first.engine.health().status).to.equal("ok");
    await first.offer("part");
    expect(await first.offer("next")).to.include({ status: "skipped", cause: "loss-cap" });
    await first.engine.kill();

    const second = await run({ journal, prices, maxDailyLoss }, { settle });
    expect(await second.offer("later")).to.include({ cause: "loss-cap" });
    expect(second.engine.health()).to.include({ status: "down", halted: "loss-cap" });
    expect(second.engine.health().reasons).to.include("The last 24 hours' losses are 1, and maxDailyLoss is 1.");
    expect(second.logs.map(({ event }) => event)).to.include("loss-cap");
  });

  it("forgets a loss after 24 hours", async () => {
    let now = 0;
    const cap = new LossCap(10n, new MemoryJournal(), { now: () => now, setTimer: () => () => {} });
    await cap.add(6n);
    now = 3_600_000;
    await cap.add(4n);
    now = 24 * 3_600_000;
    expect(cap.problem).to.be.a("string");
    now += 60_000;
    expect(cap.problem).to.equal(undefined);
  });

  it("needs prices", () => refusal("INVALID_CONFIG", () => run({ maxDailyLoss })));
});
