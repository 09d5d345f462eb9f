import { address } from "../base/address";
import { AtlasError } from "../base/errors";
import { check, checkFields, type Rule, rule, uint, withMethods } from "../base/input";
import {
  type CallableBuilder,
  type IgnitionAccount,
  type IgnitionAddress,
  type IgnitionBuilder,
  type IgnitionFuture,
  interfaceArtifact,
} from "./builder";

/** What `enableModule` does besides enabling. */
export interface EnableModuleOptions {
  /** Auctioneers to add. Leave out the governance, which enabling adds. */
  signatories?: readonly IgnitionAddress[];
  /** The module's governance, which has to send these calls. Default: the deployment's default sender. */
  from?: string | IgnitionAccount;
  /** For a module from a preset: how many blocks ahead a deadline may be. About five minutes of the chain's is right. */
  maxDeadlineBlocks?: bigint | number | { type: string; name: string };
  /** Futures or Ignition modules that have to be complete first, such as the calls that configure the module. */
  after?: readonly { id: string }[];
}

const ADDRESS = { name: "", type: "address" };
const ATLAS = interfaceArtifact("IAtlas", [
  { type: "function", name: "VERIFICATION", inputs: [], outputs: [ADDRESS], stateMutability: "view" },
]);
const VERIFICATION = interfaceArtifact("IAtlasVerification", [
  { type: "function", name: "initializeGovernance", inputs: [ADDRESS], outputs: [], stateMutability: "nonpayable" },
  { type: "function", name: "addSignatory", inputs: [ADDRESS, ADDRESS], outputs: [], stateMutability: "nonpayable" },
  { type: "error", name: "OnlyGovernance", inputs: [] },
  { type: "error", name: "SignatoryActive", inputs: [] },
]);

const isIgnitionValue = (value: unknown): boolean => typeof (Object(value) as { type?: unknown }).type === "string";

const ignitionAddress: Rule<IgnitionAddress> = {
  expected: "an address",
  remedy: "Give an address other than zero, a future, m.getParameter(…) or m.getAccount(…).",
  read: (value) => (isIgnitionValue(value) ? (value as IgnitionAddress) : nonZero(address.read(value))),
};

const list = rule<unknown[]>("an array", "Write it as [first, second].", Array.isArray);

const OPTIONS = {
  signatories: list,
  from: ignitionAddress,
  after: list,
  maxDeadlineBlocks: {
    expected: "a number of blocks above zero",
    remedy: "Give the blocks that the chain makes in about five minutes, or m.getParameter(…).",
    read: (value: unknown) => (isIgnitionValue(value) ? value : uint(64).read(value) || undefined),
  },
};

/**
 * Adds to an Ignition module the calls that make Atlas accept a module: `initializeGovernance`, and `addSignatory` for
 * each auctioneer. Each call's id comes from its signatory, so a later run sends only those that are new in the list.
 * @param module The future of the module, from `m.contract` or `m.contractAt`.
 * @param atlas The Atlas that the module was constructed with.
 * @returns The futures of the calls, for another step's `after`.
 * @example
 * export default buildModule("Rebate", (m) => {
 *   const atlas = m.getParameter("atlas");
 *   const rebate = m.contract("Rebate", [atlas, m.getAccount(0)]);
 *   enableModule(m, rebate, atlas, { signatories: [m.getParameter("auctioneer")] });
 *   return { rebate };
 * });
 */
export function enableModule<Builder extends IgnitionBuilder>(
  m: Builder,
  module: IgnitionFuture,
  atlas: IgnitionAddress,
  options: EnableModuleOptions = {},
): ReturnType<Builder["call"]>[] {
  const builder = check(
    withMethods<CallableBuilder>("Ignition's module builder", "contractAt", "staticCall", "call"),
    m,
    "m",
  );
  const isContract = (value: unknown): boolean => isIgnitionValue(value) && "contractName" in (value as object);
  check(rule("a contract's future", "Pass what m.contract or m.contractAt returned.", isContract), module, "module");
  const { signatories = [], from, after = [], maxDeadlineBlocks } = checkFields(OPTIONS, options, "options");
  const accounts = distinctSignatories(signatories, from);
  const idOf = (step: string): string => `${module.id}_${step}`.replace(/\W/g, "_");

  const atlasAt = builder.contractAt("IAtlas", ATLAS, check(ignitionAddress, atlas, "atlas"), { id: idOf("Atlas") });
  const verifier = builder.staticCall(atlasAt, "VERIFICATION", [], 0, { id: idOf("VERIFICATION") });
  const verification = builder.contractAt("IAtlasVerification", VERIFICATION, verifier, {
    id: idOf("AtlasVerification"),
  });
  const call = (
    contract: IgnitionFuture,
    name: string,
    args: unknown[],
    first: unknown[],
    suffix = "",
  ): IgnitionFuture => builder.call(contract, name, args, { id: idOf(`${name}${suffix}`), from, after: first });

  const limits =
    maxDeadlineBlocks === undefined ? [] : [call(module, "setMaxDeadlineBlocks", [maxDeadlineBlocks], after)];
  // Ignition lets no finished step gain a dependency, so enabling does not wait for a deadline that is added later.
  const enabling = call(verification, "initializeGovernance", [module], after);
  const additions = [...accounts].map(([label, account]) =>
    call(verification, "addSignatory", [module, account], [enabling], `_${label}`),
  );
  return [...limits, enabling, ...additions] as ReturnType<Builder["call"]>[];
}

// Atlas reverts on a signatory that it has already, which would leave the deployment half done.
function distinctSignatories(given: unknown[], governance?: IgnitionAddress): Map<string, IgnitionAddress> {
  const accounts = given.map((value, index) => check(ignitionAddress, value, `options.signatories[${index}]`));
  const byLabel = new Map(accounts.map((account) => [labelOf(account), account]));
  if (governance !== undefined && byLabel.has(labelOf(governance))) {
    const remedy = "Leave it out: enabling makes the governance a signatory.";
    throw new AtlasError("INVALID_ARGUMENT", "options.signatories has the module's governance.", remedy);
  }
  return byLabel;
}

function labelOf(account: IgnitionAddress): string {
  if (typeof account === "string") return account;
  if ("accountIndex" in account) return `account${account.accountIndex}`;
  return "id" in account ? account.id : account.name;
}

function nonZero(account: string | undefined): string | undefined {
  return account !== undefined && BigInt(account) === 0n ? undefined : account;
}
