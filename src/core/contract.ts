// Deploying, reading and calling a contract by its JSON ABI, with no client library.
import * as AbiFunction from "ox/AbiFunction";
import * as AbiParameters from "ox/AbiParameters";
import { AtlasError } from "../base/errors";
import { call, type CallOptions } from "../chain/call";
import type { Account, Rpc } from "../chain/ports";
import type { Receipt } from "../chain/receipts";
import { checksummed } from "../protocol/encoding";
import { transact } from "./send";

/** A parameter of an entry in a JSON ABI. */
export interface AbiParameter {
  readonly name?: string;
  readonly type: string;
  readonly components?: readonly AbiParameter[];
}

/** A function, event, error or constructor in a JSON ABI. */
export interface AbiEntry {
  readonly type: string;
  readonly name?: string;
  readonly inputs?: readonly AbiParameter[];
  readonly outputs?: readonly AbiParameter[];
  readonly stateMutability?: string;
}

/** A JSON ABI. */
export type Abi = readonly AbiEntry[];

/** A contract on the chain. */
export interface ContractAt {
  readonly address: string;
  readonly abi: Abi;
}

/** A contract that can be deployed, as generated/abi and generated/bytecode have it. */
export interface ContractCode {
  readonly abi: Abi;
  readonly creationCode: string;
}

/** A call of a function. Of overloads, the first with as many parameters as `args` is meant. */
export interface FunctionCall extends ContractAt {
  readonly name: string;
  readonly args?: readonly unknown[];
  readonly value?: bigint;
}

/** The data of a call. */
export function encodeFunction(abi: Abi, name: string, args: readonly unknown[] = []): string {
  return AbiFunction.encodeData(functionOf(abi, name, args), args);
}

/** The data of the transaction that deploys a contract. */
export function encodeCreation({ abi, creationCode }: ContractCode, args: readonly unknown[] = []): string {
  const parameters = constructorParameters(abi);
  return parameters.length === 0 ? creationCode : creationCode + AbiParameters.encode(parameters, args).slice(2);
}

/** The parameters of a contract's constructor. */
export function constructorParameters(abi: Abi): readonly AbiParameter[] {
  return abi.find(({ type }) => type === "constructor")?.inputs ?? [];
}

/**
 * What a function returns: its one value, or a list of several. Undefined if it reverts or answers in another shape.
 * A number of up to 48 bits is a `number`, and an address has its checksum. A failure of the node throws.
 */
export async function tryReadContract<Value>(
  rpc: Rpc,
  { address, abi, name, args = [], value, from }: FunctionCall & { from?: string },
  options?: CallOptions,
): Promise<Value | undefined> {
  const entry = functionOf(abi, name, args);
  const answer = await call(rpc, { from, to: address, data: AbiFunction.encodeData(entry, args), value }, options);
  if (answer.reverted) return undefined;
  try {
    const values = AbiParameters.decode(entry.outputs, answer.data as `0x${string}`, { checksumAddress: true });
    return (values.length === 1 ? values[0] : values) as Value;
  } catch {
    return undefined;
  }
}

/** As `tryReadContract`, for a function that has to answer. */
export async function readContract<Value>(
  rpc: Rpc,
  request: FunctionCall & { from?: string },
  options?: CallOptions,
): Promise<Value> {
  const value = await tryReadContract<Value>(rpc, request, options);
  if (value !== undefined) return value;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `${request.address} did not answer ${request.name}().`,
    "Check that the address is of the right contract, on this network.",
  );
}

/** Sends a call that has to succeed. `action` starts the error's sentence, as in "Minting". */
export function writeContract(rpc: Rpc, account: Account, request: FunctionCall, action: string): Promise<Receipt> {
  const { address, abi, name, args, value } = request;
  return transact(rpc, account, { to: address, data: encodeFunction(abi, name, args), value }, action);
}

/** Deploys a contract, and waits for it. `hash` is the transaction's. */
export async function deployContract(
  rpc: Rpc,
  account: Account,
  code: ContractCode,
  args: readonly unknown[] = [],
): Promise<ContractAt & { hash: string }> {
  const { contractAddress, hash } = await transact(
    rpc,
    account,
    { data: encodeCreation(code, args) },
    "The deployment",
  );
  return { address: checksummed(contractAddress!), abi: code.abi, hash };
}

function functionOf(abi: Abi, name: string, args: readonly unknown[]): AbiFunction.AbiFunction {
  const isMeant = (entry: AbiEntry): boolean =>
    entry.type === "function" && entry.name === name && entry.inputs?.length === args.length;
  const found = abi.find(isMeant);
  if (found) return found as AbiFunction.AbiFunction;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `The ABI has no function ${name} with ${args.length} parameters.`,
    "Check the name and the arguments.",
  );
}
