import { expect } from "chai";
import { failoverProvider, type Health, SolverEngine } from "../../src/solver";
import { type Anvil, startAnvil } from "../support/anvil";
import { desk, freePlan, useEngines } from "../support/desk";
import { API_KEY, type FaultyProxy, startFaultyProxy } from "../support/faulty-proxy";
import { refusal } from "../support/refusal";
import { until } from "../support/submitting";

describe("Solver health", () => {
  const { build, run } = useEngines();
  let node: Anvil;
  let proxies: FaultyProxy[];
  const inventory = { refreshMs: 20 };
  const becomes = (engine: SolverEngine, status: Health["status"]) =>
    until(() => (engine.health().status === status ? engine.health() : undefined));

  before(async () => (node = await startAnvil()));
  after(() => node.stop());
  beforeEach(async () => (proxies = [await startFaultyProxy(node.url), await startFaultyProxy(node.url)]));
  afterEach(() => proxies.forEach((proxy) => proxy.stop()));

  it("is down, with the reason and a warning, for as long as all of a chain's URLs fail", async () => {
    const chains = { 31_337: proxies.map(({ url }) => url) };
    const { engine, logs } = await run({ chains, inventory, metrics: { port: 0 } });
    proxies[0].traits.status = 401;
    await until(() => proxies[1].requests.length > 3);
    expect(engine.health()).to.include({ status: "ok" }).and.not.have.property("reasons");

    proxies[1].traits.status = 401;
    await becomes(engine, "down");
    const response = await fetch(`${engine.metricsUrl}/health`);
    const body = await response.text();
    expect([response.status, body.includes("Chain 31337: The node denied access")]).to.deep.equal([503, true]);
    proxies[1].traits.status = undefined;
    await becomes(engine, "ok");
    const changes = logs.filter(({ event }) => event.startsWith("health."));
    expect(changes.map(({ level }) => level)).to.deep.equal(["warn", "info"]);
    expect(body + JSON.stringify(logs)).to.not.include(API_KEY);
  });

  it("is degraded while one of two chains fails", async () => {
    const { engine } = await run({ chains: { 1: failoverProvider(proxies[0].url), 2: proxies[1].url }, inventory });
    proxies[0].traits.status = 403;
    expect((await becomes(engine, "degraded")).reasons).to.have.length(1);
  });

  it("shows a venue's own problem and a feed's, and is down once no venue works", async () => {
    const { engine, logs } = build();
    const [first, second] = [desk({ name: "first" }), desk({ name: "second" })];
    await engine.add(first, freePlan).add(second, freePlan).start();
    for (let repeat = 0; repeat < 9; repeat++) first.context.condition!("bond", "The bond is empty.");
    expect(engine.health()).to.deep.include({ status: "degraded", reasons: ["first: The bond is empty."] });
    expect([engine.health().venues.first.breaker, logs.filter(({ level }) => level === "warn").length]).to.deep.equal([
      "closed",
      1,
    ]);
    second.context.health(new Error("No gateway at wss://gateway.invalid/key"));
    expect(engine.health()).to.nested.include({ status: "down", "reasons[1]": "second: No gateway at (URL)" });
    first.context.condition!("bond");
    expect(engine.health().status).to.equal("degraded");
  });

  it("is down while every intent fails, even where the breaker stays closed", async () => {
    const strategy = ({ id }: { id: string }) => (id === "good" ? freePlan() : Promise.reject(new Error("A bug.")));
    const { engine, offer } = await run({}, {}, strategy);
    for (const id of "abcd") await offer(id);
    expect(engine.health().status).to.equal("ok");
    await offer("e");
    expect(engine.health()).to.deep.include({
      status: "down",
      reasons: ["desk: The last 5 intents failed, the latest with strategy-error. A bug."],
    });
    await offer("good");
    expect(engine.health().status).to.equal("ok");
  });

  it("refuses a chain with no usable node, and repeats no URL", async () => {
    for (const nodes of [[], `node/${API_KEY}`, [proxies[0].url, undefined], {}] as never[]) {
      expect(await refusal("INVALID_CONFIG", () => new SolverEngine({ chains: { 1: nodes } }))).to.not.include(API_KEY);
      expect(await refusal("INVALID_CONFIG", () => failoverProvider(nodes))).to.not.include(API_KEY);
    }
  });
});
