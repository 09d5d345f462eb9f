import type { FunctionFragment, Interface, Result } from "ethers";
import {
  IAtlas__factory,
  IAtlasVerification__factory,
  IDAppControl__factory,
  IExecutionEnvironment__factory,
  ISolverContract__factory,
} from "../../generated";
import { type CallFrame, selectorOf } from "./frame";

/** A public function of the protocol, as it appears in a trace. */
export class KnownCall {
  readonly selector: string;
  readonly #fragment: FunctionFragment;

  constructor(
    private readonly abi: Interface,
    name: string,
  ) {
    this.#fragment = abi.getFunction(name)!;
    this.selector = this.#fragment.selector;
  }

  /** Whether a frame calls this function. */
  is({ input }: Pick<CallFrame, "input">): boolean {
    return selectorOf(input) === this.selector;
  }

  /** What `read` makes of the arguments, or undefined if they are malformed. */
  args<Value>({ input }: Pick<CallFrame, "input">, read: (args: Result) => Value): Value | undefined {
    return decoded(() => read(this.abi.decodeFunctionData(this.#fragment, input)));
  }

  /** The first value that a successful call returned, or undefined. */
  answer<Value>(frame?: CallFrame): Value | undefined {
    if (!frame || frame.error) return undefined;
    return decoded(() => this.abi.decodeFunctionResult(this.#fragment, frame.output)[0] as Value);
  }
}

function decoded<Value>(decode: () => Value): Value | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}

const atlas = IAtlas__factory.createInterface();
const environment = IExecutionEnvironment__factory.createInterface();

/** All that a trace is read by. The deployed Atlas makes each of these calls, whatever frames it puts around them. */
export const CALLS = {
  metacall: new KnownCall(atlas, "metacall"),
  reconcile: new KnownCall(atlas, "reconcile"),
  contribute: new KnownCall(atlas, "contribute"),
  config: new KnownCall(IDAppControl__factory.createInterface(), "getDAppConfig"),
  verify: new KnownCall(IAtlasVerification__factory.createInterface(), "verifySolverOp"),
  preOps: new KnownCall(environment, "preOpsWrapper"),
  user: new KnownCall(environment, "userWrapper"),
  preSolver: new KnownCall(environment, "solverPreTryCatch"),
  solver: new KnownCall(ISolverContract__factory.createInterface(), "atlasSolverCall"),
  postSolver: new KnownCall(environment, "solverPostTryCatch"),
  allocate: new KnownCall(environment, "allocateValue"),
};
