import { z } from "zod";
import { AUCTION_MS, auctionLength, GOOD_RECORD } from "../../auctioneer";
import { typedInteger } from "../../base/amounts";
import * as rules from "../../base/input";
import { address, callback, chainId, httpUrl, milliseconds, millisecondsOrZero, withMethods } from "../../base/options";
import { checkSchema, field } from "../../base/schema";
import type { Eip1193 } from "../../chain/transport";
import type { LogRecord } from "../../service/log";
import { DEFAULT_LIMITS } from "../settings";
import type { AuctioneerOptions, AuctioneerSigner } from "./types";

const ETHER = 10n ** 18n;
const LIVE_LIMITS = { ...DEFAULT_LIMITS, openAuctions: 256, connections: 512, connectionsPerAddress: 128 };

const whole = (min: number, max?: number): z.ZodType<number, unknown> => field(rules.integer(min, max));
const amount = field({
  ...typedInteger,
  expected: 'a bigint of 0 or more, or text such as "0.1 ether"',
  read: (value) => rules.uint().read(typedInteger.read(value)),
});
const share = z.number().min(0).max(1);
const port = whole(0, 65_535);
// An empty name, as from an unset variable, would mean every interface.
const host = z.string().regex(/^[\w.:%-]+$/, "Expected a host name or an IP address");
const file = z.union([z.string().min(1), z.literal(false)], "Expected a path, or false");
const origin = field<string>({
  expected: 'an origin such as "https://app.example", with no path',
  remedy: "",
  read(value) {
    if (value === "*") return value;
    const url = typeof value === "string" && URL.canParse(value) ? new URL(value) : undefined;
    const isBare = url?.host && !url.host.includes("*") && url.pathname.length <= 1 && !url.search;
    return isBare ? `${url.protocol}//${url.host}`.toLowerCase() : undefined;
  },
});
const signer = z.custom<AuctioneerSigner>(
  (value) =>
    typeof value === "string" || typeof (Object(value) as { signTypedData?: unknown }).signTypedData === "function",
  "Expected a private key, an address, or a signer of ethers or viem",
);

const policySchema = z.strictObject({
  apiKeys: z.array(z.string().regex(/^[!-~]+$/, "Expected a key of printable characters, with no space")).default([]),
  maxDeadlineBlocks: whole(1).optional(),
  maxUserGas: amount.default(2_000_000n),
  // The Simulator wants 3.2% more than the metacall does, and a call has at most 16,777,216.
  maxMetacallGas: amount.default(16_000_000n),
  gasBudgetPerHour: amount.default(ETHER / 4n),
  userShare: share.default(0.2),
  ratePerUser: whole(1).default(120),
  ratePerAddress: whole(1).default(600),
  allowUnbundled: z.boolean().default(true),
  auctionMs: field(auctionLength).default(AUCTION_MS),
  maxAuctionMs: field(auctionLength).default(10_000),
  minBid: amount.default(0n),
  maxBids: whole(1, 254).default(16),
  prioritySlots: whole(0, 254).default(0),
  goodRecord: z
    .strictObject({ minWins: whole(0).default(GOOD_RECORD.minWins), minWinRate: share.default(GOOD_RECORD.minWinRate) })
    .prefault({}),
  listedSolvers: z.array(address).default([]),
  signerWaitMs: millisecondsOrZero.default(5_000),
});

const bundlingSchema = z.strictObject({
  privateRpc: httpUrl.optional(),
  bumpMs: milliseconds.default(4_000),
  timeoutMs: milliseconds.default(60_000),
  confirmations: whole(1, 1_000).default(1),
  lowBalance: amount.default(ETHER / 20n),
});

const limitsShape = Object.fromEntries(
  Object.entries(LIVE_LIMITS).map(([name, value]) => [name, whole(1, 2 ** 27).default(value)]),
) as Record<keyof typeof LIVE_LIMITS, z.ZodDefault<z.ZodType<number, unknown>>>;

const moduleSchema = z.preprocess(
  (given) => (typeof given === "string" ? { address: given } : given),
  z.strictObject({ address, minBid: amount.optional() }),
);

const optionsSchema = z.strictObject({
  rpc: z.union(
    [httpUrl, z.array(httpUrl).min(1), withMethods<Eip1193>("an EIP-1193 provider", "request")],
    "Expected an http:// or https:// URL, a list of them, or an EIP-1193 provider",
  ),
  chainId: chainId.optional(),
  modules: z.array(moduleSchema).min(1, "Expected the address of at least one module"),
  sorter: address.optional(),
  auctioneer: signer,
  bundlers: z.array(signer).min(1).optional(),
  host: host.default("127.0.0.1"),
  port: port.default(8_547),
  origins: z.array(origin).optional(),
  proxies: whole(0, 16).default(0),
  policy: policySchema.prefault({}),
  bundling: bundlingSchema.prefault({}),
  limits: z.strictObject(limitsShape).prefault({}),
  dryRun: z.boolean().default(false),
  journal: file.optional(),
  books: file.optional(),
  metrics: z.strictObject({ port: port.optional(), host: host.optional() }).optional(),
  log: z
    .union([callback<(record: LogRecord) => unknown>(), z.literal(false)], "Expected a function, or false")
    .optional(),
  drainMs: millisecondsOrZero.default(30_000),
  drainOnSigterm: z.boolean().default(true),
});

/** The options of a live auctioneer, checked and with their defaults. */
export type LiveSettings = z.output<typeof optionsSchema>;

/** Checks the options of `createAuctioneer`. */
export function readLiveSettings(options: AuctioneerOptions): LiveSettings {
  return checkSchema(optionsSchema, options, {
    code: "INVALID_CONFIG",
    lead: "The auctioneer cannot use its options",
    remedy: "Correct that. docs/auctioneer.md gives each form.",
  });
}
