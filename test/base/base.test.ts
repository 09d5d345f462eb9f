import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { formatUnits as ethersFormatUnits, getAddress } from "ethers";
import fc from "fast-check";
import { z } from "zod";
import { address } from "../../src/base/address";
import { formatAmount, formatUnits, typedAmount, typedInteger } from "../../src/base/amounts";
import { sleep } from "../../src/base/clock";
import { readText } from "../../src/base/files";
import { boolean, bytes, check, checkFields, integer, oneOf, uint } from "../../src/base/input";
import { Mutex } from "../../src/base/mutex";
import { backoffMs, poll, retry } from "../../src/base/retry";
import { checkSchema, field } from "../../src/base/schema";
import { echo, printable, quoted, redact } from "../../src/base/text";
import { abortOnTimeout, TimeoutError } from "../../src/base/timeout";
import { virtualClock } from "../support/clock";
import { scratchFolder } from "../support/scratch";

const ETHER = 10n ** 18n;

describe("base: waiting", () => {
  it("runs a mutex's jobs in order, also after one fails", async () => {
    const [mutex, clock, order] = [new Mutex(), virtualClock(), [] as number[]];
    const failed = mutex.run(() => sleep(50, { clock }).then(() => Promise.reject(new Error(`${order.push(1)}`))));
    await Promise.allSettled([failed, mutex.run(() => order.push(2))]);
    expect(order).to.deep.equal([1, 2]);
  });

  it("retries with doubling pauses, and throws the last error", async () => {
    const clock = virtualClock();
    const pauseMs = (_: unknown, failures: number) => (failures < 3 ? backoffMs(failures) : undefined);
    await expect(retry((n) => Promise.reject(new Error(`try ${n}`)), { pauseMs, clock })).to.be.rejectedWith("try 3");
    expect(clock.now()).to.equal(250 + 500 + 1000);
  });

  it("polls until its time is up, and takes 0 and false as answers", async () => {
    const clock = virtualClock();
    expect(await poll(async () => null, { timeoutMs: 5000, clock })).to.equal(undefined);
    expect(clock.now()).to.equal(5000);
    expect(await poll(async () => 0, { timeoutMs: 5000, clock })).to.equal(0);
  });

  it("aborts work whose time is up, and a sleep whose signal aborts", async () => {
    let given!: AbortSignal;
    const work = (signal: AbortSignal) => sleep(1e9, { signal: (given = signal) });
    await expect(abortOnTimeout(work, { ms: 10, clock: virtualClock() })).to.be.rejectedWith(TimeoutError);
    expect(given.aborted).to.equal(true);
  });
});

describe("base: text", () => {
  it("escapes what a terminal would obey or hide", () => {
    expect(printable("a\x1b[2J\u202e\nb")).to.equal("a\\u{1b}[2J\\u{202e}\\nb");
    expect(quoted('a" b', 3)).to.equal('"a\\"…"');
  });

  it("hides keys and URLs", () => {
    expect(echo(`0x${"ab".repeat(32)} https://node/key`)).to.equal("0x… https://…");
    const urls = ["https://one.example/v2/first-key", "https://user:p%40ssword@two.example"];
    expect(redact("bad first-key\r\nor p@ssword at wss://x/y", urls)).to.equal("bad … or … at (URL)");
  });
});

describe("base: input", () => {
  it("names the field and never the value", () => {
    expect(() => check(uint(8), "256", "fee")).to.throw(/^fee is not a whole number from 0 to 2\^8 - 1\.\n/);
    expect([-1, 1.5, "", "1e3", null].map((value) => uint().read(value))).to.deep.equal(Array(5).fill(undefined));
    expect([bytes.read("0xAB"), bytes.read(Uint8Array.of(1)), bytes.read("0xa")]).to.eql(["0xab", "0x01", undefined]);
  });

  it("checks an object of settings", () => {
    const rules = { on: boolean, size: integer(1, 9), mode: oneOf(["Fast"]) };
    expect(checkFields(rules, { on: false, size: undefined, mode: "FAST" }, "a")).to.eql({ on: false, mode: "Fast" });
    expect(() => checkFields(rules, { toString: 1 }, "a")).to.throw("a.toString is not a setting");
  });

  it("takes an address in one letter case or with its checksum, alone or in a schema", () => {
    const right = getAddress(`0x${"ab".repeat(20)}`);
    expect([right, right.toLowerCase(), right.toUpperCase()].map(address.read)).to.deep.equal([right, right, right]);
    const wrong = right.replace(/[AB]/, (letter) => letter.toLowerCase());
    const refusal = { code: "INVALID_CONFIG", lead: "Wrong", remedy: "Fix it." } as const;
    const schema = z.object({ to: field(address) });
    expect(checkSchema(schema, { to: right.toLowerCase() }, refusal)).to.deep.equal({ to: right });
    expect(() => checkSchema(schema, { to: wrong }, refusal)).to.throw("Wrong. to: Expected an address.");
  });

  it("reads numbers as people type them", () => {
    const integers = { "1e18": ETHER, "1 ether": ETHER, "1_000": 1000n, "1,000": 1000n, "-2": -2n, "0x10": 16n };
    for (const [text, value] of Object.entries(integers)) expect(typedInteger.read(text), text).to.equal(value);
    for (const text of ["1,5", "1.5", "", ".", "e5", "1__0"]) expect(typedInteger.read(text), text).to.equal(undefined);
    const amounts = { ".5": ETHER / 2n, "1 ETH": ETHER, "1e18 wei": ETHER, "1_000": 1000n * ETHER, "1e-18": 1n };
    for (const [text, value] of Object.entries(amounts)) expect(typedAmount.read(text), text).to.equal(value);
    for (const text of ["1e18", "1,000", "-1", "0.5 wei"]) expect(typedAmount.read(text), text).to.equal(undefined);
  });

  it("prints amounts as ethers does, and reads them back", () => {
    const property = fc.property(fc.bigInt(0n, 2n ** 128n), (wei) => {
      expect(formatUnits(wei)).to.equal(ethersFormatUnits(wei).replace(/\.0$/, ""));
      expect(typedAmount.read(formatAmount(wei, "ETH"))).to.equal(wei);
    });
    fc.assert(property, { seed: 1 });
  });

  it("reads a file in UTF-8 or UTF-16, with a byte-order mark and CRLF", () => {
    const file = path.join(scratchFolder(), "a.json");
    const little = Buffer.from("\ufeff[\r\n]", "utf16le");
    for (const content of [Buffer.from("\ufeff[\r\n]"), little, Buffer.from(little).swap16()]) {
      writeFileSync(file, content);
      expect(readText(file)).to.equal("[\n]");
    }
  });
});
