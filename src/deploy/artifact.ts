import type { JsonFragment } from "ethers";
import { AtlasError } from "../protocol/errors";
import { quoteTyped } from "./untrusted";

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
  const near = all.find((fullName) => isNamed(fullName.toLowerCase(), name.toLowerCase()));
  throw new AtlasError(
    "UNKNOWN_CONTRACT",
    `The project has no contract ${quoteTyped(name)}.`,
    near ? `Did you mean ${near}?` : "Give the name that follows `contract` in the source, not the file's.",
  );
}
