import { setMaxListeners } from "node:events";
import { MAX_TIMER_MS } from "../../base/clock";
import { AtlasError } from "../../base/errors";
import { millisecondsOrZero, readValue } from "../../base/options";
import { withTimeout } from "../../base/timeout";
import type { Rpc } from "../../chain/ports";
import { withLimits } from "../../chain/rpc";
import type { Ending } from "../ending";
import type { Strategy } from "../intent";
import { Bands } from "../inventory/bands";
import { DEFAULT_REFRESH_MS } from "../inventory/ledger";
import { balanceReader } from "../inventory/read";
import type { Inventory } from "../inventory/types";
import { MemoryJournal } from "../journal/memory";
import type { Journal, OpenRecord } from "../journal/types";
import { BOT_TIMEOUT_MS, type ChainNodes, rpcOf } from "../kit/chains";
import { checkEngineOptions, type EngineOptions, type VenueOverrides, venueSettings } from "../options";
import { type EngineEvents, Events } from "../telemetry/events";
import { type Health, healthOf, type VenueHealth } from "../telemetry/health";
import { createLog, type Log, type LogRecord } from "../../service/log";
import { Problems } from "../telemetry/problems";
import { Secrets } from "../../service/secrets";
import type { MetricsServer } from "../telemetry/server";
import type { Venue } from "../venue";
import { inventoryOf, journalOf, ownDeps } from "./assemble";
import { Bookkeeper } from "./bookkeeper";
import { FailureStreak } from "./failure-streak";
import { Feed } from "./feed";
import { KillSwitch } from "./kill-switch";
import { NodeMonitor } from "./node-monitor";
import { VenueWorker } from "./venue-worker";

/** Runs venues' intents through constraints, a strategy, simulation, inventory, settlement and the journal. */
export class SolverEngine {
  // Truly private, so that printing an engine shows no secret.
  readonly #options: EngineOptions<ChainNodes>;
  readonly #chains: Record<number, Rpc>;
  readonly #nodes: NodeMonitor;
  readonly #secrets: Secrets;
  readonly #log: Log;
  readonly #events: Events;
  readonly #journal: Journal;
  readonly #bookkeeper: Bookkeeper;
  readonly #bands: Bands;
  readonly #inventory: Inventory;
  readonly #killSwitch: KillSwitch;
  readonly #venues = new Map<string, { worker: VenueWorker; feed: Feed }>();
  readonly #stopping = new AbortController();
  /** Ends the engine's own requests, which would keep the process alive. */
  readonly #closed = new AbortController();
  #server?: MetricsServer;
  #keepAlive?: NodeJS.Timeout;
  #opening?: Promise<void>;
  #stopped?: Promise<void>;
  #killed = false;

