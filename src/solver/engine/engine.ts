import { setMaxListeners } from "node:events";
import { AtlasError } from "../../base/errors";
import { inventoryOf, journalOf, ownParts } from "../assemble";
import { millisecondsOrZero, readValue } from "../check";
import type { Ending } from "../ending";
import type { Strategy } from "../intent";
import { Bands } from "../inventory/bands";
import { balanceReader } from "../inventory/read";
import type { Inventory } from "../inventory/types";
import { MemoryJournal } from "../journal/memory";
import type { Journal, OpenRecord } from "../journal/types";
import { KillSwitch } from "../kill-switch";
import { type EngineEvents, Events } from "../telemetry/events";
import { type Health, healthOf, type VenueHealth } from "../telemetry/health";
import { createLog, type Log } from "../telemetry/log";
import { Secrets } from "../telemetry/secrets";
import type { MetricsServer } from "../telemetry/server";
import { checkEngineOptions, type EngineOptions, type VenueOverrides, venueSettings } from "../options";
import { Feed } from "./feed";
import { Lane } from "./venue-worker";
import type { Venue } from "../venue";
import { LONGEST_TIMER_MS, within } from "../within";

/** Runs venues' intents through constraints, a strategy, simulation, inventory, settlement and the journal. */
export class SolverEngine {
  // Truly private, so that printing an engine shows no secret.
  readonly #options: EngineOptions;
  readonly #secrets: Secrets;
  readonly #log: Log;
  readonly #events: Events;
  readonly #journal: Journal;
  readonly #bands: Bands;
  readonly #inventory: Inventory;
  readonly #killSwitch: KillSwitch;
  readonly #venues = new Map<string, { lane: Lane; feed: Feed }>();
  readonly #stopping = new AbortController();
  #server?: MetricsServer;
  #keepAlive?: NodeJS.Timeout;
  #opening?: Promise<void>;
  #stopped?: Promise<void>;
  #killed = false;

