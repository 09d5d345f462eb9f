import type { Provider } from "ethers";
import { z } from "zod";
import { AtlasError } from "../base/errors";
import { address, callback, chainId, milliseconds, millisecondsOrZero, readOptions, readValue } from "../base/options";
import { field } from "../base/schema";
import type { Constraints } from "./constraints";
import type { BreakerOptions } from "./engine/breaker";
import type { Inventory, InventoryOptions } from "./inventory/types";
import type { Journal, JournalOptions } from "./journal/types";
import { chainNodesRule } from "./kit/chains";
import type { Prices } from "./prices";
import type { LogRecord } from "../service/log";
import type { MetricsOptions } from "../service/status-server";

/** Bounds on one venue's work. */
export interface Limits {
  /** Intents worked on at once. Default 256. */
  inFlight?: number;
  /** Intents that are queued or wait for a retry. More are skipped as `overloaded`. Default 1,000. */
  waiting?: number;
  /** How often `retryAt` is honoured for one offer. Default 100. */
  retries?: number;
  /** The time for each step before settlement, such as the strategy. Default 5,000. */
  stepMs?: number;
}

/** What an engine sets for all venues, and `add` may override key by key. */
interface SharedOptions {
  constraints?: Constraints;
  prices?: Prices;
  breaker?: BreakerOptions;
  limits?: Limits;
}

/** Settings of one venue. */
export interface VenueOverrides extends SharedOptions {
  /** With `false`, it waits for `enable`. */
  enabled?: boolean;
  /** With `false`, this venue stays a dry run while the others send. */
  send?: boolean;
}

/** Settings of an engine. Its constructor takes URLs and lists in `chains`, as well as providers. */
export interface EngineOptions<Nodes = Provider> extends SharedOptions {
  /** The node or nodes of each chain id, from which the inventory reads balances, and which health watches. */
  chains?: Record<number, Nodes>;
  /** Nothing is sent unless this is `true`, which needs a `journal`. */
  send?: boolean;
  /** A file's path, or a store of your own. A dry run leaves it alone. */
  journal?: string | JournalOptions | Journal;
  /** A file to which each bid or fill is added, with what came of it. `atlas:report` reads it. */
  books?: string;
  /** Nothing new is sent while the last 24 hours' losses are this much, in the unit of `prices`. Restarts keep them. */
  maxDailyLoss?: bigint;
  inventory?: InventoryOptions | Inventory;
  /** Nothing is sent while this file exists. */
  killFile?: string;
  /** Takes each record in place of standard output. With `false`, nothing is logged. */
  log?: ((record: LogRecord) => unknown) | false;
  /** Serves `/metrics` and `/health`. */
  metrics?: boolean | MetricsOptions;
  /** Further texts to keep out of logs and the journal. */
  secrets?: string[];
}

const count = z.int().positive();
const some = (fields: Record<string, z.ZodType>): z.ZodObject => z.strictObject(fields).partial();
const methods = (...names: string[]): z.ZodObject =>
  z.object(Object.fromEntries(names.map((name) => [name, callback()])));

// Unknown keys are refused, since a misspelt constraint would otherwise be no constraint at all.
const shared = {
  constraints: some({
    deadline: millisecondsOrZero,
    tokens: z.array(z.object({ chainId, token: address })),
    minOutput: z.boolean(),
    maxNotional: z.bigint().nonnegative(),
    denyCounterparties: z.array(address),
    minProfit: z.union([z.bigint(), z.literal(false)], "Expected a bigint or false"),
    custom: z.record(
      z.string(),
      methods("intent", "quote")
        .partial()
        .refine((rule) => (rule.intent ?? rule.quote) !== undefined, "Expected an intent or a quote check"),
    ),
  }),
  prices: callback(),
  breaker: some({ failures: count, cooldownMs: millisecondsOrZero }),
  limits: some({ inFlight: count, waiting: z.int().min(0), retries: z.int().min(0), stepMs: milliseconds }),
  send: z.boolean(),
};

const band = z
  .strictObject({
    chainId,
    token: address,
    account: address,
    pocket: z.string().optional(),
    venue: z.string().optional(),
    min: z.bigint().optional(),
    max: z.bigint().optional(),
  })
  .refine(({ min, max }) => min === undefined || max === undefined || min <= max, "min is above max");

/** Throws unless the engine's options make sense. */
export function checkEngineOptions(options: EngineOptions<unknown>): void {
  const { journal, inventory } = Object(options) as EngineOptions;
  const file = z.string().min(1);
  const store =
    "write" in Object(journal)
      ? methods("open", "has", "state", "write", "close")
      : z.strictObject({ path: file, keepMs: z.number().min(0).optional() });
  const shape = some({
    ...shared,
    chains: z.record(z.string().regex(/^[1-9]\d*$/), field(chainNodesRule)),
    journal: typeof journal === "string" ? file : store,
    inventory:
      "reserve" in Object(inventory)
        ? methods("reserve", "hold")
        : some({ bands: z.array(band), refreshMs: milliseconds }),
    books: file,
    maxDailyLoss: z.bigint().nonnegative(),
    killFile: file,
    log: z.union([callback(), z.literal(false)]),
    metrics: z.union([
      z.boolean(),
      some({ port: z.int().min(0).max(65_535), host: z.string().min(1), anyPortIfTaken: z.boolean() }),
    ]),
    secrets: z.array(z.string().min(8)),
  });
  readOptions(shape, options, "SolverEngine");
  if (options.send && journal === undefined) {
    throw new AtlasError(
      "INVALID_CONFIG",
      "An engine that sends needs a journal, or a restart could settle an intent twice.",
      'Pass a file for it, such as journal: "solver.journal".',
    );
  }
}

/** A venue's settings: the engine's, with the venue's own over them. */
export function venueSettings(
  engine: EngineOptions<unknown>,
  venue: unknown,
  strategy: unknown,
  own: VenueOverrides,
): VenueOverrides {
  const name = z.string().regex(/^\w[\w.:/-]{0,63}$/, "Expected up to 64 letters, digits and . : / - _");
  const venueShape = methods("start", "stop", "simulate", "settle", "recover").extend({ name });
  readValue(venueShape, venue, "The venue");
  readValue(callback(), strategy, "The strategy");
  readOptions(some({ ...shared, enabled: z.boolean() }), own, "engine.add");

  const custom = merge(engine.constraints?.custom, own.constraints?.custom);
  const constraints = { ...merge(engine.constraints, own.constraints), custom };
  const prices = own.prices ?? engine.prices;
  if (!prices && [constraints.minProfit, constraints.maxNotional].some((value) => typeof value === "bigint")) {
    throw new AtlasError(
      "INVALID_CONFIG",
      "minProfit and maxNotional compare values across tokens, and there are no prices.",
      "Pass prices, such as fixedPrices([...]).",
    );
  }
  if (!prices && engine.maxDailyLoss !== undefined) {
    const summary = "maxDailyLoss adds up values across tokens, and there are no prices.";
    throw new AtlasError("INVALID_CONFIG", summary, "Pass prices, such as fixedPrices([...]).");
  }
  return {
    constraints,
    prices,
    breaker: merge(engine.breaker, own.breaker),
    limits: merge(engine.limits, own.limits),
    enabled: own.enabled ?? true,
    send: engine.send === true && own.send !== false,
  };
}

// An override that is undefined, as from a missing setting, must not lift a constraint.
function merge<Fields extends object>(base?: Fields, over?: Fields): Fields {
  const given = Object.entries(over ?? {}).filter(([, value]) => value !== undefined);
  return { ...base, ...Object.fromEntries(given) } as Fields;
}