  constructor(options: EngineOptions<ChainNodes> = {}) {
    checkEngineOptions(options);
    this.#options = { ...options };
    const limits = { signal: this.#closed.signal, timeoutMs: BOT_TIMEOUT_MS };
    const chains = Object.entries(options.chains ?? {}).map(
      ([id, nodes]) => [id, withLimits(rpcOf(nodes), limits)] as const,
    );
    this.#chains = Object.fromEntries(chains);
    this.#secrets = new Secrets(
      chains.flatMap(([, rpc]) => rpc.urls),
      options.secrets,
    );
    this.#log = createLog(this.#secrets, options.log);
    this.#nodes = new NodeMonitor(this.#chains, new Problems(this.#log, this.#secrets));
    this.#events = new Events(this.#log);
    this.#journal = journalOf(options);
    this.#bookkeeper = new Bookkeeper(options, this.#journal, this.#log);
    const { inventory = {} } = options;
    this.#bands = new Bands("reserve" in inventory ? [] : (inventory.bands ?? []), (report) => {
      this.#log(report.position === "within" ? "info" : "warn", "inventory.band", { ...report });
      this.#events.emit("band", report);
    });
    this.#inventory = inventoryOf(options, this.#bands, this.#log);
    this.#killSwitch = new KillSwitch(options.killFile, (engaged) => {
      this.#log("warn", "kill-file", { engaged });
      for (const worker of this.#workers()) {
        if (engaged) worker.abort("killed");
        else worker.resume();
      }
    });
    setMaxListeners(0, this.#stopping.signal, this.#closed.signal);
  }

  /** Where `/metrics` and `/health` are served, once the engine has started with `metrics`. */
  get metricsUrl(): string | undefined {
    return this.#server?.url;
  }

  /** Adds a venue and the strategy for its intents, before `start`. `overrides` go over the engine's settings. */
  add<Payload, Action, Prepared>(
    venue: Venue<Payload, Action, Prepared>,
    strategy: Strategy<NoInfer<Payload>, NoInfer<Action>>,
    overrides: VenueOverrides = {},
  ): this {
    const settings = venueSettings(this.#options, venue, strategy, overrides);
    this.#assertNew("Add every venue before start(), with enabled: false if it should wait.");
    if (this.#venues.has(venue.name)) {
      throw new AtlasError("INVALID_NAME", `The engine has a venue named ${venue.name}.`, "Give each its own name.");
    }
    const deps = {
      ...ownDeps(venue.name, settings, this.#log),
      venue,
      strategy: strategy as Strategy<unknown, unknown>,
      journal: this.#options.send && !settings.send ? new MemoryJournal() : this.#journal,
      bookkeeper: this.#bookkeeper,
      inventory: this.#inventory,
      read: balanceReader(this.#chains, venue),
      secrets: this.#secrets,
      log: this.#log,
      problems: new Problems(this.#log, this.#secrets, venue.name),
      halted: () => this.#halted(),
      stopping: this.#stopping.signal,
    };
    const streak = new FailureStreak(deps.problems);
    const worker = new VenueWorker(deps, settings.enabled === true, (ending) => this.#ended(venue, ending, streak));
    this.#venues.set(venue.name, { worker, feed: new Feed(worker) });
    return this;
  }

  /** Listens for an event, and returns the function that stops listening. */
  on<Name extends keyof EngineEvents>(name: Name, listener: (event: EngineEvents[Name]) => unknown): () => void {
    return this.#events.on(name, listener);
  }

  /** Opens the journal, starts the venues and recovers what was left open. An engine starts once. */
  async start(): Promise<void> {
    this.#assertNew("Make a new SolverEngine for each run.");
    try {
      await (this.#opening = this.#open());
      if (this.#stopped) return;
      await Promise.all(
        [...this.#venues.values()].filter(({ worker }) => worker.enabled).map(({ feed }) => feed.start()),
      );
    } catch (error) {
      await this.stop({ drainMs: 0 });
      throw error;
    }
    for (const worker of this.#workers()) worker.resume();
    this.#log("info", "engine.started", { send: this.#options.send === true, venues: [...this.#venues.keys()] });
  }

  /** Takes no more intents, and waits up to `drainMs` for settlements. The rest stay open in the journal. */
  async stop({ drainMs = 30_000 }: { drainMs?: number } = {}): Promise<void> {
    readValue(millisecondsOrZero, drainMs, "drainMs");
    this.#stopping.abort();
    return (this.#stopped ??= Promise.resolve().then(() => this.#shutDown(drainMs)));
  }

  /** Stops sending at once, and shuts down without draining. What was sent stays open in the journal. */
  kill(): Promise<void> {
    this.#killed = true;
    for (const worker of this.#workers()) worker.abort("killed");
    return this.stop({ drainMs: 0 });
  }

  /** Has a venue offer intents again. */
  async enable(name: string): Promise<void> {
    const { worker, feed } = this.#named(name);
    worker.enabled = true;
    if (!this.#opening) return;
    await this.#opening;
    if (worker.enabled && !this.#stopped) await feed.start();
  }

  /** Stops a venue's feed and skips its intents. Settlements that have begun go on. */
  async disable(name: string): Promise<void> {
    const { worker, feed } = this.#named(name);
    worker.enabled = false;
    const stopped = feed.stop();
    worker.dismiss("disabled");
    await stopped;
  }

  /** What `/health` serves. */
  health(): Health {
    const venues = [...this.#venues].map(([name, { worker, feed }]): [string, VenueHealth] => {
      const { send: sending, breaker } = worker.deps;
      return [name, { enabled: worker.enabled, sending, feed: feed.healthy, breaker: breaker.state, ...worker.load }];
    });
    const { pause } = this.#bookkeeper;
    const halted = this.#halted() ?? (this.#opening && !this.#stopped ? pause?.cause : "stopped");
    const problems = [...this.#venues].map(([name, { worker, feed }]): [string, string[]] => [
      name,
      [feed.problem, ...worker.deps.problems.all].filter((problem) => problem !== undefined),
    ]);
    return healthOf({
      halted,
      haltedBecause: pause?.problem,
      venues: Object.fromEntries(venues),
      bands: this.#bands.reports,
      problems: Object.fromEntries(problems),
      nodes: this.#nodes.health,
    });
  }

  async #open(): Promise<void> {
    const { inventory = {}, metrics } = this.#options;
    const bands = this.#bands.bands.map(({ chainId, token, account, pocket, venue }) => {
      const reader = venue ? this.#named(venue).worker : this.#workers().find(({ deps }) => "balanceOf" in deps.venue);
      return { place: { chainId, token, account, pocket }, read: reader?.deps.read ?? balanceReader(this.#chains) };
    });
    for (const record of await this.#journal.open()) this.#restore(record);
    await this.#bookkeeper.open();
    if (metrics) {
      const { serveMetrics } = await import("../telemetry/server");
      this.#server = await serveMetrics(metrics === true ? {} : metrics, () => this.health());
      this.#log("info", "metrics.listening", { port: Number(new URL(this.#server.url).port) });
    }
    this.#killSwitch.start();
    this.#nodes.start(("refreshMs" in inventory && inventory.refreshMs) || DEFAULT_REFRESH_MS);
    // With every venue disabled, nothing else would keep the process running.
    this.#keepAlive = setInterval(() => {}, MAX_TIMER_MS);
    for (const { place, read } of bands) void this.#inventory.watch?.([place], read);
  }

  #restore(record: OpenRecord): void {
    const worker = this.#venues.get(record.venue)?.worker;
    if (worker?.deps.send) return worker.restore(record);
    // Nobody can tell what became of it, so its funds may still be spent.
    this.#inventory.hold(record.reserves, worker?.deps.read ?? balanceReader(this.#chains));
    this.#log("warn", "intent.orphaned", { id: record.id }, record.venue);
  }

  async #shutDown(drainMs: number): Promise<void> {
    await this.#opening?.catch(() => {});
    const feeds = [...this.#venues.values()].map(({ feed }) => feed);
    const stopped = Promise.all(feeds.map((feed) => feed.stop()));
    const drained = (): Promise<unknown> => Promise.all(this.#workers().map((worker) => worker.drained()));
    for (const worker of this.#workers()) worker.dismiss("stopped");
    await withTimeout(drained(), { ms: drainMs }).catch(() =>
      this.#workers().forEach((worker) => worker.abort("stopped")),
    );
    await Promise.all([drained(), stopped]);

    this.#killSwitch.stop();
    this.#nodes.stop();
    this.#inventory.close?.();
    this.#closed.abort();
    clearInterval(this.#keepAlive);
    if (!this.#opening) return;
    await Promise.all([...feeds.map((feed) => feed.close()), this.#server?.close()]);
    await Promise.all([this.#journal.close(), this.#bookkeeper.close()]);
    this.#log("info", "engine.stopped", { killed: this.#killed });
  }

  #ended(venue: Venue, raw: Ending, streak: FailureStreak): void {
    const ending = { ...raw };
    if (raw.detail !== undefined) ending.detail = this.#secrets.text(raw.detail);
    for (const key of Object.keys(ending) as (keyof Ending)[]) if (ending[key] === undefined) delete ending[key];
    this.#log(levelOf(ending), "intent.ended", ending, venue.name);
    streak.record(ending);
    this.#events.call(() => this.#server?.record(ending));
    this.#events.call(() => venue.ended?.(ending));
    this.#events.emit("ended", ending);
  }

  #halted(): string | undefined {
    if (this.#killed || this.#killSwitch.engaged()) return "killed";
    return this.#journal.failure && "journal";
  }

  #workers(): VenueWorker[] {
    return [...this.#venues.values()].map(({ worker }) => worker);
  }

  #named(name: string): { worker: VenueWorker; feed: Feed } {
    const found = this.#venues.get(name);
    if (found) return found;
    const remedy = `Use one of: ${[...this.#venues.keys()].join(", ") || "none yet, so add it first"}.`;
    throw new AtlasError("INVALID_NAME", `The engine has no venue named ${name}.`, remedy);
  }

  #assertNew(remedy: string): void {
    if (this.#opening || this.#stopped)
      throw new AtlasError("INVALID_ARGUMENT", "The engine has been started or stopped.", remedy);
  }
}

function levelOf({ status, cause, costless }: Ending): LogRecord["level"] {
  if (status === "failed") return costless ? "warn" : "error";
  return status === "interrupted" || (status === "won" && cause !== undefined) ? "warn" : "info";
}
