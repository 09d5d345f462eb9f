// The nonces of user operations that a client has built and not yet sent, of which the chain knows nothing.
import { Mutex } from "../base/mutex";
import { hasFlag } from "../protocol/flags";
import type { UserOperation } from "../protocol/operations";
import { nextUserNonce } from "./actions/nonces";
import { atlasBlockNumber, isPublicChain } from "./chain-facts";
import type { BuildContext } from "./context";

/** How long an operation with no deadline keeps its nonce. Reusing the nonce then makes that operation unusable. */
const LIFETIME_MS = 10 * 60_000;
/** A backend builds for many users. Those for whom it built longest ago are forgotten. */
const MAX_USERS = 10_000;

interface NonceReservation {
  deadline: bigint;
  block: bigint;
  time: number;
}

interface UserReservations {
  mutex: Mutex;
  nonces: Map<bigint, NonceReservation>;
}

// A client shares its domain with those that `connect` makes of it.
const reservations = new WeakMap<object, Map<string, UserReservations>>();

/**
 * Picks an operation's nonce and reserves it.
 * @param wanted A nonce; "next" for the chain's next; or "unreserved" for the first that no other operation has reserved.
 */
export async function reserveNonce(
  context: BuildContext,
  userOp: UserOperation,
  wanted: bigint | "next" | "unreserved",
): Promise<bigint> {
  const { from, callConfig, deadline } = userOp;
  const { mutex, nonces } = reservationsOf(context, userOp);
  return mutex.run(async () => {
    const [first, block] = await Promise.all([
      typeof wanted === "bigint" ? wanted : nextUserNonce(context, from, callConfig),
      atlasBlockNumber(context),
    ]);
    await dropExpired(context, nonces, block);
    let nonce = first;
    while (wanted === "unreserved" && nonces.has(nonce)) {
      while (nonces.has(nonce + 1n)) nonce++;
      nonce = await nextUserNonce(context, from, callConfig, nonce);
    }
    nonces.set(nonce, { deadline, block, time: context.rpc.clock.now() });
    return nonce;
  });
}

/** Forgets an operation's nonce once the chain has seen the operation, and so can tell whether the nonce is spent. */
export function releaseNonce({ domain }: BuildContext, userOp: UserOperation): void {
  reservations.get(domain)?.get(keyOf(userOp))?.nonces.delete(userOp.nonce);
}

async function dropExpired(context: BuildContext, nonces: UserReservations["nonces"], now: bigint): Promise<void> {
  for (const [nonce, { deadline, block, time }] of nonces) {
    const expired = deadline === 0n ? context.rpc.clock.now() - time > LIFETIME_MS : deadline <= now;
    // A local chain goes back when a test reverts to a snapshot. On a public one, it is a replica that is behind.
    if (expired || (block > now && !(await isPublicChain(context)))) nonces.delete(nonce);
  }
}

function reservationsOf({ domain }: BuildContext, userOp: UserOperation): UserReservations {
  const users = reservations.get(domain) ?? new Map<string, UserReservations>();
  const key = keyOf(userOp);
  const own = users.get(key) ?? { mutex: new Mutex(), nonces: new Map<bigint, NonceReservation>() };
  users.delete(key);
  reservations.set(domain, users.set(key, own));
  if (users.size > MAX_USERS) users.delete(users.keys().next().value!);
  return own;
}

function keyOf({ from, callConfig }: UserOperation): string {
  return `${from.toLowerCase()} ${hasFlag(callConfig, "userNoncesSequential")}`;
}
