import { existsSync } from "node:fs";
import { expect } from "chai";
import { SolverEngine } from "../../src/solver";
import { AtlasError } from "../../src/base/errors";
import { ACCOUNT, bond, desk, freePlan, gate, intent, journalPath, never, useEngines } from "../support/desk";
import { refusal } from "../support/refusal";

describe("SolverEngine", () => {
  const { build, run } = useEngines();

  it("settles an intent once, however often it is offered, and across a restart", async () => {
    const journal = journalPath();
    const first = await run({ journal });
    const ended = first.offer("a");
    first.venue.context.offer(intent("a"));
    expect(await ended).to.include({ venue: "desk", status: "won" });
    first.venue.context.offer(intent("a"));
    await first.offer("b");
    await first.venue.context.state.write({ cursor: 7 });
    await first.engine.stop();
    expect(first.venue.sent).to.deep.equal(["a", "b"]);
    expect(first.venue.calls).to.deep.equal(["start", "stop", "close"]);

    const second = await run({ journal });
    second.venue.context.offer(intent("a"));
    await second.offer("c");
    expect(second.venue.sent).to.deep.equal(["c"]);
    expect(second.venue.context.state.read()).to.deep.equal({ cursor: 7 });
  });

  it("is a dry run by default, which sends nothing and leaves the journal alone", async () => {
    const journal = journalPath();
    const { offer, venue } = await run({ journal, send: undefined }, { balanceOf: async () => 1n }, () => ({
      ...freePlan(),
      reserves: [bond(1n)],
    }));
    expect((await offer("a")).status).to.equal("dry-run");
    expect((await offer("b")).status).to.equal("dry-run");
    await venue.context.state.write(1);
    expect(venue.sent).to.deep.equal([]);
    expect(existsSync(journal)).to.equal(false);
  });

  it("keeps one venue a dry run while another sends, and lets none send when the engine does not", async () => {
    const { engine, offer } = build();
    const [live, trial] = [desk(), desk({ name: "trial" })];
    await engine.add(live, freePlan).add(trial, freePlan, { send: false }).start();
    expect([(await offer(live, "a")).status, (await offer(trial, "a")).status]).to.deep.equal(["won", "dry-run"]);
    const dry = await run({ send: false }, {}, freePlan, { send: true });
    expect((await dry.offer("a")).status).to.equal("dry-run");
  });

  it("refuses settings that would be unsafe or silently ignored", async () => {
    const wrong = [
      { send: true },
      { send: "false", journal: "x" },
      { constraints: { minProfits: 1n } },
      { constraints: { minProfit: 1 } },
      { constraints: { denyCounterparties: ["alice"] } },
      { constraints: { custom: { mine: () => "no" } } },
      { limits: { inFlight: 0 } },
      { inventory: { bands: [{ chainId: 1, token: ACCOUNT, account: ACCOUNT, min: 2n, max: 1n }] } },
    ];
    for (const options of wrong) await refusal("INVALID_CONFIG", () => new SolverEngine(options as never));
    const engine = new SolverEngine({ log: false }).add(desk(), freePlan);
    await refusal("INVALID_CONFIG", () =>
      engine.add(desk({ name: "b" }), freePlan, { constraints: { minProfit: 0n } }),
    );
    await refusal("INVALID_NAME", () => engine.add(desk(), freePlan));
    await refusal("INVALID_NAME", () => engine.enable("dusk"));
    await engine.stop();
    await refusal("INVALID_ARGUMENT", () => engine.start());
  });

  it("outlives strategies that throw, hang or return nonsense, and listeners that throw", async () => {
    const strategies = {
      throws: () => {
        throw new Error("oops");
      },
      hangs: never,
      negative: () => ({ ...freePlan(), reserves: [bond(-1n)] }),
      nothing: () => undefined,
      fine: freePlan,
    };
    const options = { limits: { stepMs: 30 }, breaker: { failures: 1 } };
    const { engine, offer } = await run(options, {}, ({ id }) => strategies[id as "fine"]());
    engine.on("ended", () => Promise.reject(new Error("listener")));
    expect(await offer("throws")).to.include({ status: "failed", cause: "strategy-error", detail: "oops" });
    expect(await offer("hangs")).to.include({ status: "failed", cause: "strategy-timeout" });
    expect((await offer("negative")).detail).to.include("reserves.0.amount");
    expect(await offer("nothing")).to.include({ status: "skipped", cause: "no-interest" });
    expect(await offer("odd", { deadline: NaN })).to.include({ status: "failed", cause: "invalid-intent" });
    expect((await offer("fine", { deadline: Infinity })).status).to.equal("won");
  });

  it("honours retryAt, a bounded number of times and never past the deadline", async () => {
    const retryAt = Date.now() + 50;
    const tries: Record<string, number> = {};
    const { offer, endings } = await run({ limits: { retries: 2 } }, {}, ({ id, deadline }) => {
      tries[id] = (tries[id] ?? 0) + 1;
      if (id === "later") return Date.now() < retryAt ? { skip: "early", retryAt } : freePlan();
      return { skip: "early", retryAt: id === "endless" ? 0 : deadline };
    });
    await Promise.all(["later", "endless", "late"].map((id) => offer(id)));
    expect(endings.map(({ id, status }) => `${id} ${status}`)).to.have.members([
      "later won",
      "endless skipped",
      "late skipped",
    ]);
    expect(tries).to.include({ endless: 3, late: 1 });
  });

  it("bounds the work in flight and the queue behind it", async () => {
    const held = gate();
    const { engine, offer } = await run({ limits: { inFlight: 2, waiting: 1 } }, {}, () => held.opened.then(freePlan));
    const ends = ["a", "b", "c"].map((id) => offer(id));
    expect((await offer("d")).cause).to.equal("overloaded");
    expect(engine.health().venues.desk).to.include({ inFlight: 2, waiting: 1 });
    held.open();
    expect((await Promise.all(ends)).map(({ status }) => status)).to.deep.equal(["won", "won", "won"]);
  });

  it("tells the venue of each end, and takes a skipped intent again", async () => {
    let tries = 0;
    const { venue, offer, end } = await run(
      {},
      { ended: ({ id, status }) => void (status === "skipped" && venue.context.offer(intent(id))) },
      () => (tries++ === 0 ? undefined : freePlan()),
    );
    expect((await offer("a")).status).to.equal("skipped");
    expect((await end("a")).status).to.equal("won");
  });

  it("switches a venue off and on", async () => {
    const { engine, venue, offer } = await run({}, {}, freePlan, { enabled: false });
    expect(venue.calls).to.deep.equal([]);
    await engine.enable("desk");
    const cut = offer("a");
    await engine.disable("desk");
    expect((await cut).cause).to.equal("disabled");
    await engine.enable("desk");
    expect((await offer("a")).status).to.equal("won");
    expect(venue.calls).to.deep.equal(["start", "stop", "start"]);
  });

  it("starts the other venues while one is out of reach, and keeps trying that one", async () => {
    const { engine, offer } = build();
    const back = gate();
    let tries = 0;
    const start = () => (tries++ === 0 ? Promise.reject(new Error("down")) : back.open());
    const well = desk();
    await engine
      .add(desk({ name: "flaky", start }), freePlan)
      .add(well, freePlan)
      .start();
    expect(engine.health().status).to.equal("degraded");
    expect((await offer(well, "a")).status).to.equal("won");
    await back.opened;
    expect(engine.health().status).to.equal("ok");
  });

  it("fails to start on a mistake in a venue's settings, and frees the journal", async () => {
    const journal = journalPath();
    const start = () => Promise.reject(new AtlasError("WRONG_CHAIN", "Wrong.", "Mend it."));
    await refusal("WRONG_CHAIN", () => run({ journal }, { start }));
    expect((await (await run({ journal })).offer("a")).status).to.equal("won");
  });
});
