import { AbiCoder, type BigNumberish, concat, Interface, keccak256, type ParamType, TypedDataEncoder } from "ethers";
import { ABIS, FLAGS } from "./abis";
import { BEHAVIOURS, type MetacallSpec, type ModuleSpec, type SolverSpec } from "./case";
import { GAS_PRICE } from "./chain";
import { KEYS } from "./roles";
import { bidTokenRole, ordinal, type Testbed } from "./setup";

type Operation = Record<string, unknown>;

export interface Bundle {
  userOp: Operation & { from: string; value: BigNumberish };
  solverOps: Operation[];
  dAppOp: Operation;
}

const coder = AbiCoder.defaultAbiCoder();
const PROBE_CALLS = new Interface(["function act(bool fail)", "function solve(bool fail)"]);
const [USER_OP, SOLVER_OPS, DAPP_OP] = ABIS.atlas.getFunction("metacall")!.inputs;
const TRUSTED_FIELDS = [
  "from",
  "to",
  "dapp",
  "control",
  "callConfig",
  "dappGasLimit",
  "solverGasLimit",
  "bundlerSurchargeRate",
  "sessionKey",
];

function encoderOf(
  struct: string,
  tuple: ParamType,
  hashes = (field: string) => field !== "signature",
): TypedDataEncoder {
  const fields = tuple.components!.filter(({ name }) => hashes(name)).map(({ name, type }) => ({ name, type }));
  return TypedDataEncoder.from({ [struct]: fields });
}

const ENCODERS = {
  user: encoderOf("UserOperation", USER_OP),
  trustedUser: encoderOf("UserOperation", USER_OP, (field) => TRUSTED_FIELDS.includes(field)),
  solver: encoderOf("SolverOperation", SOLVER_OPS.arrayChildren!),
  dapp: encoderOf("DAppOperation", DAPP_OP),
};

function digest({ domain }: Testbed, kind: keyof typeof ENCODERS, op: Operation): string {
  return keccak256(concat(["0x1901", TypedDataEncoder.hashDomain(domain), ENCODERS[kind].hash(op)]));
}

function signed<T extends Operation>(testbed: Testbed, kind: keyof typeof ENCODERS, op: T, signer: string): T {
  const resolved = testbed.chain.roles.resolve(op);
  const signature = signer === "nobody" ? "0x" : KEYS[signer].sign(digest(testbed, kind, resolved)).serialized;
  return { ...resolved, signature };
}

function userOperation(testbed: Testbed, module: ModuleSpec, spec: MetacallSpec["user"] = {}): Bundle["userOp"] {
  const { signer = "user", fails = false, ...fields } = spec;
  const { flags = [] } = module;
  const defaults = {
    from: "@user",
    to: "@atlas",
    value: 0,
    gas: 300_000,
    maxFeePerGas: String(2n * GAS_PRICE),
    nonce: 1,
    deadline: 0,
    dapp: flags.includes("delegateUser") ? "@control" : "@dapp",
    control: "@control",
    callConfig: flags.reduce((bits, flag) => bits | (1 << ordinal(FLAGS, flag)), 0),
    dappGasLimit: module.dappGasLimit || 2_000_000,
    solverGasLimit: module.solverGasLimit || 1_000_000,
    bundlerSurchargeRate: module.bundlerSurchargeRate || 1000,
    sessionKey: flags.includes("trustedOpHash") ? "@auctioneer" : "@zero",
    data: PROBE_CALLS.encodeFunctionData("act", [fails]),
  };
  return signed(testbed, "user", { ...defaults, ...fields }, signer);
}

function solverOperations(testbed: Testbed, module: ModuleSpec, specs: SolverSpec[], userOpHash: string): Operation[] {
  return specs.flatMap((spec, position) => {
    const { id = position, signer = `solver${id}`, bid, pay, does = "honest", copies = 1, ...fields } = spec;
    const payment = pay ?? (module.flags?.includes("invertBidValue") ? 0 : bid);
    const isRaw = (module.solverKinds?.[id] ?? "raw") === "raw";
    const defaults = {
      from: `@solver${id}`,
      to: "@atlas",
      value: 0,
      gas: 600_000,
      maxFeePerGas: String(2n * GAS_PRICE),
      deadline: 0,
      solver: `@contract${id}`,
      control: "@control",
      userOpHash,
      bidToken: `@${bidTokenRole(module)}`,
      bidAmount: bid,
      data: isRaw
        ? coder.encode(["uint8", "uint256"], [ordinal(BEHAVIOURS, does), payment])
        : PROBE_CALLS.encodeFunctionData("solve", [does === "revert"]),
    };
    return Array<Operation>(copies).fill(signed(testbed, "solver", { ...defaults, ...fields }, signer));
  });
}

/** Builds and signs the operations of a metacall step. Throws if Atlas hashes the user's operation in another way. */
export async function buildBundle(testbed: Testbed, module: ModuleSpec, spec: MetacallSpec): Promise<Bundle> {
  const userOp = userOperation(testbed, module, spec.user);
  const userOpHash = digest(testbed, module.flags?.includes("trustedOpHash") ? "trustedUser" : "user", userOp);
  const [onChain] = await testbed.chain.read("verification", "getUserOperationHash", userOp);
  if (onChain !== userOpHash) throw new Error(`getUserOperationHash gives ${onChain}, and EIP-712 ${userOpHash}.`);

  const solverOps = solverOperations(testbed, module, spec.solvers ?? [], userOpHash);
  const { signer = "auctioneer", ...fields } = spec.dapp ?? {};
  const defaults = {
    from: "@auctioneer",
    to: "@atlas",
    nonce: 1,
    deadline: 0,
    control: "@control",
    bundler: "@bundler",
    userOpHash,
    callChainHash: keccak256(concat([coder.encode([USER_OP], [userOp]), coder.encode([SOLVER_OPS], [solverOps])])),
  };
  return { userOp, solverOps, dAppOp: signed(testbed, "dapp", { ...defaults, ...fields }, signer) };
}
