import { AtlasErrors__factory } from "../generated";

/** A revert. `name` is missing when the data is empty, or none of Atlas's errors, `Error` or `Panic`. */
export interface DecodedRevert {
  name?: string;
  args: unknown[];
  data: string;
}

const ERRORS = AtlasErrors__factory.createInterface();

/** Decodes revert data as far as Atlas's errors allow. */
export function decodeRevert(data: string): DecodedRevert {
  try {
    const error = ERRORS.parseError(data);
    if (error) return { name: error.name, args: [...error.args], data };
  } catch {
    // Any contract can revert with a known selector and broken arguments.
  }
  return { args: [], data };
}
