import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { type AuctioneerEntry, auctioneerBooks, readAuctioneerBooks } from "../../src/history";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const auction = (auctionId: string): AuctioneerEntry => ({
  ...{ type: "auction", time: 1, chainId: 8453, block: 7, module: "0xM", auctionId, userOpHash: "0xH", user: "0xU" },
  status: "failed",
  transaction: { hash: "0xT", bundler: "0xB", status: "reverted", gasUsed: 9n, fee: 2n ** 70n, refund: 0n },
  bids: [{ from: "0xF", solver: "0xS", bidToken: "0x0", bidAmount: 5n, status: "dropped", code: "BelowFloor" }],
});

async function book(file: string, ...ids: string[]) {
  const books = auctioneerBooks(file);
  await books.open();
  await Promise.all(ids.map((id) => books.write(auction(id))));
  await books.close();
}

async function idsIn(file: string) {
  const ids: string[] = [];
  for await (const entry of readAuctioneerBooks(file)) {
    expect(entry).to.deep.equal(auction((entry as { auctionId: string }).auctionId));
    ids.push((entry as { auctionId: string }).auctionId);
  }
  return ids;
}

describe("an auctioneer's books", () => {
  let file: string;
  beforeEach(() => (file = path.join(emptyFolder(), "books.jsonl")));

  it("grow across restarts, and give an auction that was booked twice once", async () => {
    const many = Array.from({ length: 500 }, (_, index) => `id${index}`);
    await book(file, ...many);
    await book(file, "id499", "last");
    expect(await idsIn(file)).to.deep.equal([...many, "last"]);
  });

  it("lose only the line that a crash cut short, wherever it was cut", async () => {
    await book(file, "a", "b");
    const whole = readFileSync(file);
    const start = whole.lastIndexOf("\n", -2) + 1;
    const cuts = fc.sample(fc.integer({ min: start, max: whole.length - 2 }), { seed: 1, numRuns: 10 });
    for (const cut of [...cuts, whole.length - 1]) {
      const kept = cut === whole.length - 1 ? ["a", "b"] : ["a"];
      writeFileSync(file, whole.subarray(0, cut));
      expect(await idsIn(file)).to.deep.equal(kept);
      await book(file, "c");
      expect(await idsIn(file)).to.deep.equal([...kept, "c"]);
    }
  });

  it("are read with a BOM, CRLF or UTF-16, and never added to in another encoding", async () => {
    await book(file, "a");
    const text = `\uFEFF${readFileSync(file, "utf8").replaceAll("\n", "\r\n")}`;
    writeFileSync(file, text);
    await book(file, "b");
    expect(await idsIn(file)).to.deep.equal(["a", "b"]);
    writeFileSync(file, text, "utf16le");
    expect(await idsIn(file)).to.deep.equal(["a"]);
    expect(await refusal("RECORD_DAMAGED", () => book(file, "b"))).to.include("UTF-16");
  });

  it("go on in a new file when they are moved away, and have one writer", async () => {
    const books = auctioneerBooks(file);
    await books.open();
    await refusal("RECORD_LOCKED", () => book(file));
    await books.write(auction("a"));
    renameSync(file, `${file}.1`);
    await books.write(auction("b"));
    await books.close();
    expect([await idsIn(`${file}.1`), await idsIn(file)]).to.deep.equal([["a"], ["b"]]);
  });

  it("refuse damage, a newer version, another file and a missing one", async () => {
    await refusal("INVALID_ARGUMENT", () => idsIn(file));
    await book(file, "a");
    const text = readFileSync(file, "utf8");
    appendFileSync(file, text.split("\n")[1].replace('"block":7', '"block":8') + "\n");
    expect(await refusal("RECORD_DAMAGED", () => idsIn(file))).to.include("Line 3");
    writeFileSync(file, text.replace('"version":1', '"version":2'));
    await refusal("RECORD_TOO_NEW", () => idsIn(file));
    await refusal("RECORD_TOO_NEW", () => book(file));
    writeFileSync(file, "notes");
    await refusal("RECORD_DAMAGED", () => book(file));
    expect(readFileSync(file, "utf8")).to.equal("notes");
  });
});
