import {
  type AddressLike,
  type ContractFactory,
  type Provider,
  type Signer,
  toQuantity,
  ZeroAddress,
  ZeroHash,
} from "ethers";
import { NonstandardToken__factory, type TestToken, TestToken__factory, type TestWETH } from "../generated";
import { providerOf } from "../adapters/ethers/context";
import { toAddress, toUint } from "../core/input";
import { transact } from "../adapters/ethers/transact";
import { type DevProvider, fund, newAccount } from "./accounts";
import { assertKnown } from "./bid";

const TOKEN_KINDS = ["no-return", "fee", "rounding", "blocklist"] as const;

/** A way in which a widely used token departs from ERC-20. */
export type TokenKind = (typeof TOKEN_KINDS)[number];

/** The token to deploy. */
export interface TokenOptions {
  /** Default: "Test Token". */
  name?: string;
  /** Default: "TEST". */
  symbol?: string;
  /** Default: 18. */
  decimals?: number;
  /** The address that it must have, for a contract that names its token in a constant. Replaces what is there. */
  at?: AddressLike;
  /** How it departs from ERC-20. A list combines kinds: USDT is `["no-return", "blocklist"]`. Default: in no way. */
  kind?: TokenKind | readonly TokenKind[];
}

const TOKEN_SLOTS = 5;

/** Deploys an ERC-20 that anyone can mint. */
export async function deployToken(signer: Signer, options: TokenOptions = {}): Promise<TestToken> {
  assertKnown(Object.keys(options), ["name", "symbol", "decimals", "at", "kind"], "an option of deployToken");
  const { name = "Test Token", symbol = "TEST", decimals = 18, at, kind } = options;
  const args: unknown[] = [name, symbol, toUint(decimals, "decimals", 8)];
  const factory: ContractFactory = new (kind === undefined ? TestToken__factory : NonstandardToken__factory)(signer);
  if (kind !== undefined) {
    const kinds = [kind].flat();
    assertKnown(kinds, TOKEN_KINDS, "a kind of token");
    args.push(TOKEN_KINDS.map((known) => kinds.includes(known)));
  }
  if (at === undefined) return (await factory.deploy(...args)).waitForDeployment() as Promise<TestToken>;

  // Creation code that is called in place fills the storage there, and returns the code that belongs to it.
  const [provider, to] = [providerOf(signer) as DevProvider, await toAddress(at, "at")];
  for (let slot = 0; slot < TOKEN_SLOTS; slot++) {
    await provider.send("hardhat_setStorageAt", [to, toQuantity(slot), ZeroHash]);
  }
  await provider.send("hardhat_setCode", [to, (await factory.getDeployTransaction(...args)).data]);
  await transact(signer, { to }, "Placing the token");
  await provider.send("hardhat_setCode", [to, await provider.send("eth_call", [{ to }, "latest"])]);
  return factory.attach(to) as TestToken;
}

/** An account's balance of a token, or of the native token for the zero address. */
export async function balanceOf(provider: Provider, account: AddressLike, token: AddressLike): Promise<bigint> {
  const [holder, asset] = [await toAddress(account, "account"), await toAddress(token, "token")];
  if (asset === ZeroAddress) return provider.getBalance(holder);
  return TestToken__factory.connect(asset, provider).balanceOf(holder);
}

/** Creates WETH or a test token for an account, at no cost to any account that a test watches. */
export async function provide(weth: TestWETH, token: string, to: string, amount: bigint): Promise<void> {
  const provider = providerOf(weth.runner!) as DevProvider;
  const source = newAccount(provider);
  const wraps = token === (await weth.getAddress());
  await fund(provider, source.address, wraps ? amount : 0n);
  const requests = wraps
    ? [weth.deposit.populateTransaction({ value: amount }), weth.transfer.populateTransaction(to, amount)]
    : [TestToken__factory.connect(token).mint.populateTransaction(to, amount)];
  for (const request of requests)
    await transact(source, await request, `Minting ${token}, which must be a test token,`);
}
