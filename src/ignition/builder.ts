// As much of Ignition's types as `enableModule` needs. They are written out so that the package does not depend on
// Ignition, and fits both 0.15 and 3.

/** A step of an Ignition module, such as a contract, a call or a value that is read. */
export interface IgnitionFuture {
  id: string;
  type: string;
}

/** An address as Ignition takes it: text, a future, `m.getParameter(…)` or `m.getAccount(…)`. */
export type IgnitionAddress = string | IgnitionFuture | { type: string; name: string } | IgnitionAccount;

/** What `m.getAccount(…)` returns. */
export interface IgnitionAccount {
  type: string;
  accountIndex: number;
}

/** The `m` of `buildModule`. */
export type IgnitionBuilder = Record<"contractAt" | "staticCall" | "call", (...args: never[]) => IgnitionFuture>;

/** The same, with the parameters that are passed to it. */
export interface CallableBuilder {
  contractAt(name: string, artifact: object, address: IgnitionAddress, options: object): IgnitionFuture;
  staticCall(contract: IgnitionFuture, name: string, args: unknown[], output: number, options: object): IgnitionFuture;
  call(contract: IgnitionFuture, name: string, args: unknown[], options: object): IgnitionFuture;
}

/** An artifact with no code, for a contract that is only called. Ignition 3 wants the fields that 0.15 ignores. */
export function interfaceArtifact(contractName: string, abi: readonly object[]): object {
  return {
    _format: "hh3-artifact-1",
    contractName,
    sourceName: `hardhat-atlas/contracts/interfaces/${contractName}.sol`,
    abi,
    bytecode: "0x",
    deployedBytecode: "0x",
    linkReferences: {},
    deployedLinkReferences: {},
  };
}
