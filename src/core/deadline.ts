import { min } from "../base/bigint";
import { AtlasError } from "../base/errors";
import { warnOnce } from "../base/warn";
import { encodeCall } from "../protocol/encoding";
import type { UserOperation } from "../protocol/operations";
import { atlasBlockNumber, isPublicChain } from "./chain-facts";
import type { BuildContext } from "./context";
import { type BigNumberish, toUint } from "./input";
import { readWords } from "./read";

const MAX_UINT256 = 2n ** 256n - 1n;
/** From the year 2001 to 2100, in seconds. No chain has that many blocks, and a larger number reads as "never". */
const UNIX_TIMES = { after: 1_000_000_000n, until: 4_102_444_800n };

const checked = new WeakMap<UserOperation, string>();

/** A deadline that fits the module's `maxDeadlineBlocks()`, or 0 if it publishes none. */
export async function defaultDeadline(context: BuildContext, module: string): Promise<bigint> {
  const longest = await longestDeadline(context, module);
  if (longest === undefined) return 0n;
  // A tenth is left unused, so that the operation also passes on a node that is some blocks behind.
  return min((await atlasBlockNumber(context)) + longest - longest / 10n, MAX_UINT256);
}

/** Refuses a deadline that is a Unix time, or that the operation's module would not take now. */
export async function assertUserDeadline(context: BuildContext, { control, deadline }: UserOperation): Promise<void> {
  const longest = await longestDeadline(context, control);
  if (longest === undefined) return assertNotUnixTime(deadline);
  const farthest = (await atlasBlockNumber(context)) + longest;
  if (deadline !== 0n && deadline <= farthest) return;
  assertNotUnixTime(deadline);
  const problem =
    deadline === 0n ? "this operation has none" : `an operation with the deadline ${deadline} would become valid later`;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `The module at ${control} takes a deadline at most ${longest} blocks ahead, and ${problem}.`,
    `Pass a deadline up to block ${farthest}, or leave it out of buildUserOperation.`,
  );
}

/** The deadline of a solver's or an auctioneer's operation. The user's is already signed, and so is taken as it is. */
export function ownOrUsersDeadline(userOp: UserOperation, own: BigNumberish | undefined): bigint {
  const deadline = toUint(own ?? userOp.deadline, "deadline");
  if (deadline !== userOp.deadline) assertNotUnixTime(deadline);
  return deadline;
}

/** Refuses a Unix time in seconds or milliseconds, which Atlas would read as a block that never comes. */
function assertNotUnixTime(deadline: bigint): void {
  if (![deadline, deadline / 1_000n].some((time) => time > UNIX_TIMES.after && time <= UNIX_TIMES.until)) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `The deadline ${deadline} looks like a Unix time. Atlas's deadlines are block numbers, so it would never pass.`,
    "Pass the current block number plus the number of blocks for which the operation may be used.",
  );
}

/** Warns, once for each module on a public chain, that an operation was built with no deadline. */
export async function warnOfNoDeadline(context: BuildContext, module: string): Promise<void> {
  if (!(await isPublicChain(context))) return;
  warnOnce(
    `An operation for the module at ${module} on chain ${context.domain.chainId} has no deadline, so whoever sees ` +
      "its signature may be able to send it at any later time. Pass deadline, a block number, to buildUserOperation.",
  );
}

/** What a module's `maxDeadlineBlocks()` gives, if it has that. */
export async function longestDeadline({ rpc }: BuildContext, module: string): Promise<bigint | undefined> {
  const words = await readWords(rpc, module, encodeCall("maxDeadlineBlocks()"));
  return words.length === 1 && words[0] > 0n ? words[0] : undefined;
}

/** Notes that an operation was just built with a deadline that its module takes. */
export function noteCheckedDeadline(userOp: UserOperation): UserOperation {
  checked.set(userOp, `${userOp.control} ${userOp.deadline}`);
  return userOp;
}

/** Whether signing can save the round trips of `assertUserDeadline`. A local chain is asked again, as tests move it back. */
export async function hasCheckedDeadline(context: BuildContext, userOp: UserOperation): Promise<boolean> {
  return checked.get(userOp) === `${userOp.control} ${userOp.deadline}` && (await isPublicChain(context));
}
