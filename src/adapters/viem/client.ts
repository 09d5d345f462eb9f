import { formatTransactionReceipt, type TransactionReceipt } from "viem";
import { check, withMethods } from "../../base/input";
import type { Account } from "../../chain/ports";
import type { Receipt } from "../../chain/receipts";
import { type AtlasLocation, findDeployment } from "../../core/connect/connect";
import type { CoreContext, Deployment } from "../../core/context";
import { deployRuntime } from "../../core/deploy/deploy";
import type { DeployOptions } from "../../core/deploy/plan";
import { type ClientMethods, createMethods } from "../../core/methods";
import type { MetacallOutcome } from "../../core/result/types";
import { sendFrom } from "../../core/send-from";
import type { AtlasAddresses } from "../../protocol/address-book";
import { assertSameChain, viemAccount, type ViemSigner, type ViemWallet } from "./account";
import { type AtlasContracts, atlasContracts } from "./contracts";
import { type ViemClient, viemRpc } from "./rpc";
import type { ForViem, WithHex, WithHolders } from "./types";

/** The viem clients through which Atlas is reached. Only methods that send need `walletClient`. */
export interface ViemClients {
  readonly publicClient: ViemClient;
  readonly walletClient?: ViemWallet;
}

/** What a metacall did, whether or not it reverted. */
export interface MetacallResult extends WithHex<MetacallOutcome> {
  receipt: TransactionReceipt;
}

type Methods = ClientMethods<ViemSigner, TransactionReceipt, MetacallResult>;
type ViemMethods = { readonly [Name in keyof Methods]: ForViem<Methods[Name]> };

/** One deployment of Atlas. It stays valid across snapshots. */
export interface AtlasClient<Addresses extends AtlasAddresses = AtlasAddresses>
  extends
    Omit<CoreContext, "addresses" | "domain" | "l2GasCalculator">,
    WithHex<Pick<Deployment, "domain" | "l2GasCalculator">>,
    ViemMethods {
  readonly addresses: WithHex<Addresses>;
  /** Atlas's contracts, as viem's `getContract` gives them. */
  readonly contracts: AtlasContracts;
  /** The same deployment, through another wallet client or a local account. */
  connect(signer: ViemSigner): AtlasClient<Addresses>;
}

const PUBLIC_CLIENT = withMethods<ViemClient>("a viem client", "request");

/**
 * Connects to a deployed Atlas, after checking that it is one, and of release 1.6.2 or later.
 * @param addresses Atlas's address, some of its deployment's, or `{ module }`. Default: the address book's.
 * @example const atlas = await connectAtlas({ publicClient, walletClient }, { module });
 */
export async function connectAtlas(clients: ViemClients, addresses?: WithHolders<AtlasLocation>): Promise<AtlasClient> {
  const publicClient = check(PUBLIC_CLIENT, clients?.publicClient, "publicClient");
  return createClient(
    publicClient,
    clients.walletClient,
    await findDeployment(viemRpc(publicClient), addresses as AtlasLocation),
  );
}

/**
 * Deploys this package's runtime, which is unaudited and meant for development. The wallet must send nothing else meanwhile.
 * @example const atlas = await deployAtlas({ publicClient, walletClient }, { release: "1.6.4" });
 */
export async function deployAtlas(
  clients: Required<ViemClients>,
  options?: WithHolders<DeployOptions>,
): Promise<AtlasClient<Required<AtlasAddresses>>> {
  const publicClient = check(PUBLIC_CLIENT, clients?.publicClient, "publicClient");
  const deploy = (deployer: Account): ReturnType<typeof deployRuntime> =>
    deployRuntime(viemRpc(publicClient), deployer, options as DeployOptions);
  return createClient(publicClient, clients.walletClient, await sendAs(clients.walletClient, publicClient, deploy));
}

/** Makes a client for a deployment that is already known to be sound. */
export function createClient<Addresses extends AtlasAddresses>(
  publicClient: ViemClient,
  own: ViemSigner | undefined,
  deployment: Deployment<Addresses>,
): AtlasClient<Addresses> {
  const context = { ...deployment, rpc: viemRpc(publicClient) };
  const methods = createMethods<ViemSigner, TransactionReceipt>(context, {
    caller: own && ("transport" in own ? own.account : own)?.address,
    toSigningAccount: (signer) => Promise.resolve(viemAccount(signer ?? own, publicClient)),
    send: (job, fallback) => sendAs(own ?? fallback, publicClient, job),
    toReceipt: (receipt) => viemReceipt(publicClient, receipt),
  });
  const contracts = atlasContracts(publicClient, own, deployment.addresses);
  const connect = (signer: ViemSigner): AtlasClient<Addresses> => createClient(publicClient, signer, deployment);
  return { ...context, ...methods, contracts, connect } as unknown as AtlasClient<Addresses>;
}

/** A receipt as `publicClient` would give it. */
export function viemReceipt(publicClient: ViemClient, { raw }: Receipt): TransactionReceipt {
  const format = publicClient.chain?.formatters?.transactionReceipt?.format ?? formatTransactionReceipt;
  return format(raw as never) as TransactionReceipt;
}

async function sendAs<Value>(
  signer: ViemSigner | undefined,
  publicClient: ViemClient,
  job: (account: Account) => Promise<Value>,
): Promise<Value> {
  const account = viemAccount(signer, publicClient);
  if (account.kind === "wallet") await assertSameChain(signer as ViemWallet, publicClient);
  return sendFrom(account, job);
}
