import type { Provider } from "ethers";
import { z } from "zod";
import { address, bytes, chainId, distinct, milliseconds, readOptions } from "../../../base/options";
import { field } from "../../../base/schema";
import { providerRule } from "../../kit/chains";
import { type Submitter, submitterShape } from "../../kit/submitter";

/** Where `erc7683Venue` finds orders, and where it fills them. */
export interface Erc7683VenueOptions {
  /** Default: `erc7683`. */
  name?: string;
  origins: {
    chainId: number;
    provider: Provider;
    /** The contracts that you trust to repay a fill. */
    settlers: string[];
    /** Blocks, counting its own, before an order is offered. A reorg after the fill loses the repayment. */
    confirmations: number;
    /** Where to begin if no cursor is saved. Default: the first block that is not yet confirmed. */
    fromBlock?: number;
    /** The most blocks in one `eth_getLogs`. It asks for fewer while the node refuses. Default: 2,000. */
    maxBlockRange?: number;
    /** How far back it reads again after a reorg of confirmed blocks. Default: 1,000. */
    reorgBlocks?: number;
  }[];
  destinations: {
    /** The account that fills, on its chain. */
    submitter: Submitter;
    /** The contracts that you trust with an approval. */
    settlers: string[];
    /** The last argument of `fill`, in hex. Default: none. */
    fillerData?: string;
  }[];
  /** Default: 2,000. */
  pollMs?: number;
  /** The time before an order that may yet be filled is offered again. Default: 30,000. */
  recheckMs?: number;
}

const settlers = z.array(address).min(1);

const origin = z.strictObject({
  chainId,
  provider: field(providerRule),
  settlers,
  confirmations: z.int().positive(),
  fromBlock: z.int().nonnegative().optional(),
  maxBlockRange: z.int().positive().default(2_000),
  reorgBlocks: z.int().positive().default(1_000),
});

const destination = z.strictObject({
  submitter: submitterShape,
  settlers,
  fillerData: bytes.default("0x"),
});

const OPTIONS = z.strictObject({
  name: z.string().default("erc7683"),
  origins: z
    .array(origin)
    .min(1)
    .refine((all) => distinct(all.map(({ chainId }) => chainId)), "A chain is listed twice"),
  destinations: z
    .array(destination)
    .min(1)
    .refine(
      (all) => distinct(all.flatMap(({ submitter, settlers }) => settlers.map((at) => `${submitter?.chainId}:${at}`))),
      "A settler is listed twice",
    ),
  pollMs: milliseconds.default(2_000),
  recheckMs: milliseconds.default(30_000),
});

export type Origin = z.output<typeof origin>;
export type Destination = z.output<typeof destination>;

/** The options, checked and with their defaults. */
export function settingsOf(options: Erc7683VenueOptions): z.output<typeof OPTIONS> {
  return readOptions(OPTIONS, options, "erc7683Venue");
}
