import type { z } from "zod";
import type { Pool } from "../types";

/** The pools of one kind. */
export type PoolOf<Kind extends Pool["kind"]> = Extract<Pool, { kind: Kind }>;

/** In the order of `TransferProbe.Lender`. */
export const LENDERS = ["v2", "v3", "v4", "balancer-v2", "balancer-v3"] as const;

/** What the router and the encoder need to know of a kind of pool. */
export interface PoolKind<Own extends Pool = Pool> {
  /** Checks a pool that a user's source names. */
  schema: z.ZodType<Own> & z.core.$ZodTypeDiscriminable;
  /** The data of a hop through the pool, in either direction. The kind's file in `contracts/kit/swaps` reads it. */
  data(pool: Own): string;
  /** The creation code of its `PoolQuoter`. */
  quoter?: string;
  /** What tells its liquidity from that of other pools at the same address. */
  idAtAddress?(pool: Own): string;
  /** Who holds its tokens, and how they can be borrowed within a call. */
  lender?(pool: Own): { holder: string; way: (typeof LENDERS)[number] };
}
