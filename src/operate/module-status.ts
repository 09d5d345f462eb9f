import { ZeroAddress } from "ethers";
import { tryRead } from "../adapters/ethers/try-read";
import { DAppControl__factory, TestToken__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { printable } from "../base/text";
import { type Flag, FLAGS, hasFlag } from "../protocol/flags";
import { type IllegalPair, validateCallConfig } from "../protocol/illegal-pairs";
import type { Release } from "../protocol/releases";
import type { AtlasAddresses, AtlasClient } from "../sdk";
import { blankUserOperation } from "../protocol/blank";
import { type GuardState, readGuards } from "../deploy";
import type { OperationContext } from "./context";
import { nameOf, type OperationTarget } from "./target";

/** A module, as the chain reports it. */
export interface ModuleStatus extends GuardState {
  kind: "module";
  id?: string;
  address: string;
  /** Whether its governance is among its signatories. */
  enabled: boolean;
  governance: string;
  pendingGovernance?: string;
  signatories: string[];
  callConfig: number;
  /** The flags that are on. */
  flags: Flag[];
  illegalPairs: Pick<IllegalPair, "flags" | "reason">[];
  solverGasLimit: bigint;
  dappGasLimit: bigint;
  /** In hundredths of a percent. */
  bundlerSurchargeRate: bigint;
  /** The zero address is the native token. Missing if the module names one only for a real operation. */
  bidToken?: string;
  bidTokenSymbol?: string;
  atlas: AtlasAddresses;
  release: Release;
}

/** The Atlas that a module names, or undefined if the target is no module. */
export async function atlasOfModule(
  context: OperationContext,
  target: OperationTarget,
): Promise<AtlasClient | undefined> {
  const module = DAppControl__factory.connect(target.address, context.chain.provider);
  const [atlas, callConfig] = await Promise.all([tryRead(module.ATLAS()), tryRead(module.CALL_CONFIG())]);
  return atlas === undefined || callConfig === undefined ? undefined : context.atlasOf(nameOf(target), atlas);
}

/** Reads all that a module and its Atlas say about it. */
export async function moduleStatus(client: AtlasClient, target: OperationTarget): Promise<ModuleStatus> {
  const { id, address } = target;
  const { verification } = client.contracts;
  const module = DAppControl__factory.connect(address, client.provider);
  const [config, governance, offered, signatories, token] = await Promise.all([
    tryRead(client.readModule(address)),
    tryRead(module.getDAppSignatory()),
    tryRead(module.pendingGovernance()),
    verification.dAppSignatories(address),
    tryRead(module.getBidFormat({ ...blankUserOperation(client.addresses.atlas), control: address })),
  ]);
  if (!config || !governance) throw notAModule(target);

  const { callConfig, solverGasLimit, dappGasLimit, bundlerSurchargeRate } = config;
  const flags = FLAGS.filter((flag) => hasFlag(callConfig, flag));
  const isToken = token !== undefined && token !== ZeroAddress;
  const symbol = isToken ? await tryRead(TestToken__factory.connect(token, client.provider).symbol()) : undefined;
  return {
    kind: "module",
    id,
    address,
    enabled: await verification.isDAppSignatory(address, governance),
    governance,
    pendingGovernance: offered === ZeroAddress ? undefined : offered,
    signatories: [...signatories],
    ...(await readGuards(client.provider, address)),
    callConfig,
    flags,
    illegalPairs: validateCallConfig(flags).map((pair) => ({ flags: pair.flags, reason: pair.reason })),
    solverGasLimit,
    dappGasLimit,
    bundlerSurchargeRate,
    bidToken: token,
    bidTokenSymbol: symbol ? printable(symbol, 16) : undefined,
    atlas: client.addresses,
    release: client.release,
  };
}

/** The error for a target that does not answer as a module does. */
export function notAModule(target: OperationTarget): AtlasError {
  return new AtlasError(
    "NOT_A_MODULE",
    `${nameOf(target)} is not an Atlas module on this chain.`,
    "Check the address and --network. atlas:status lists what this project has deployed.",
  );
}
