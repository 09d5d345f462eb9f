import { execFileSync } from "node:child_process";
import { expect } from "chai";
import { JsonRpcProvider, parseEther, Wallet, ZeroAddress } from "ethers";
import { fixedPrices, type Venue } from "../../src/solver";
import { ether, freePlan, useEngines } from "../support/desk";
import { refusal } from "../support/refusal";

const metrics = { port: 0 };
const scrape = async (url?: string) => (await (await fetch(`${url}/metrics`)).text()).split("\n");

describe("Solver logs and metrics", () => {
  const { run } = useEngines();

  it("serves latency, win rate, profit and failures for each venue, on loopback", async () => {
    const settle: Venue["settle"] = async ({ id }, _prepared, { sent }) => {
      sent();
      if (id === "won") return { status: "won", realized: [ether(parseEther("0.75"))] };
      return id === "failed"
        ? { status: "failed", cause: "reverted", realized: [ether(-parseEther("0.25"))] }
        : { status: "lost" };
    };
    const prices = fixedPrices([{ chainId: 1, token: ZeroAddress, decimals: 18, price: "2" }]);
    const strategy = () => ({ ...freePlan(), gains: [ether(parseEther("1"))] });
    const { engine, offer } = await run({ metrics, prices }, { settle }, strategy);
    for (const id of ["won", "failed", "lost", "lost too"]) await offer(id);
    await offer("old", { deadline: 1 });
    expect(engine.metricsUrl).to.match(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect(await scrape(engine.metricsUrl)).to.include.members([
      'solver_intents_total{venue="desk",status="lost"} 2',
      'solver_skips_total{venue="desk",cause="expired"} 1',
      'solver_failures_total{venue="desk",cause="reverted"} 1',
      'solver_latency_seconds_count{venue="desk"} 4',
      'solver_win_rate{venue="desk"} 0.25',
      'solver_quoted_profit{venue="desk"} 2',
      'solver_realized_profit{venue="desk"} 1',
      'solver_breaker{venue="desk"} 0',
    ]);
  });

  it("bounds the values of a label, and keeps room for failures", async () => {
    const { engine, offer } = await run({ metrics }, {}, ({ id }) =>
      id === "bad" ? Promise.reject() : { skip: `order ${id}` },
    );
    for (let id = 0; id < 80; id++) await offer(String(id));
    await offer("bad");
    const lines = await scrape(engine.metricsUrl);
    expect(lines.filter((line) => line.startsWith("solver_skips_total"))).to.have.length(51);
    expect(lines).to.include('solver_skips_total{venue="desk",cause="other"} 30');
    expect(lines).to.include('solver_failures_total{venue="desk",cause="strategy-error"} 1');
  });

  it("answers /health, and names a port that is taken", async () => {
    const { engine, venue } = await run({ metrics, breaker: { failures: 1 } });
    const well = await fetch(`${engine.metricsUrl}/health`);
    expect([well.status, await well.json()]).to.deep.equal([200, JSON.parse(JSON.stringify(engine.health()))]);
    venue.context.health(new Error("down"));
    expect((await fetch(`${engine.metricsUrl}/health`)).status).to.equal(503);
    expect((await fetch(`${engine.metricsUrl}/other`)).status).to.equal(404);
    await refusal("PORT_UNAVAILABLE", () => run({ metrics: { port: Number(new URL(engine.metricsUrl!).port) } }));
  });

  it("logs JSON without keys or URLs", async () => {
    const [listed, ambient, named] = ["1a", "2b", "3c"].map((byte) => `0x${byte.repeat(32)}`);
    const url = "http://127.0.0.1:1/v2/ApiKey123456";
    const provider = new JsonRpcProvider(url, 1, { staticNetwork: true });
    process.env.DESK_PRIVATE_KEY = ambient;
    const strategy = () => Promise.reject(new Error(`${url} refused ApiKey123456, ${listed} and ${ambient}`));
    const starting = run({ chains: { 1: provider }, secrets: [listed] }, {}, strategy);
    delete process.env.DESK_PRIVATE_KEY;
    const { logs, offer, venue } = await starting;
    const ending = await offer("a");
    const cycle: Record<string, unknown> = {};
    cycle.cycle = cycle;
    venue.context.log("odd", { cycle, amount: 5n, deep: [{ privateKey: named }], wallet: new Wallet(named), provider });
    expect(JSON.stringify([logs, ending])).not.to.match(/ApiKey|127\.0|1a1a|2b2b|3c3c/);
    expect(logs.at(-2)).to.include({ level: "error", event: "intent.ended", venue: "desk", cause: "strategy-error" });
    expect(logs.at(-1)).to.include({ event: "odd", amount: "5", wallet: "(Wallet)" });
  });

  it("warns of a win that has a cause, such as an allowance that is left", async () => {
    const { logs, offer } = await run({}, { settle: async () => ({ status: "won", cause: "allowance-left" }) });
    await offer("a");
    expect(logs.at(-1)).to.include({ level: "warn", status: "won", cause: "allowance-left" });
  });

  it("logs to standard output, lets the process end, and loads neither prom-client nor Hardhat unasked", () => {
    const script = `
      const engine = new (require("./src/solver/engine/engine").SolverEngine)();
      engine.start().then(() => engine.stop()).then(() => {
        console.log(JSON.stringify(Object.keys(require.cache).filter((file) => /modules.(prom-client|hardhat)\\b/.test(file))));
      });`;
    const output = execFileSync(process.execPath, ["-r", "ts-node/register/transpile-only", "-e", script]);
    const [started, stopped, loaded] = String(output)
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect([started.event, stopped.event, loaded]).to.deep.equal(["engine.started", "engine.stopped", []]);
  });
});
