import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import type { Outcome, Venue } from "../../src/solver";
import { Breaker } from "../../src/solver/engine/breaker";
import { MemoryJournal } from "../../src/solver/journal/memory";
import { bond, desk, freePlan, gate, intent, journalPath, never, useEngines } from "../support/desk";

const bonded = () => ({ ...freePlan(), reserves: [bond(6n)] });
const balanceOf = async () => 10n;

/** A settlement that has been sent, and waits for its outcome. */
function pending() {
  const [sent, outcome] = [gate<AbortSignal>(), gate<Outcome>()];
  const settle: Venue["settle"] = async ({ id }, _prepared, { checkpoint, signal }) => {
    await checkpoint({ id });
    sent.open(signal);
    return outcome.opened;
  };
  return { settle, sent: sent.opened, finish: outcome.open };
}

describe("Solver safety", () => {
  const { build, run } = useEngines();

  it("trips only the breaker of the venue that fails, whatever its feed says", async () => {
    const { engine, offer } = build({ breaker: { failures: 2, cooldownMs: 3_600_000 } });
    const [bad, good] = [desk({ name: "bad", settle: async () => ({ status: "failed" }) }), desk()];
    await engine.add(bad, freePlan).add(good, freePlan).start();
    for (const id of ["a", "b"]) {
      expect((await offer(bad, id)).status).to.equal("failed");
      bad.context.health();
    }
    expect((await offer(bad, "c")).cause).to.equal("breaker");
    expect((await offer(good, "c")).status).to.equal("won");
    expect(engine.health().status).to.equal("degraded");
  });

  it("closes a breaker that a feed opened once the feed is well", async () => {
    const { engine, offer, venue } = await run({ breaker: { failures: 1, cooldownMs: 3_600_000 } });
    venue.context.health(new Error("down"));
    expect((await offer("a")).cause).to.equal("breaker");
    expect(engine.health().status).to.equal("down");
    venue.context.health();
    expect((await offer("a")).status).to.equal("won");
  });

  it("lets one intent at a time through a half-open breaker, and closes on its success", async () => {
    const probe = pending();
    const settle: Venue["settle"] = (...args) => (args[0].id === "a" ? Promise.reject() : probe.settle(...args));
    const { engine, offer } = await run({ breaker: { failures: 1, cooldownMs: 0 } }, { settle });
    expect((await offer("a")).cause).to.equal("settle-error");
    const probed = offer("b");
    expect((await offer("c")).cause).to.equal("breaker");
    probe.finish({ status: "lost" });
    await probed;
    expect(engine.health().venues.desk.breaker).to.equal("closed");
  });

  it("opens a breaker again when its probe fails, and ignores a success from before it opened", () => {
    const options = { failures: 1, cooldownMs: 0 };
    const breaker = new Breaker(options, () => {});
    breaker.failure("simulate");
    expect(breaker.state).to.equal("half-open");
    options.cooldownMs = 3_600_000;
    breaker.failure("simulate");
    breaker.success("simulate");
    expect(breaker.state).to.equal("open");
  });

  it("drains on stop, and begins no further settlement", async () => {
    const { settle, sent, finish } = pending();
    const { engine, offer, venue } = await run({}, { settle });
    const first = offer("a");
    await sent;
    const second = offer("b");
    const stopped = engine.stop();
    expect((await second).cause).to.equal("stopped");
    expect(venue.calls).not.to.include("close");
    finish({ status: "won" });
    await stopped;
    expect((await first).status).to.equal("won");
  });

  for (const cause of ["stopped", "killed"]) {
    it(`recovers an intent that was ${cause} in flight, with its funds still set aside`, async () => {
      const journal = journalPath();
      const { settle, sent } = pending();
      const first = await run({ journal }, { settle, balanceOf }, bonded);
      const cut = first.offer("a");
      const signal = await sent;
      await (cause === "killed" ? first.engine.kill() : first.engine.stop({ drainMs: 1 }));
      expect(signal.aborted).to.equal(true);
      expect(await cut).to.include({ status: "interrupted", cause });

      const found = gate();
      const recover: Venue["recover"] = (state) =>
        found.opened.then(() => ({ status: "won", detail: JSON.stringify(state) }));
      const second = await run({ journal }, { recover, balanceOf }, bonded);
      second.venue.context.offer(intent("a"));
      expect((await second.offer("b")).cause).to.equal("inventory");
      found.open();
      expect(await second.end("a")).to.include({ status: "won", recovered: true, detail: '{"id":"a"}' });
      expect((await second.offer("b")).status).to.equal("won");
      expect(second.venue.sent).to.deep.equal(["b"]);
    });
  }

  it("keeps the funds of an open intent whose venue is gone", async () => {
    const journal = journalPath();
    const { settle, sent } = pending();
    const first = await run({ journal }, { name: "old", settle, balanceOf }, bonded);
    void first.offer("a");
    await sent;
    await first.engine.kill();
    const second = await run({ journal }, { balanceOf }, bonded);
    expect((await second.offer("b")).cause).to.equal("inventory");
    expect(second.logs[0]).to.include({ event: "intent.orphaned", venue: "old", id: "a" });
  });

  it("recovers a settlement that throws after its checkpoint, until the venue knows", async () => {
    let tries = 0;
    const { offer } = await run(
      {},
      {
        settle: (_intent, _prepared, { checkpoint }) => checkpoint(null).then(() => Promise.reject(new Error("cut"))),
        recover: async () => (tries++ === 0 ? Promise.reject(new Error("still cut")) : { status: "won" }),
      },
    );
    expect(await offer("a")).to.include({ status: "won", recovered: true });
  });

  it("forgets a checkpoint after which nothing was sent", async () => {
    const journal = journalPath();
    const settle: Venue["settle"] = (_intent, _prepared, { checkpoint }) => checkpoint(1).then(() => ({ skip: "no" }));
    const first = await run({ journal }, { settle });
    expect((await first.offer("a")).cause).to.equal("no");
    await first.engine.stop();
    const second = await run({ journal });
    expect(await second.offer("a")).to.include({ status: "won" });
  });

  it("sends nothing while the kill file exists, and recovers once it has gone", async () => {
    const killFile = `${journalPath()}.stop`;
    const { settle, sent } = pending();
    const { engine, offer, end } = await run({ killFile }, { settle });
    const cut = offer("a");
    await sent;
    writeFileSync(killFile, "");
    expect(await cut).to.include({ status: "interrupted", cause: "killed" });
    expect(await offer("b")).to.include({ status: "skipped", cause: "killed" });
    expect(engine.health()).to.include({ status: "down", halted: "killed" });
    rmSync(killFile);
    expect(await end("a")).to.include({ status: "lost", recovered: true });
  });

  it("refuses a checkpoint as soon as the kill file is there", async () => {
    const killFile = `${journalPath()}.stop`;
    const venue = desk();
    const settle: Venue["settle"] = (...args) => (writeFileSync(killFile, ""), venue.settle(...args));
    const { offer } = await run({ killFile }, { settle });
    expect(await offer("a")).to.include({ status: "skipped", cause: "killed" });
    expect(venue.sent).to.deep.equal([]);
  });

  it("fails a checkpoint during which the kill file came, before any poll has seen it", async () => {
    const killFile = `${journalPath()}.stop`;
    const journal = new MemoryJournal();
    const write = journal.write.bind(journal);
    journal.write = (record) => write(record).then(() => writeFileSync(killFile, ""));
    const { offer, venue } = await run({ killFile, journal });
    expect(await offer("a")).to.include({ status: "interrupted", cause: "killed" });
    expect(venue.sent).to.deep.equal([]);
  });

  it("counts no costless failure towards the breaker, nor as a success", async () => {
    const settle: Venue["settle"] = async ({ id }) => ({ status: "failed", costless: id.startsWith("free") });
    const { offer, logs } = await run({ breaker: { failures: 2 } }, { settle });
    for (const id of ["paid", "free1", "free2", "free3", "paid again"])
      expect((await offer(id)).status).to.equal("failed");
    expect((await offer("next")).cause).to.equal("breaker");
    expect(logs.find(({ id }) => id === "free1")).to.include({ level: "warn" });
  });

  it("is killed while a strategy hangs", async () => {
    const { engine, offer } = await run({ limits: { stepMs: 2 ** 30 - 1 } }, {}, () => (void engine.kill(), never()));
    expect(await offer("a")).to.include({ status: "skipped", cause: "killed" });
  });

  it("sends nothing once the journal cannot be written", async () => {
    const journal = Object.assign(new MemoryJournal(), {
      failure: undefined as Error | undefined,
      write: () => Promise.reject((journal.failure = new Error("The disk is full"))),
    });
    const { offer, venue, engine } = await run({ journal });
    expect(await offer("a")).to.include({ status: "failed", detail: "The disk is full" });
    expect((await offer("b")).cause).to.equal("journal");
    expect(engine.health().status).to.equal("down");
    expect(venue.sent).to.deep.equal([]);
  });

  it("stores no key and no URL", async () => {
    const [journal, key] = [journalPath(), `0x${"5e".repeat(32)}`];
    const settle: Venue["settle"] = ({ payload }, _prepared, { checkpoint }) =>
      checkpoint(payload as never).then(never);
    const { offer } = await run({ journal, secrets: [key] }, { settle });
    for (const payload of [{ rpc: "https://rpc.invalid/abc" }, [key.toUpperCase()], { privateKey: "1" }])
      expect((await offer("a", { payload })).detail).to.include("no keys and no URLs");
    expect(readFileSync(journal, "utf8").trim().split("\n")).to.have.length(1);
  });
});
