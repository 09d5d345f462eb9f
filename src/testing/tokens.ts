import { toQuantity } from "../base/bigint";
import { check, string } from "../base/input";
import { setCode } from "../chain/dev-node";
import type { Account, Rpc } from "../chain/ports";
import { getBalance } from "../chain/reads";
import { type ContractAt, deployContract, encodeCreation, readContract, writeContract } from "../core/contract";
import { type AddressLike, toAddress, toUint } from "../core/input";
import { transact } from "../core/send";
import { abi as nonstandardAbi } from "../generated/abi/NonstandardToken";
import { abi as tokenAbi } from "../generated/abi/TestToken";
import { abi as wethAbi } from "../generated/abi/TestWETH";
import { creationCode as nonstandardCode } from "../generated/bytecode/NonstandardToken";
import { creationCode as tokenCode } from "../generated/bytecode/TestToken";
import { sameAddress, ZERO_ADDRESS, ZERO_HASH } from "../protocol/operations";
import { newFundedAccount } from "./accounts";
import { assertKnown } from "./bid";
import type { LibraryTypes, PlainTypes } from "./library";

/** The part of a runtime that tokens and markets need. */
export interface TokenDeps {
  readonly rpc: Rpc;
  readonly weth: string;
  readonly accounts: { readonly governance: Account };
}

const TOKEN_KINDS = ["no-return", "fee", "rounding", "blocklist"] as const;

/** A way in which a widely used token departs from ERC-20. */
export type TokenKind = (typeof TOKEN_KINDS)[number] | "permit";

/** The token to deploy. */
export interface TokenOptions<Types extends LibraryTypes = PlainTypes> {
  /** Default: "Test Token". */
  name?: string;
  /** Default: "TEST". */
  symbol?: string;
  /** Default: 18. */
  decimals?: number;
  /** The address that it must have, for a contract that names its token in a constant. Replaces what is there. */
  at?: Types["addressLike"];
  /** How it departs from ERC-20. A list combines kinds: USDT is `["no-return", "blocklist"]`. Default: in no way. */
  kind?: TokenKind | readonly TokenKind[];
}

const TOKEN_SLOTS = 5;

/** Deploys an ERC-20 that anyone can mint. */
export async function deployToken({ rpc, accounts }: TokenDeps, options: TokenOptions = {}): Promise<ContractAt> {
  assertKnown(Object.keys(options), ["name", "symbol", "decimals", "at", "kind"], "an option of deployToken");
  const { name = "Test Token", symbol = "TEST", decimals = 18, at, kind } = options;
  const args: unknown[] = [
    check(string, name, "name"),
    check(string, symbol, "symbol"),
    toUint(decimals, "decimals", 8),
  ];
  if (kind !== undefined) {
    const kinds = [kind].flat();
    // A token of any kind has a permit, so that one needs no flag.
    assertKnown(kinds, [...TOKEN_KINDS, "permit"], "a kind of token");
    args.push(TOKEN_KINDS.map((known) => kinds.includes(known)));
  }
  const code =
    kind === undefined
      ? { abi: tokenAbi, creationCode: tokenCode }
      : { abi: nonstandardAbi, creationCode: nonstandardCode };
  if (at === undefined) return deployContract(rpc, accounts.governance, code, args);

  // Creation code that is called in place fills the storage there, and returns the code that belongs to it.
  const to = await toAddress(at, "at");
  for (let slot = 0; slot < TOKEN_SLOTS; slot++) {
    await rpc.request("hardhat_setStorageAt", [to, toQuantity(slot), ZERO_HASH]);
  }
  await setCode(rpc, to, encodeCreation(code, args));
  await transact(rpc, accounts.governance, { to }, "Placing the token");
  await setCode(rpc, to, await rpc.request("eth_call", [{ to }, "latest"]));
  return { address: to, abi: code.abi };
}

/** An account's balance of a token, or of the native token for the zero address. Default: in the latest block. */
export async function balanceOf(rpc: Rpc, account: AddressLike, token: AddressLike, block?: number): Promise<bigint> {
  const [holder, address] = [await toAddress(account, "account"), await toAddress(token, "token")];
  if (address === ZERO_ADDRESS) return getBalance(rpc, holder, block);
  return readContract(rpc, { address, abi: tokenAbi, name: "balanceOf", args: [holder] }, { block });
}

/** Creates WETH or a test token for an account, at no cost to any account that a test watches. */
export async function provide(
  { rpc, weth }: Pick<TokenDeps, "rpc" | "weth">,
  token: string,
  to: string,
  amount: bigint,
): Promise<void> {
  const wraps = sameAddress(token, weth);
  const source = await newFundedAccount(rpc, wraps ? amount : 0n);
  const calls = wraps
    ? [
        { abi: wethAbi, name: "deposit", value: amount },
        { abi: wethAbi, name: "transfer", args: [to, amount] },
      ]
    : [{ abi: tokenAbi, name: "mint", args: [to, amount] }];
  for (const call of calls) {
    await writeContract(rpc, source, { ...call, address: token }, `Minting ${token}, which must be a test token,`);
  }
}
