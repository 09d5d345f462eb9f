// The solver engine with atlasVenue, a durable journal and a real node. A scripted gateway in this process announces
// hinted auctions at a fixed rate, accepts each bid, and later answers that it was dropped.
import { randomUUID } from "node:crypto";
import { open } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { atlasVenue, SolverEngine } from "../src/solver";
import { anvilFixture } from "../test/support/anvil-fixture";
import { always, madeUp } from "../test/support/atlas-desk";
import { emptyFolder } from "../test/support/scratch";
import { type Received, scriptedGateway } from "../test/support/scripted-gateway";
import { liveHeap, type Row, timed } from "./measure";

const [FIRST, ALL] = [1_000, 10_000];
const PER_SECOND = 50;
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
  const [latencies, notified] = [new Float64Array(ALL).fill(Infinity), new Map<string, number>()];
  let [sent, received, ended] = [0, 0, 0];
  gateway.result = () => "dropped";
  gateway.events.on("bid", ({ auctionId }: Received) => {
    latencies[received++] = performance.now() - notified.get(auctionId)!;
    notified.delete(auctionId);
  });
  const causes = new Set<string | undefined>();
  engine.on("ended", ({ cause }) => causes.add(cause) && ended++);

  async function heapAfter(count: number): Promise<number> {
    for (let due = performance.now(); sent < count; sent++) {
      await sleep((due += 1_000 / PER_SECOND) - performance.now());
      const id = randomUUID();
      const operation = { ...madeUp(atlas, module.target, id), hints: HINTS };
      notified.set(id, performance.now());
      gateway.notify(id, operation);
    }
    while (ended < count) await sleep(100);
    if (received < 0.99 * count) throw new Error(`Only ${received} of ${count} auctions got a bid: ${[...causes].join()}.`);
    return liveHeap();
  }

  try {
    await engine.start();
    const [first, all] = [await heapAfter(FIRST), await heapAfter(ALL)];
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
      { ...latency("p99", 0.99), target: { most: 20 } },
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
