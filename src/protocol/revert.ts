import { decode } from "ox/AbiParameters";
import { abi } from "../generated/abi/AtlasErrors";
import { selectorOf } from "./encoding";

/** A revert. `name` is missing when the data is empty, or none of Atlas's errors, `Error` or `Panic`. */
export interface DecodedRevert {
  name?: string;
  args: unknown[];
  data: string;
}

/** An error, as a JSON ABI has it. */
export interface ErrorAbi {
  name: string;
  inputs: readonly AbiInput[];
}

interface AbiInput {
  type: string;
  components?: readonly AbiInput[] | null;
}

const ERRORS: readonly ErrorAbi[] = [
  ...abi,
  { name: "Error", inputs: [{ type: "string" }] },
  { name: "Panic", inputs: [{ type: "uint256" }] },
];

/** Decodes revert data as far as Atlas's errors and `others` allow. Every number among the arguments comes out as a bigint. */
export function decodeRevert(data: string, others: readonly ErrorAbi[] = []): DecodedRevert {
  const selector = data.slice(0, 10).toLowerCase();
  const error = [...ERRORS, ...others].find((entry) => selectorOf(signatureOf(entry)) === selector);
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

/** The signature of an error, an event or a function, such as `transfer(address,uint256)`. */
export function signatureOf({ name, inputs }: ErrorAbi): string {
  return name + tupleOf(inputs);
}

function tupleOf(parameters: readonly AbiInput[]): string {
  const typeOf = ({ type, components }: AbiInput): string =>
    components ? type.replace("tuple", tupleOf(components)) : type;
  return `(${parameters.map(typeOf).join()})`;
}
