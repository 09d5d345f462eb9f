import { decode } from "ox/AbiParameters";
import { abi } from "../generated/abi/AtlasErrors";
import { selectorOf } from "./encoding";

/** A revert. `name` is missing when the data is empty, or none of Atlas's errors, `Error` or `Panic`. */
export interface DecodedRevert {
  name?: string;
  args: unknown[];
  data: string;
}

const ERRORS: readonly { name: string; inputs: readonly { type: string }[] }[] = [
  ...abi,
  { name: "Error", inputs: [{ type: "string" }] },
  { name: "Panic", inputs: [{ type: "uint256" }] },
];

/** Decodes revert data as far as Atlas's errors allow. Every number comes out as a bigint. */
export function decodeRevert(data: string): DecodedRevert {
  const selector = data.slice(0, 10).toLowerCase();
  const error = ERRORS.find(
    ({ name, inputs }) => selectorOf(`${name}(${inputs.map(({ type }) => type).join()})`) === selector,
  );
  try {
    if (error) {
      const args = decode(error.inputs, `0x${data.slice(10)}`, { checksumAddress: true });
      return { name: error.name, args: args.map((arg) => (typeof arg === "number" ? BigInt(arg) : arg)), data };
    }
  } catch {
    // Any contract can revert with a known selector and broken arguments.
  }
  return { args: [], data };
}
