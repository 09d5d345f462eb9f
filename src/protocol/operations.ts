import type { Field } from "./encoding";

/** The address that stands for nobody, or for the native token. */
export const ZERO_ADDRESS: string = `0x${"00".repeat(20)}`;

/** 32 zero bytes. */
export const ZERO_HASH: string = `0x${"00".repeat(32)}`;

/** What a user signs: one call, and the module whose auction surrounds it. */
export interface UserOperation {
  from: string;
  /** Atlas. */
  to: string;
  value: bigint;
  gas: bigint;
  maxFeePerGas: bigint;
  nonce: bigint;
  /** The last valid block number, or 0 for none. */
  deadline: bigint;
  /** The target of `data`. */
  dapp: string;
  /** The module. */
  control: string;
  callConfig: number;
  dappGasLimit: bigint;
  solverGasLimit: bigint;
  bundlerSurchargeRate: bigint;
  /** The auctioneer that the user picked, or the zero address. */
  sessionKey: string;
  data: string;
  signature: string;
}

/** What a solver signs: a bid for the right to run after one user operation. */
export interface SolverOperation {
  /** The account whose bond pays for gas. */
  from: string;
  /** Atlas. */
  to: string;
  /** Lent by Atlas for the length of the turn. */
  value: bigint;
  gas: bigint;
  maxFeePerGas: bigint;
  deadline: bigint;
  /** The contract that Atlas calls. */
  solver: string;
  control: string;
  userOpHash: string;
  /** The zero address for the native token. */
  bidToken: string;
  bidAmount: bigint;
  data: string;
  signature: string;
}

/** What an auctioneer signs: the bids of one auction, in their order. */
export interface DAppOperation {
  from: string;
  /** Atlas. */
  to: string;
  nonce: bigint;
  deadline: bigint;
  control: string;
  /** The zero address lets anyone bundle. */
  bundler: string;
  userOpHash: string;
  callChainHash: string;
  signature: string;
}

/** An operation of any kind. */
export type Operation = UserOperation | SolverOperation | DAppOperation;

/** The operations of one metacall. */
export interface Bundle {
  userOp: UserOperation;
  solverOps: SolverOperation[];
  dAppOp: DAppOperation;
}

/** What Atlas reads from a module at the start of a metacall. */
export interface ModuleConfig {
  address: string;
  callConfig: number;
  /** The zero address for the native token. */
  bidToken: string;
  solverGasLimit: bigint;
  dappGasLimit: bigint;
  bundlerSurchargeRate: bigint;
}

/** The signed fields of each operation, which are all but `signature`, in struct order. */
export const SIGNED_FIELDS = {
  UserOperation: fields(
    "address from,address to,uint256 value,uint256 gas,uint256 maxFeePerGas,uint256 nonce,uint256 deadline," +
      "address dapp,address control,uint32 callConfig,uint32 dappGasLimit,uint32 solverGasLimit," +
      "uint24 bundlerSurchargeRate,address sessionKey,bytes data",
  ),
  SolverOperation: fields(
    "address from,address to,uint256 value,uint256 gas,uint256 maxFeePerGas,uint256 deadline,address solver," +
      "address control,bytes32 userOpHash,address bidToken,uint256 bidAmount,bytes data",
  ),
  DAppOperation: fields(
    "address from,address to,uint256 nonce,uint256 deadline,address control,address bundler,bytes32 userOpHash," +
      "bytes32 callChainHash",
  ),
};

/** The name of an operation's EIP-712 type. */
export type OperationType = keyof typeof SIGNED_FIELDS;

/** All the fields of each operation, in struct order. */
export const OPERATION_FIELDS: Readonly<Record<OperationType, readonly Field[]>> = {
  UserOperation: [...SIGNED_FIELDS.UserOperation, ...fields("bytes signature")],
  SolverOperation: [...SIGNED_FIELDS.SolverOperation, ...fields("bytes signature")],
  DAppOperation: [...SIGNED_FIELDS.DAppOperation, ...fields("bytes signature")],
};

/** Compares two addresses whatever their letter case. */
export function sameAddress(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

function fields(list: string): Field[] {
  return list.split(",").map((field) => {
    const [type, name] = field.split(" ");
    return { type, name };
  });
}
