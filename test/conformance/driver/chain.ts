import { type BigNumberish, type Eip1193Provider, type Result, toQuantity } from "ethers";
import { config } from "hardhat";
import { createProvider } from "hardhat/internal/core/providers/construction";
import { ABIS, ERRORS, probe } from "./abis";
import { Roles } from "./roles";

export const GAS_PRICE = 10n ** 9n;

/** A transaction between roles. Without `to`, it creates a contract. */
export interface Transaction {
  from?: string;
  to?: string;
  data: string;
  value?: BigNumberish;
  gas?: BigNumberish;
}

export interface Log {
  address: string;
  topics: string[];
  data: string;
}

export interface Receipt {
  contractAddress: string;
  gasUsed: string;
  logs: Log[];
}

export type Attempt = { data: string; reverts?: undefined } | { reverts: string };

/** The transaction that calls a function of the contract in the role `to`. */
export function calling(to: string, method: string, args: readonly unknown[] = []): Transaction {
  return { to, data: ABIS[to].encodeFunctionData(method, args) };
}

/** The transaction that deploys a probe. */
export function creating(name: string, args: readonly unknown[] = []): Transaction {
  const { abi, bytecode } = probe(name);
  return { data: bytecode + abi.encodeDeploy(args).slice(2) };
}

/** An in-process network under the rules of the recording, apart from the one that other tests share. */
export class Chain {
  readonly roles = new Roles();

  private constructor(readonly provider: Eip1193Provider) {}

  static async start(): Promise<Chain> {
    const hardhat = {
      ...config.networks.hardhat,
      hardfork: "prague",
      blockGasLimit: 1e9,
      initialBaseFeePerGas: 0,
      allowUnlimitedContractSize: false,
      // Without these, revert data would pass for a result and a failed set-up for a success.
      throwOnCallFailures: true,
      throwOnTransactionFailures: true,
      accounts: [],
    };
    // Given no artifacts, Hardhat spends no time on Solidity stack traces.
    return new Chain(await createProvider({ ...config, networks: { ...config.networks, hardhat } }, "hardhat"));
  }

  rpc<T = string>(method: string, ...params: unknown[]): Promise<T> {
    return this.provider.request({ method, params });
  }

  /** Runs a transaction as if in the next block, and keeps nothing. */
  async attempt(tx: Transaction): Promise<Attempt> {
    try {
      return { data: await this.rpc("eth_call", this.toRequest(tx), "pending") };
    } catch (error) {
      const { data } = error as { data?: string | { data?: string } };
      const revertData = typeof data === "object" ? data?.data : data;
      if (typeof revertData !== "string") throw error;
      return { reverts: this.describeRevert(revertData) };
    }
  }

  /** Reads stored state, for which the latest block serves and is cheaper than the next. Throws on a revert. */
  async read(to: string, method: string, ...args: unknown[]): Promise<Result> {
    const data = await this.rpc("eth_call", this.toRequest(calling(to, method, args)), "latest");
    return ABIS[to].decodeFunctionResult(method, data);
  }

  async send(tx: Transaction): Promise<Receipt> {
    const hash = await this.rpc("eth_sendTransaction", this.toRequest(tx));
    return this.rpc<Receipt>("eth_getTransactionReceipt", hash);
  }

  async deploy(role: string, tx: Transaction): Promise<void> {
    this.roles.assign(role, (await this.send(tx)).contractAddress);
  }

  async balance(role: string): Promise<bigint> {
    return BigInt(await this.rpc("eth_getBalance", this.roles.address(role), "latest"));
  }

  async setBalance(role: string, wei: BigNumberish): Promise<void> {
    await this.rpc("hardhat_setBalance", this.roles.address(role), toQuantity(BigInt(wei)));
  }

  async mine(blocks: number): Promise<void> {
    await this.rpc("hardhat_mine", toQuantity(blocks));
  }

  private toRequest({ from = "deployer", to, data, value = 0, gas = 16_000_000 }: Transaction): object {
    return {
      from: this.roles.address(from),
      to: to && this.roles.address(to),
      data,
      value: toQuantity(BigInt(value)),
      gas: toQuantity(gas),
      gasPrice: toQuantity(GAS_PRICE),
    };
  }

  private describeRevert(data: string): string {
    if (data === "0x") return "no data";
    const error = ERRORS.parseError(data);
    return error ? this.roles.describe(error.name, error.args) : data.slice(0, 10);
  }
}
