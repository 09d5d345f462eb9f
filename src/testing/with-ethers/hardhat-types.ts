// Structural, because Hardhat 3 has its own copy of ethers, whose classes are not assignable to those of ours.

/** An ethers signer, from any copy of ethers. */
export interface SignerLike {
  getAddress(): Promise<string>;
  signTypedData(domain: never, types: never, value: never): Promise<string>;
  sendTransaction(transaction: never): Promise<unknown>;
}

/** The `ethers` object of Hardhat 2, or of a Hardhat 3 network connection. */
export interface HardhatEthers<Account extends SignerLike = SignerLike> {
  provider: { send(method: string, params: unknown[]): Promise<unknown> };
  getSigners(): Promise<Account[]>;
}

/** A TypeChain or ethers contract factory. */
export interface FactoryLike {
  connect(runner: never): unknown;
  deploy(...args: never[]): Promise<{ getAddress(): Promise<string>; waitForDeployment(): Promise<unknown> }>;
}

/** The contract that a factory deploys. */
export type Deployed<Factory extends FactoryLike> = Awaited<ReturnType<Factory["deploy"]>>;

/** Types do not show a parameter's name, so any last address may be left out. Only a governance or owner is filled in. */
type OwnerOptional<Args extends unknown[]> =
  Required<Args> extends [...infer Leading, infer Last, infer Overrides]
    ? Promise<string> extends Last
      ? Args | [...Leading, overrides?: Overrides]
      : Args
    : Args;

/** What a module's constructor takes after Atlas. */
export type ModuleArgs<Factory extends FactoryLike> = Factory["deploy"] extends (
  atlas: string,
  ...args: infer Args
) => unknown
  ? OwnerOptional<Args>
  : never;

/** What a solver's constructor takes after WETH and Atlas. */
export type SolverArgs<Factory extends FactoryLike> = Factory["deploy"] extends (
  weth: string,
  atlas: string,
  ...args: infer Args
) => unknown
  ? OwnerOptional<Args>
  : never;
