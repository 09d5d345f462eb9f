import { AtlasError } from "../../base/errors";
import { serveStatus, type StatusServer, type StatusSource } from "../../service/status-server";
import { type GatewayServer, serveAuctions } from "../serve";
import { assemble } from "./assemble";
import { healthOf } from "./health";
import { liveMethods } from "./methods";
import { Operations } from "./operations";
import { readLiveSettings } from "./options";
import type { LiveParts } from "./parts";
import type { Auctioneer, AuctioneerHealth, AuctioneerOptions } from "./types";

/**
 * Starts an auctioneer and bundler, and resolves once it listens. It first checks its modules and signers against the
 * chain, and takes up what an earlier run left in the journal.
 * @example
 * const auctioneer = await createAuctioneer({ rpc: url, modules: [module], auctioneer: key, bundlers: [first, second] });
 */
export async function createAuctioneer(options: AuctioneerOptions): Promise<Auctioneer> {
  const settings = readLiveSettings(options);
  const { parts, transport } = await assemble(settings);
  const { books, journal, log, metrics, monitor, rpc, chainId } = parts;
  const operations = new Operations(parts);
  const bundlers = parts.bundlers.all.map(({ account }) => account.address);
  const health = (): Promise<AuctioneerHealth> => healthOf(parts, operations);
  const status: StatusSource = {
    health,
    metrics: async () => metrics.render(await health(), rpc.clock.now() - monitor.answeredAt),
  };
  let gateway: GatewayServer | undefined;
  let statusServer: StatusServer | undefined;

  async function stop(drainMs: number): Promise<void> {
    await operations.drain(drainMs);
    monitor.stop();
    await Promise.all([gateway?.close(), statusServer?.close()]);
    await books.close().finally(() => journal.close());
  }

  try {
    await monitor.start();
    await restore(parts, operations);
    statusServer = settings.metrics && (await serveStatus(settings.metrics, status));
    // With a port of their own for the figures, the public one tells a load balancer no more than it needs.
    const brief = { health: async () => ({ status: (await health()).status }) };
    const served = { ...transport, status: statusServer ? brief : status };
    gateway = await serveAuctions(served, parts, liveMethods(parts, operations));
  } catch (error) {
    await stop(0);
    throw error;
  }

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= drain());
  async function drain(): Promise<void> {
    log("info", "auctioneer.draining", { openAuctions: parts.auctioneer.size });
    await stop(settings.drainMs);
    process.off("SIGTERM", onSigterm);
    log("info", "auctioneer.stopped");
  }
  // Listening for SIGTERM takes away its default, so the last listener to finish ends the process.
  const onSigterm = (): void => void close().finally(() => process.listenerCount("SIGTERM") === 0 && process.exit());
  if (settings.drainOnSigterm) process.on("SIGTERM", onSigterm);

  const { url, httpUrl } = gateway;
  const auctioneer = parts.signatory.address;
  const modules = parts.modules.map(({ address }) => address);
  // The log hides every URL, so it names the place in parts.
  const place = { host: settings.host, port: Number(new URL(httpUrl).port) };
  log("info", "auctioneer.started", { ...place, chainId, modules, auctioneer, bundlers, dryRun: settings.dryRun });
  const metricsUrl = statusServer?.url ?? httpUrl;
  const subscribers = (count?: number): Promise<void> => gateway.subscribers(count);
  return { url, httpUrl, metricsUrl, chainId, auctioneer, bundlers, health, subscribers, close };
}

async function restore(
  { books, budget, chainId, journal, settings }: LiveParts,
  operations: Operations,
): Promise<void> {
  const { open, done } = await journal.open();
  const foreign = open.find((entry) => entry.chainId !== chainId);
  if (foreign) {
    const summary = `The journal has an open operation on chain ${foreign.chainId}, and the node is on chain ${chainId}.`;
    throw new AtlasError("WRONG_CHAIN", summary, "Give each chain a journal of its own.");
  }
  if (settings.dryRun && open.some(({ sending }) => sending)) {
    const summary = "The journal has a transaction that may have to be cancelled, and a dry run sends nothing.";
    throw new AtlasError(
      "INVALID_CONFIG",
      summary,
      "Start once without dryRun, or give the dry run a journal of its own.",
    );
  }
  await books.open();
  for (const { payers, cost, time } of done) budget.spend(payers, cost, time);
  await operations.restore(open);
}
