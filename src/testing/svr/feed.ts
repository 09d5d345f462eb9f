import { AtlasError } from "../../base/errors";
import { check, integer } from "../../base/input";
import { skipAhead } from "../../chain/dev-node";
import { getBlock } from "../../chain/reads";
import { deployContract, readContract, writeContract } from "../../core/contract";
import { type BigNumberish, toUint } from "../../core/input";
import { transact } from "../../core/send";
import { abi } from "../../generated/abi/TestDualAggregator";
import { creationCode } from "../../generated/bytecode/TestDualAggregator";
import { toResult } from "../explain";
import { metacall, type MetacallRequest } from "../metacall";
import { whileDeployed } from "../runtime";
import { auctionReport, requestOf, type SvrDeps } from "./auctions";
import { type SignedReport, signReport } from "./report";
import type { SvrFeed, SvrFeedOptions, SvrUpdate, SvrUpdateOptions } from "./types";

export const FEED_OPTIONS = ["price", "decimals", "cutoff"];

/** Checks a feed's options, and fills in their defaults. */
export function readFeedOptions(options: SvrFeedOptions): { price: bigint; decimals: number; cutoff: number } {
  const decimals = check(integer(0, 36), options.decimals ?? 8, "decimals");
  const cutoff = check(integer(0, 2 ** 32 - 1), options.cutoff ?? 10, "cutoff");
  return { price: toPrice(options.price ?? 2_000n * 10n ** BigInt(decimals)), decimals, cutoff };
}

/** Deploys an aggregator and its two proxies. */
export async function deployFeed(deps: SvrDeps, options: SvrFeedOptions): Promise<SvrFeed> {
  const { runtime, network } = deps;
  const { rpc, accounts } = runtime;
  const { oracles, nodes } = network;
  const { price: first, decimals, cutoff } = readFeedOptions(options);
  const args = [first, decimals, cutoff, oracles.map(({ address }) => address), nodes.map((node) => node.forwarder)];
  const contract = await deployContract(rpc, accounts.governance, { abi, creationCode }, args);
  const aggregator = contract.address;
  const feed = await network.deployProxy(aggregator);
  const standardFeed = await network.deployProxy(aggregator);
  const naming = { ...contract, name: "setSecondaryProxy", args: [feed] };
  await writeContract(rpc, accounts.governance, naming, "Naming the secondary proxy");
  const configDigest = await readContract<string>(rpc, { ...contract, name: "configDigest" });

  const now = async (): Promise<number> => Number((await getBlock(rpc))!.timestamp);
  // These only rise, so no snapshot can make them wrong.
  let epoch = 0;
  let observedAt = await now();

  async function sign(given: BigNumberish): Promise<SignedReport & { epoch: number }> {
    const price = toPrice(given);
    // The aggregator takes two reports with one time and one price for the same.
    observedAt = Math.max(await whileDeployed(runtime, now), observedAt + 1);
    return { ...signReport(oracles, { aggregator, configDigest, epoch: ++epoch, observedAt, price }), epoch };
  }

  async function forward(data: string): Promise<void> {
    await transact(rpc, nodes[0].sender, { to: nodes[0].forwarder, data }, "Transmitting the report");
  }

  async function update(price: BigNumberish, given: SvrUpdateOptions = {}): Promise<SvrUpdate> {
    const report = await sign(price);
    const { hints } = report;
    const auctions = await auctionReport(deps, hints, given);
    // The aggregator refuses a report that a later one has overtaken.
    await forward(report.publicData).catch((error: unknown) => {
      if (report.epoch === epoch) throw error;
    });
    const result = auctions.find((auction) => auction.result)?.result;
    return { price: BigInt(hints.medianPrice), hints, auctions, result };
  }

  const request = async (price: BigNumberish): Promise<MetacallRequest> =>
    requestOf(deps, nodes[0], (await sign(price)).hints);

  return {
    aggregator,
    feed,
    standardFeed,
    request,
    update(price, given) {
      const ended = update(price, given);
      // A test that fails before it awaits this would otherwise fail a second time, when the gateway is closed.
      ended.catch(() => undefined);
      return ended;
    },
    async metacall(price, given = {}) {
      const own = await request(price);
      return toResult(
        runtime,
        await metacall(runtime, { ...own, ...given, userOp: { ...own.userOp, ...given.userOp } }),
      );
    },
    async setPrice(price) {
      const { publicData, hints } = await sign(price);
      await forward(publicData);
      await forward(hints.forwardData);
    },
    passCutoff: () => skipAhead(rpc, cutoff + 1, 1),
  };
}

function toPrice(given: BigNumberish): bigint {
  const price = toUint(given, "price", 190);
  if (price > 0n) return price;
  throw new AtlasError("INVALID_ARGUMENT", "price is 0.", "Give a price above zero, in the feed's decimals.");
}
