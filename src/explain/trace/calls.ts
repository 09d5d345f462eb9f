import { decode, type Parameter } from "ox/AbiParameters";
import { abi as atlas } from "../../generated/abi/IAtlas";
import { abi as verification } from "../../generated/abi/IAtlasVerification";
import { abi as control } from "../../generated/abi/IDAppControl";
import { abi as environment } from "../../generated/abi/IExecutionEnvironment";
import { abi as solver } from "../../generated/abi/ISolverContract";
import { selectorOf } from "../../protocol/encoding";
import { signatureOf } from "../../protocol/revert";
import { type CallFrame, selectorIn } from "./frame";

interface FunctionAbi {
  name: string;
  inputs: readonly Parameter[];
  outputs: readonly Parameter[];
}

/** A public function of the protocol, as it appears in a trace. A struct comes out as an object, and a number of up to 48 bits as a `number`. */
export class KnownCall {
  readonly selector: string;
  readonly #abi: FunctionAbi;

  constructor(abi: readonly { type: string; name?: string }[], name: string) {
    this.#abi = abi.find((entry) => entry.name === name) as unknown as FunctionAbi;
    this.selector = selectorOf(signatureOf(this.#abi));
  }

  /** Whether a frame calls this function. */
  is({ input }: Pick<CallFrame, "input">): boolean {
    return selectorIn(input) === this.selector;
  }

  /** The arguments, or undefined if they are malformed or it is another call. */
  args<Values extends unknown[]>(frame: Pick<CallFrame, "input">): Values | undefined {
    return this.is(frame) ? (decoded(this.#abi.inputs, `0x${frame.input.slice(10)}`) as Values | undefined) : undefined;
  }

  /** The first value that a successful call returned, or undefined. */
  answer<Value>(frame?: CallFrame): Value | undefined {
    if (!frame || frame.error) return undefined;
    return decoded(this.#abi.outputs, frame.output)?.[0] as Value | undefined;
  }
}

function decoded(parameters: readonly Parameter[], data: string): readonly unknown[] | undefined {
  try {
    return decode(parameters, data as `0x${string}`, { checksumAddress: true });
  } catch {
    return undefined;
  }
}

/** All that a trace is read by. The deployed Atlas makes each of these calls, whatever frames it puts around them. */
export const CALLS = {
  metacall: new KnownCall(atlas, "metacall"),
  reconcile: new KnownCall(atlas, "reconcile"),
  contribute: new KnownCall(atlas, "contribute"),
  config: new KnownCall(control, "getDAppConfig"),
  verify: new KnownCall(verification, "verifySolverOp"),
  preOps: new KnownCall(environment, "preOpsWrapper"),
  user: new KnownCall(environment, "userWrapper"),
  preSolver: new KnownCall(environment, "solverPreTryCatch"),
  solver: new KnownCall(solver, "atlasSolverCall"),
  postSolver: new KnownCall(environment, "solverPostTryCatch"),
  allocate: new KnownCall(environment, "allocateValue"),
};
