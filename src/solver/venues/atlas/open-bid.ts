import { z } from "zod";

/** A bid that may have left, as its checkpoint holds it. */
export const openBidSchema = z.object({
  version: z.literal(1),
  auctionId: z.string(),
  userOpHash: z.string(),
  /** False under `trustedOpHash`, where several of a user's operations share a hash. */
  hashIsUnique: z.boolean(),
  control: z.string(),
  from: z.string(),
  solver: z.string(),
  /** The start of the signature: enough to know the bid on the chain, and too little to send it. */
  mark: z.string(),
  /** What its auction has in common with its twins, or null if it can have none. */
  twins: z.string().nullable().default(null),
  /** The first block that could hold it. */
  firstBlock: z.number(),
  /** The last, or null if it has no deadline. */
  lastBlock: z.number().nullable(),
  /** When its auction ends, in milliseconds since the epoch. */
  closesAt: z.number(),
});

/** A bid whose outcome is not known yet. */
export type OpenBid = z.output<typeof openBidSchema>;

/** The `mark` of a signature. */
export function markOf(signature: string): string {
  return signature.slice(2, 66).toLowerCase();
}