  constructor(options: EngineOptions = {}) {
    checkEngineOptions(options);
    this.#options = { ...options };
    this.#secrets = new Secrets(Object.values(options.chains ?? {}), options.secrets);
    this.#log = createLog(this.#secrets, options.log);
    this.#events = new Events(this.#log);
    this.#journal = journalOf(options);
    const { inventory = {} } = options;
    this.#bands = new Bands("reserve" in inventory ? [] : (inventory.bands ?? []), (report) => {
      this.#log(report.position === "within" ? "info" : "warn", "inventory.band", { ...report });
      this.#events.emit("band", report);
    });
    this.#inventory = inventoryOf(options, this.#bands, this.#log);
    this.#killSwitch = new KillSwitch(options.killFile, (engaged) => {
      this.#log("warn", "kill-file", { engaged });
      for (const lane of this.#lanes()) {
        if (engaged) lane.abort("killed");
        else lane.resume();
      }
    });
    setMaxListeners(0, this.#stopping.signal);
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
    const parts = {
      ...ownParts(venue.name, settings, this.#log),
      venue,
      strategy: strategy as Strategy<unknown, unknown>,
      journal: this.#options.send && !settings.send ? new MemoryJournal() : this.#journal,
      inventory: this.#inventory,
      read: balanceReader(this.#options.chains ?? {}, venue),
      secrets: this.#secrets,
      log: this.#log,
      halted: () => this.#halted(),
      stopping: this.#stopping.signal,
    };
    const lane = new Lane(parts, settings.enabled === true, (ending) => this.#ended(venue, ending));
    this.#venues.set(venue.name, { lane, feed: new Feed(lane) });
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
      await Promise.all([...this.#venues.values()].filter(({ lane }) => lane.enabled).map(({ feed }) => feed.start()));
    } catch (error) {
      await this.stop({ drainMs: 0 });
      throw error;
    }
    for (const lane of this.#lanes()) lane.resume();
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
    for (const lane of this.#lanes()) lane.abort("killed");
    return this.stop({ drainMs: 0 });
  }

  /** Has a venue offer intents again. */
  async enable(name: string): Promise<void> {
    const { lane, feed } = this.#named(name);
    lane.enabled = true;
    if (!this.#opening) return;
    await this.#opening;
    if (lane.enabled && !this.#stopped) await feed.start();
  }

  /** Stops a venue's feed and skips its intents. Settlements that have begun go on. */
  async disable(name: string): Promise<void> {
    const { lane, feed } = this.#named(name);
    lane.enabled = false;
    const stopped = feed.stop();
    lane.dismiss("disabled");
    await stopped;
  }

  /** What `/health` serves. */
  health(): Health {
    const venues = [...this.#venues].map(([name, { lane, feed }]): [string, VenueHealth] => {
      const { send: sending, breaker } = lane.parts;
      return [name, { enabled: lane.enabled, sending, feed: feed.healthy, breaker: breaker.state, ...lane.load }];
    });
    const halted = this.#halted() ?? (this.#opening && !this.#stopped ? undefined : "stopped");
    return healthOf({ halted, venues: Object.fromEntries(venues), bands: this.#bands.reports });
  }

  async #open(): Promise<void> {
    const { chains = {}, metrics } = this.#options;
    const bands = this.#bands.bands.map(({ chainId, token, account, pocket, venue }) => {
      const reader = venue ? this.#named(venue).lane : this.#lanes().find(({ parts }) => "balanceOf" in parts.venue);
      return { place: { chainId, token, account, pocket }, read: reader?.parts.read ?? balanceReader(chains) };
    });
    for (const record of await this.#journal.open()) this.#adopt(record);
    if (metrics) {
      const { serveMetrics } = await import("../telemetry/server");
      this.#server = await serveMetrics(metrics === true ? {} : metrics, () => this.health());
    }
    this.#killSwitch.start();
    // With every venue disabled, nothing else would keep the process running.
    this.#keepAlive = setInterval(() => {}, LONGEST_TIMER_MS);
    for (const { place, read } of bands) void this.#inventory.watch?.([place], read);
  }

  #adopt(record: OpenRecord): void {
    const lane = this.#venues.get(record.venue)?.lane;
    if (lane?.parts.send) return lane.adopt(record);
    // Nobody can tell what became of it, so its funds may still be spent.
    this.#inventory.hold(record.reserves, lane?.parts.read ?? balanceReader(this.#options.chains ?? {}));
    this.#log("warn", "intent.orphaned", { id: record.id }, record.venue);
  }

  async #shutDown(drainMs: number): Promise<void> {
    await this.#opening?.catch(() => {});
    const feeds = [...this.#venues.values()].map(({ feed }) => feed);
    const stopped = Promise.all(feeds.map((feed) => feed.stop()));
    const drained = (): Promise<unknown> => Promise.all(this.#lanes().map((lane) => lane.drained()));
    for (const lane of this.#lanes()) lane.dismiss("stopped");
    await within(drained(), { ms: drainMs }).catch(() => this.#lanes().forEach((lane) => lane.abort("stopped")));
    await Promise.all([drained(), stopped]);

    this.#killSwitch.stop();
    this.#inventory.close?.();
    clearInterval(this.#keepAlive);
    if (!this.#opening) return;
    await Promise.all([...feeds.map((feed) => feed.close()), this.#server?.close()]);
    await this.#journal.close();
    this.#log("info", "engine.stopped", { killed: this.#killed });
  }

  #ended(venue: Venue, raw: Ending): void {
    const ending = { ...raw };
    if (raw.detail !== undefined) ending.detail = this.#secrets.text(raw.detail);
    for (const key of Object.keys(ending) as (keyof Ending)[]) if (ending[key] === undefined) delete ending[key];
    const uneasy = ending.status === "interrupted" || (ending.status === "won" && ending.cause !== undefined);
    const level = ending.status === "failed" ? "error" : uneasy ? "warn" : "info";
    this.#log(level, "intent.ended", ending, venue.name);
    this.#events.call(() => this.#server?.record(ending));
    this.#events.call(() => venue.ended?.(ending));
    this.#events.emit("ended", ending);
  }

  #halted(): string | undefined {
    if (this.#killed || this.#killSwitch.engaged()) return "killed";
    return this.#journal.failure && "journal";
  }

  #lanes(): Lane[] {
    return [...this.#venues.values()].map(({ lane }) => lane);
  }

  #named(name: string): { lane: Lane; feed: Feed } {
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
