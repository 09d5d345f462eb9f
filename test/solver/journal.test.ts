import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { type FileHandle, open as openFile } from "node:fs/promises";
import path from "node:path";
import { createInterface } from "node:readline";
import { expect } from "chai";
import fc from "fast-check";
import type { JournalRecord } from "../../src/solver";
import { FileJournal } from "../../src/solver/journal/file";
import { JOURNAL_FORMAT } from "../../src/solver/journal/format";
import { sleep } from "../../src/base/clock";
import { bond, journalPath } from "../support/desk";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const SAMPLE = readFileSync(path.join(__dirname, "formats", "1.journal"));
const TEXT = SAMPLE.toString();
const RECORDS = JOURNAL_FORMAT.decode(SAMPLE, "sample");
const FUTURE = 4_102_444_800_000;
const done = (id: string, deadline = FUTURE): JournalRecord => ({ type: "done", venue: "desk", id, deadline });

function saved(content: string | Buffer) {
  const file = journalPath();
  writeFileSync(file, content);
  return file;
}

/** What a journal holds, as a restart sees it. */
async function reopened(file: string) {
  const journal = new FileJournal({ path: file });
  const open = await journal.open();
  await journal.close();
  return Object.assign(journal, { unfinished: open });
}

describe("Solver journal", () => {
  it("resolves a write only once its line has been synced to the disk", async () => {
    const file = journalPath();
    const journal = new FileJournal({ path: file });
    await journal.open();
    const handle = await openFile(file);
    const handles = Object.getPrototypeOf(handle) as FileHandle;
    await handle.close();
    // What a power cut would leave: the file as it was when the last sync that has ended began.
    let durable = "";
    const { datasync } = handles;
    handles.datasync = async function (this: FileHandle) {
      const content = readFileSync(file, "utf8");
      await datasync.call(this);
      await sleep(20);
      durable = content;
    };
    try {
      await Promise.all(
        ["a", "b"].map(async (id) => {
          await journal.write(done(id));
          expect(durable).to.include(`"id":"${id}"`);
        }),
      );
    } finally {
      handles.datasync = datasync;
      await journal.close();
    }
  });

  it("opens format version 1, also as an editor saves it again", async () => {
    const utf16 = Buffer.from(`\ufeff${TEXT}`, "utf16le");
    for (const content of [SAMPLE, `\ufeff${TEXT.replaceAll("\n", "\r\n")}`, TEXT.trimEnd(), utf16]) {
      const journal = await reopened(saved(content));
      const reserves = [bond(10n ** 20n)];
      const state = { hash: "0x02", note: "é" };
      expect(journal.unfinished).to.deep.equal([
        { type: "open", venue: "atlas", id: "pending", deadline: FUTURE, reserves, quoted: -5n, state },
      ]);
      const known = ["won", "unsent", "expired", "pending"].filter((id) => journal.has("atlas", id));
      expect(known).to.deep.equal(["won", "pending"]);
      expect(journal.state("bridge")).to.deep.equal({ cursor: 12 });
    }
  });

  it("reads every prefix that a crash could leave, with or without zeros behind it", () => {
    const lines = TEXT.trimEnd().split("\n");
    const last = Buffer.from(lines.at(-1)!);
    for (let length = 0; length <= last.length; length++) {
      for (const zeros of [0, 9]) {
        const bytes = Buffer.concat([Buffer.from(`${lines[0]}\n`), last.subarray(0, length), Buffer.alloc(zeros)]);
        expect(JOURNAL_FORMAT.decode(bytes, "torn")).to.have.length(length === last.length ? 1 : 0);
      }
    }
  });

  it("goes on writing after a torn line", async () => {
    const file = saved(`${TEXT}{"type":"done","ven`);
    const journal = new FileJournal({ path: file });
    await journal.open();
    await journal.write(done("next"));
    await journal.close();
    expect((await reopened(file)).has("desk", "next")).to.equal(true);
  });

  it("never misreads a file with a changed byte", () => {
    const change = fc.tuple(fc.nat(SAMPLE.length - 1), fc.nat(255));
    const property = fc.property(change, ([index, byte]) => {
      const bytes = Buffer.from(SAMPLE).fill(byte, index, index + 1);
      let records;
      try {
        records = JOURNAL_FORMAT.decode(bytes, "changed");
      } catch (error) {
        return void expect((error as { code: string }).code).to.be.oneOf(["RECORD_DAMAGED", "RECORD_TOO_NEW"]);
      }
      expect(records).to.deep.equal(RECORDS);
    });
    fc.assert(property, { seed: 7, numRuns: 500, examples: [[[SAMPLE.length - 1, 65]]] });
  });

  it("refuses a newer version, damage and other files, and leaves them as they are", async () => {
    const cases = [
      ["RECORD_TOO_NEW", TEXT.replace('"version":1', '"version":2'), "version 2"],
      ["RECORD_DAMAGED", TEXT.replace('"won"', '"wan"'), "Line 2"],
      ["RECORD_DAMAGED", `${TEXT}{"type":"done"\n`, "Line 9"],
      ["RECORD_DAMAGED", "KEY=value", "does not begin"],
    ] as const;
    for (const [code, content, words] of cases) {
      const file = saved(content);
      expect(await refusal(code, () => reopened(file))).to.include(words);
      expect(readFileSync(file, "utf8")).to.equal(content);
      expect(readdirSync(`${file}.lock`)).to.deep.equal([]);
    }
    await refusal("RECORD_DAMAGED", () => reopened(emptyFolder()));
    await refusal("WRITE_FAILED", () => reopened(path.join(saved(""), "below")));
  });

  it("keeps whatever was written through any run of restarts", async () => {
    const id = fc.constantFrom("a", "b", 'line\n,"sum":"00000000"}\u2028', "\ud800");
    const state = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)));
    const step = fc.record({ type: fc.constantFrom("open", "done", "unsent", "state"), id, state });
    const runs = fc.array(fc.array(step, { maxLength: 8 }), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(runs, async (runs) => {
      const file = journalPath();
      const intents = new Map<string, { type: string; state: unknown }>();
      let cursor;
      for (const steps of runs) {
        const journal = new FileJournal({ path: file });
        await journal.open();
        await Promise.all(steps.map((each) => journal.write({ ...each, venue: "v", deadline: FUTURE, reserves: [] })));
        await journal.close();
        for (const each of steps) {
          if (each.type === "state") cursor = each.state;
          else intents.set(each.id, each);
        }
      }
      const journal = await reopened(file);
      expect(journal.state("v")).to.deep.equal(cursor);
      for (const [id, { type, state }] of intents) {
        expect(journal.has("v", id)).to.equal(type !== "unsent");
        expect(journal.unfinished.find((each) => each.id === id)?.state).to.deep.equal(
          type === "open" ? state : undefined,
        );
      }
    });
    const odd = { type: "state", id: "a", state: JSON.parse('{"__proto__":1}') } as const;
    await fc.assert(property, { seed: 7, numRuns: 25, examples: [[[[odd]]]] });
  });

  it("stays bounded, and forgets nothing that is open or could be offered again", async () => {
    const file = journalPath();
    const journal = new FileJournal({ path: file });
    await journal.open();
    await journal.write({ type: "open", venue: "desk", id: "stuck", deadline: 1, reserves: [], state: null });
    await journal.write(done("just expired", Date.now() - 1));
    for (let round = 0; round < 12; round++) {
      const old = Array.from({ length: 300 }, (_, index) => done(`old ${round} ${index}`, 1));
      await Promise.all([done(`live ${round}`), ...old].map((record) => journal.write(record)));
      expect(readFileSync(file, "utf8").split("\n").length).to.be.below(1_100);
    }
    await journal.close();
    for (const view of [journal, await reopened(file)]) {
      const ids = ["stuck", "just expired", "live 0", "live 3", "live 11", "old 0 0"];
      expect(ids.filter((id) => !view.has("desk", id))).to.deep.equal(["old 0 0"]);
    }
  });

  it("writes a deleted file again, and stops for good when it cannot write", async () => {
    const file = journalPath();
    const journal = new FileJournal({ path: file });
    await journal.open();
    rmSync(file);
    await journal.write(done("a"));
    expect(JOURNAL_FORMAT.decode(readFileSync(file), file)).to.deep.equal([done("a")]);
    rmSync(file);
    mkdirSync(`${file}.tmp`);
    await refusal("WRITE_FAILED", () => journal.write(done("b")));
    rmSync(`${file}.tmp`, { recursive: true });
    await refusal("WRITE_FAILED", () => journal.write(done("c")));
    await journal.close();
  });

  it("has one holder at most, under any name and in a deep folder", async () => {
    const file = path.join(emptyFolder(), "deep".repeat(40), "solver.journal");
    const journals = [1, 2, 3].map(() => new FileJournal({ path: file }));
    const results = await Promise.allSettled(journals.map((journal) => journal.open()));
    expect(results.filter(({ status }) => status === "fulfilled").length).to.be.at.most(1);
    await Promise.all(journals.map((journal) => journal.close()));

    await journals[0].open();
    const link = journalPath();
    symlinkSync(file, link);
    await refusal("RECORD_LOCKED", () => reopened(link));
    await journals[0].close();
  });

  it("is locked by another process, and opens straight after its SIGKILL with all that it confirmed", async () => {
    const file = journalPath();
    const args = ["-r", "ts-node/register/transpile-only", path.join(__dirname, "journal-holder.ts"), file];
    const holder = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "inherit"] });
    const closed = once(holder, "close");
    const lines = createInterface(holder.stdout);
    const confirmed: string[] = [];
    lines.on("line", (id) => confirmed.push(id));
    try {
      for await (const [id] of on(lines, "line", { close: ["close"] })) if (id === "12") break;
      await refusal("RECORD_LOCKED", () => reopened(file));
    } finally {
      holder.kill("SIGKILL");
    }
    await closed;
    expect((await reopened(file)).unfinished.map(({ id }) => id)).to.include.members(confirmed);
    expect(readdirSync(`${file}.lock`)).to.deep.equal([]);
  });
});
