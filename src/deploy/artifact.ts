import type { JsonFragment } from "ethers";
import { distance } from "fastest-levenshtein";
import { AtlasError } from "../base/errors";
import { simplify } from "../protocol/names";
import { quoteTyped } from "./quote-typed";

const MAX_EDITS = 2;

/** A compiled contract. */
export interface Artifact {
  contractName: string;
  sourceName: string;
  abi: readonly JsonFragment[];
  bytecode: string;
}

/** A project's compiled contracts, by full name: `contracts/Rebate.sol:Rebate`. */
export interface Artifacts {
  names(): Promise<string[]>;
  read(fullName: string): Promise<Artifact>;
}

/** Finds the one contract that a bare or a full name stands for. */
export async function findArtifact(artifacts: Artifacts, name: string): Promise<Artifact> {
  const all = await artifacts.names();
  const isNamed = (fullName: string, wanted: string): boolean => `:${fullName}`.endsWith(`:${wanted}`);
  const matches = all.filter((fullName) => isNamed(fullName, name));
  if (matches.length === 1) return artifacts.read(matches[0]);

  if (matches.length > 1) {
    const remedy = `Give one of the full names: ${matches.join(", ")}.`;
    throw new AtlasError("AMBIGUOUS_CONTRACT", `${matches.length} contracts are named ${name}.`, remedy);
  }
  const near = all.find((fullName) => isNamed(fullName.toLowerCase(), name.toLowerCase())) ?? mistyped(name, all);
  throw new AtlasError(
    "UNKNOWN_CONTRACT",
    `The project has no contract ${quoteTyped(name)}.`,
    near ? `Did you mean ${near}?` : "Give the name that follows `contract` in the source, not the file's.",
  );
}

// Only a close name is offered, since the project's artifacts include every library that it imports.
function mistyped(typed: string, fullNames: string[]): string | undefined {
  const names = fullNames.map((fullName) => fullName.slice(fullName.lastIndexOf(":") + 1));
  const edits = names.map((name) => distance(simplify(name), simplify(typed)));
  const min = Math.min(...edits);
  return min <= Math.min(MAX_EDITS, typed.length / 3) ? names[edits.indexOf(min)] : undefined;
}
