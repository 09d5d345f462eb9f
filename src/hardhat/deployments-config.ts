import type { AtlasConfig } from "../../tasks/host";
import { echo } from "../base/errors";

const PARTS = ["atlas", "verification", "simulator", "sorter", "weth"];
const EXAMPLE = 'Write it as deployments: { 8453: { atlas: "0x…" } }.';

/** Checks the shape of `atlas.deployments`. Checksums are left to the tasks, which have ethers. */
export function resolveDeployments(
  given: unknown,
  invalid: (problem: string, remedy: string) => Error,
): AtlasConfig["deployments"] {
  const entriesOf = (value: unknown, name: string): [string, unknown][] => {
    if (typeof value !== "object" || value === null || Array.isArray(value))
      throw invalid(`${name} must be an object`, EXAMPLE);
    // An address that comes from an unset environment variable counts as left out.
    return Object.entries(value).filter(([, item]) => item !== undefined);
  };

  const chains = entriesOf(given, "atlas.deployments").map(([chainId, entry]) => {
    if (!/^[1-9]\d{0,14}$/.test(chainId)) throw invalid("the keys of atlas.deployments must be chain ids", EXAMPLE);
    const name = `atlas.deployments[${chainId}]`;
    const parts = entriesOf(typeof entry === "string" ? { atlas: entry } : entry, name);
    for (const [part, address] of parts) {
      if (!PARTS.includes(part))
        throw invalid(`${name}.${echo(part)} is not a setting`, `The settings are: ${PARTS.join(", ")}.`);
      if (typeof address !== "string" || !/^0x[\da-fA-F]{40}$/.test(address)) {
        throw invalid(`${name}.${part} is not an address`, "Give 0x and 40 hex digits, in quotes.");
      }
      if (part !== "weth" && !parts.some(([other]) => other === "atlas")) throw invalid(`${name} lacks atlas`, EXAMPLE);
    }
    return [chainId, Object.fromEntries(parts)];
  });
  return Object.fromEntries(chains) as AtlasConfig["deployments"];
}
