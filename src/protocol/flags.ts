import { AtlasError } from "../base/errors";
import { check, uint } from "../base/input";

/** A module's flags, in the order of their bits. */
export const FLAGS = [
  "userNoncesSequential",
  "dappNoncesSequential",
  "requirePreOps",
  "trackPreOpsReturnData",
  "trackUserReturnData",
  "delegateUser",
  "requirePreSolver",
  "requirePostSolver",
  "zeroSolvers",
  "reuseUserOp",
  "userAuctioneer",
  "solverAuctioneer",
  "unknownAuctioneer",
  "verifyCallChainHash",
  "forwardReturnData",
  "requireFulfillment",
  "trustedOpHash",
  "invertBidValue",
  "exPostBids",
  "multipleSuccessfulSolvers",
  "checkMetacallGasLimit",
] as const;

/** The name of one flag. */
export type Flag = (typeof FLAGS)[number];

/** Every flag by name, as in the Solidity struct. */
export type CallConfig = Record<Flag, boolean>;

/** Flags in any form: packed, a list of those that are on, or an object in which the missing ones are off. */
export type CallConfigLike = number | bigint | readonly Flag[] | Partial<CallConfig>;

const PACKED = {
  ...uint(32),
  expected: "a packed call config",
  remedy: "Pass the uint32 that the module's CALL_CONFIG() returns.",
};

/** Packs flags into the `uint32` that Atlas uses. Illegal pairs are packed too; see `validateCallConfig`. */
export function encodeCallConfig(config: CallConfigLike): number {
  if (typeof config !== "object" || config === null) return checkPacked(config);
  // A promise, a Set or a Map has no entries, and so would pass for a config with every flag off.
  if (Symbol.toStringTag in config) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `A ${String(config[Symbol.toStringTag])} is not a call config.`,
      "Pass a number, an array of flags or an object of booleans. Await a promise first.",
    );
  }
  const entries = Array.isArray(config) ? config.map((flag: Flag) => [flag, true] as const) : Object.entries(config);
  return entries.reduce((packed, [flag, on]) => {
    if (on !== undefined && typeof on !== "boolean") {
      throw new AtlasError("INVALID_ARGUMENT", `The flag ${flag} is a ${typeof on}.`, "Set it to true or false.");
    }
    const bit = bitOf(flag);
    return on ? packed | bit : packed;
  }, 0);
}

/** Unpacks flags. Bits past the last flag are ignored, as Atlas ignores them. */
export function decodeCallConfig(packed: number | bigint): CallConfig {
  const bits = checkPacked(packed);
  return Object.fromEntries(FLAGS.map((flag) => [flag, hasFlag(bits, flag)])) as CallConfig;
}

/** Whether one flag is on in a packed config. */
export function hasFlag(packed: number, flag: Flag): boolean {
  return (packed & bitOf(flag)) !== 0;
}

function bitOf(flag: string): number {
  const index = (FLAGS as readonly string[]).indexOf(flag);
  if (index >= 0) return 1 << index;
  const summary = ["requirePostOps", "allowAllocateValueFailure"].includes(flag)
    ? `${flag} is a flag of Atlas before 1.5, and 1.6 does not have it.`
    : `${JSON.stringify(flag)} is not a flag.`;
  throw new AtlasError("INVALID_ARGUMENT", summary, `The flags are ${FLAGS.join(", ")}.`);
}

function checkPacked(packed: number | bigint): number {
  return Number(check(PACKED, packed, "callConfig"));
}
