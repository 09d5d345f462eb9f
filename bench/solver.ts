// The solver engine with atlasVenue, a durable journal and a real node. A scripted gateway in this process announces
// hinted auctions, accepts each bid, and later answers that it was dropped.
import { randomUUID } from "node:crypto";
import { open } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { atlasVenue, SolverEngine } from "../src/solver";
import { anvilFixture } from "../test/support/anvil-fixture";
import { always, unsignedAuction } from "../test/support/atlas-bot";
import { emptyFolder } from "../test/support/scratch";
import { type Received, scriptedGateway } from "../test/support/scripted-gateway";
import { liveHeap, type Row, timed } from "./measure";

const [FIRST, ALL] = [1_000, 10_000];
const PER_SECOND = 20;
const MOST_OPEN = 500;
const SIGNERS = 8;
const HINTS = { medianPrice: "0x29e8d60800", rawReport: `0x${"ab".repeat(5_000)}` };

/** Notification to signed bid, and the heap after 1,000 and 10,000 intents. Needs `--expose-gc`. */
export async function solverRows(): Promise<Row[]> {
  const chain = await anvilFixture();
  const { atlas, provider } = chain;
  const [module, gateway, folder] = [await atlas.mockModule(), await scriptedGateway(), emptyFolder()];
  const solvers = [];
  while (solvers.length < SIGNERS) solvers.push(await atlas.mockSolver());

  const venue = atlasVenue({
    ...{ url: gateway.url, client: atlas.client, modules: [await module.getAddress()], openBidsPerSigner: 64 },
    bidders: solvers.map(({ owner, address }) => ({ signer: owner, contract: address })),
    auctionMs: 1_000,
  });
  const engine = new SolverEngine({
    chains: { 31_337: provider },
    send: true,
    // The default of ten minutes is longer than the run, which would then never reach its steady state.
    journal: { path: path.join(folder, "journal"), keepMs: 1_000 },
    limits: { inFlight: 512 },
    log: (record) => JSON.stringify(record),
  }).add(venue, await always(solvers[0]));

  // An auction that gets no bid counts as the slowest of all.
  const [latencies, work] = [new Float64Array(FIRST).fill(Infinity), new Float64Array(FIRST).fill(Infinity)];
  const notified = new Map<string, { at: number; cpu: NodeJS.CpuUsage }>();
  const causes = new Set<string | undefined>();
  let [sent, received, ended] = [0, 0, 0];
  gateway.result = () => "dropped";
  gateway.events.on("bid", ({ auctionId }: Received) => {
    const start = notified.get(auctionId);
    if (start && notified.delete(auctionId)) {
      const { user, system } = process.cpuUsage(start.cpu);
      [latencies[received], work[received]] = [performance.now() - start.at, (user + system) / 1_000];
    }
    received++;
  });
  engine.on("ended", ({ cause }) => causes.add(cause) && ended++);

  async function heapAfter(count: number, pause: () => Promise<unknown>): Promise<number> {
    for (; sent < count; sent++) {
      await pause();
      const id = randomUUID();
      const operation = { ...unsignedAuction(atlas, module.target, id), hints: HINTS };
      if (sent < FIRST) notified.set(id, { at: performance.now(), cpu: process.cpuUsage() });
      gateway.notify(id, operation);
    }
    while (ended < count) await sleep(100);
    if (received < 0.99 * count) throw new Error(`Only ${received} of ${count} got a bid: ${[...causes].join()}.`);
    notified.clear();
    return liveHeap();
  }

  try {
    await engine.start();
    // Latency is measured at a fixed rate, so that a stall delays later auctions too. The rest go as fast as they end.
    const start = performance.now();
    const first = await heapAfter(FIRST, () => sleep(start + (sent * 1_000) / PER_SECOND - performance.now()));
    const all = await heapAfter(ALL, async () => {
      do await sleep(1);
      while (sent - ended >= MOST_OPEN);
    });
    const syncs = await syncTimes(path.join(folder, "baseline"));
    const latency = (name: string, share: number): Row => ({
      figure: `Notification to signed bid, ${name}`,
      unit: "ms",
      value: percentile(latencies, share),
      baseline: { name: "a synced write", value: percentile(syncs, share) },
    });
    const baseline = { name: "after 1,000", value: first };
    return [
      latency("median", 0.5),
      { ...latency("p99", 0.99), target: { max: 20 } },
      { figure: "Processor time for a bid, median", unit: "ms", value: percentile(work, 0.5) },
      { figure: "Solver's heap after 10,000 intents", unit: "MB", value: all, baseline, target: { times: 1.05 } },
    ];
  } finally {
    await engine.kill();
    gateway.close();
    await chain.stop();
  }
}

/** What the disk alone takes for a checkpoint, which no bid can beat. */
async function syncTimes(file: string): Promise<Float64Array> {
  const [handle, times] = [await open(file, "a"), new Float64Array(FIRST)];
  for (const index of times.keys()) {
    times[index] = await timed(() => handle.write("x".repeat(1_000)).then(() => handle.datasync()));
  }
  await handle.close();
  return times;
}

function percentile(values: Float64Array, share: number): number {
  return values.toSorted()[Math.ceil(values.length * share) - 1];
}
