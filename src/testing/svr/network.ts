// What all feeds of a rehearsal share: the module, the oracles that sign, and the two nodes that transmit.
import { existsSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../../base/errors";
import { readText } from "../../base/files";
import { tryParseJson } from "../../base/json";
import { type ContractCode, deployContract } from "../../core/contract";
import { abi as proxyAbi } from "../../generated/abi/TestFeedProxy";
import { abi as forwarderAbi } from "../../generated/abi/TestForwarder";
import { abi as controlAbi } from "../../generated/abi/TestSvrControl";
import { creationCode as proxyCode } from "../../generated/bytecode/TestFeedProxy";
import { creationCode as forwarderCode } from "../../generated/bytecode/TestForwarder";
import { creationCode as controlCode } from "../../generated/bytecode/TestSvrControl";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { type LocalAccount, newAccount, newFundedAccount } from "../accounts";
import { deployModule } from "../deploy";
import { type GasLimitOptions, readGasLimits } from "../gas-limits";
import { findPackageHome } from "../package-home";
import type { Runtime } from "../runtime";

const ORACLES = 4;
const SOLVER_GAS_LIMIT = 6_000_000;
const PROXY_PACKAGE = "@chainlink/abi";

/** An oracle node: the account that it sends from, and its forwarder. */
export interface OracleNode {
  sender: LocalAccount;
  forwarder: string;
}

/** The parts of a rehearsal that belong to no one feed. */
export interface SvrNetwork {
  control: string;
  beneficiary: string;
  /** Signs every user operation. */
  user: LocalAccount;
  oracles: LocalAccount[];
  nodes: OracleNode[];
  hasRealProxy: boolean;
  deployProxy(aggregator: string): Promise<string>;
}

/** Deploys and enables the module, and gives each node its forwarder. */
export async function deployNetwork(runtime: Runtime, options: GasLimitOptions): Promise<SvrNetwork> {
  const { rpc, accounts } = runtime;
  const limits = readGasLimits(options, SOLVER_GAS_LIMIT);
  const realProxy = readRealProxy();
  const deploy = async (code: ContractCode, args: unknown[]): Promise<string> =>
    (await deployContract(rpc, accounts.governance, code, args)).address;

  const user = newAccount(rpc);
  const beneficiary = newAccount(rpc).address;
  const code = { abi: controlAbi, creationCode: controlCode };
  const { address: control } = await deployModule(runtime, code, [user.address, beneficiary, ...limits]);
  async function deployNode(): Promise<OracleNode> {
    const sender = await newFundedAccount(rpc);
    const senders = [control, sender.address, accounts.bundler.address];
    return { sender, forwarder: await deploy({ abi: forwarderAbi, creationCode: forwarderCode }, [senders]) };
  }
  return {
    control,
    beneficiary,
    user,
    oracles: Array.from({ length: ORACLES }, () => newAccount(rpc)),
    nodes: [await deployNode(), await deployNode()],
    hasRealProxy: realProxy !== undefined,
    deployProxy: (aggregator) =>
      realProxy
        ? deploy(realProxy, [aggregator, ZERO_ADDRESS])
        : deploy({ abi: proxyAbi, creationCode: proxyCode }, [aggregator]),
  };
}

function readRealProxy(): ContractCode | undefined {
  const home = findPackageHome(PROXY_PACKAGE);
  if (!home) return undefined;
  const file = path.join(home, PROXY_PACKAGE, "v0.6", "EACAggregatorProxy.json");
  const artifact = existsSync(file) ? tryParseJson(readText(file)) : undefined;
  const { abi, bytecode } = Object(artifact) as { abi?: unknown; bytecode?: unknown };
  if (Array.isArray(abi) && typeof bytecode === "string") return { abi, creationCode: bytecode };
  throw new AtlasError(
    "PACKAGE_MISSING",
    `The installed ${PROXY_PACKAGE} has no bytecode for EACAggregatorProxy.`,
    `Run npm install --save-dev --save-exact ${PROXY_PACKAGE}@0.1.4, or remove it to use a stand-in.`,
  );
}
