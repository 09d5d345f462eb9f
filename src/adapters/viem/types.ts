// The core's types as viem's users need them. The core's hex is `string`, and viem takes only `0x${string}`.
import type {
  Abi,
  Account,
  Address,
  Chain,
  GetContractReturnType,
  Hex,
  PublicClient,
  TransactionReceipt,
  Transport,
  WalletClient,
} from "viem";
import type { ViemSigner } from "./account";

/** A contract, a solver, an account or a wallet client. */
export type AddressHolder = { readonly address: string } | { readonly account: { readonly address: string } };

/** A wallet client that has its account and its chain, as Hardhat's have. */
export type AccountClient = WalletClient<Transport, Chain, Account>;

/** A viem contract that can read and write. */
export type Contract<ContractAbi extends Abi = Abi> = GetContractReturnType<
  ContractAbi,
  { public: PublicClient<Transport, Chain>; wallet: AccountClient },
  Address
>;

/** The fields that hold words. Every other string of the core is hex. */
type TextField = "name" | "version" | "reason";

/** What the core gives, with its addresses, hashes and bytes as `0x${string}`. */
export type WithHex<Value> = Value extends string
  ? string extends Value
    ? Hex
    : Value
  : Value extends TransactionReceipt
    ? Value
    : Value extends object
      ? { [Field in keyof Value]: Field extends TextField ? Value[Field] : WithHex<Value[Field]> }
      : Value;

/** What the core takes, with viem's objects allowed wherever it takes an address. */
export type WithHolders<Value> = Value extends { getAddress(): Promise<string> }
  ? Value | AddressHolder
  : Value extends ViemSigner | Promise<unknown> | Uint8Array
    ? Value
    : Value extends object
      ? { [Field in keyof Value]: WithHolders<Value[Field]> }
      : Value;

/** A function of the core, with both changes. */
export type ForViem<Action> = Action extends (...args: infer Args) => infer Result
  ? (
      ...args: { [Index in keyof Args]: WithHolders<Args[Index]> }
    ) => Result extends Promise<infer Value> ? Promise<WithHex<Value>> : WithHex<Result>
  : never;
