import type { RuntimeDefaults } from "../node";
import { RELEASES, ROLLUPS } from "../protocol/releases";

type Invalid = (problem: string, remedy: string) => Error;

/** Checks `atlas.release`, `atlas.like` and `atlas.l1Fee`. An unset or empty environment variable counts as left out. */
export function resolveRuntime(given: Record<keyof RuntimeDefaults, unknown>, invalid: Invalid): RuntimeDefaults {
  return runtimeDefaults({
    release: oneOf(given.release, "release", RELEASES, invalid),
    like: oneOf(given.like, "like", ROLLUPS, invalid),
    l1Fee: toWei(given.l1Fee, invalid),
  });
}

/** The runtime's settings among those of a config, without the keys that are not set. */
export function runtimeDefaults({ release, like, l1Fee }: RuntimeDefaults): RuntimeDefaults {
  return { ...(release && { release }), ...(like && { like }), ...(l1Fee !== undefined && { l1Fee }) };
}

function oneOf<T extends string>(value: unknown, key: string, choices: readonly T[], invalid: Invalid): T | undefined {
  if (value === undefined || value === "") return undefined;
  const found = choices.find((choice) => typeof value === "string" && choice === value.trim().toLowerCase());
  if (found) return found;
  const list = choices.map((choice) => `"${choice}"`).join(", ");
  throw invalid(`atlas.${key} must be one of ${list}`, `Write it as ${key}: "${choices.at(-1)}", or leave it out.`);
}

function toWei(value: unknown, invalid: Invalid): bigint | undefined {
  if (value === undefined || value === "") return undefined;
  const isExact = typeof value === "bigint" || typeof value === "string" || Number.isSafeInteger(value);
  if (isExact && /^\d+$/.test(String(value as bigint))) return BigInt(value as bigint);
  throw invalid("atlas.l1Fee must be a whole number of wei, zero or more", "Write it as l1Fee: 1_000_000_000n.");
}
