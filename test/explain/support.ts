import { JsonRpcProvider } from "ethers";
import hre from "hardhat";
import { createRpc } from "../../src/chain/rpc";
import { explainTransaction, listContracts } from "../../src/explain";
import { CONTRACTS_METHOD } from "../../src/explain/names/project";
import { createHost } from "../../src/hardhat/v2/host";
import { type AtlasFixture, atlasFixture, type Explanation, type MetacallResult } from "../../src/testing";
import { Digger__factory, Pump__factory } from "../../typechain-types";
import { startAnvil } from "../support/anvil";

/** A fixture on anvil, whose provider lists the project's contracts as the plugin's does. */
export async function onAnvil() {
  const anvil = await startAnvil();
  const provider = new JsonRpcProvider(anvil.url, 31_337, { cacheTimeout: -1, batchMaxCount: 1, pollingInterval: 20 });
  const send = provider.send.bind(provider);
  provider.send = (method, params) =>
    method === CONTRACTS_METHOD ? listContracts(createHost(hre).artifacts) : send(method, params);
  const atlas = await atlasFixture({ provider, getSigners: () => provider.listAccounts() });
  const stop = () => {
    provider.destroy();
    return anvil.stop();
  };
  return { atlas, url: anvil.url, stop };
}

/** Explains a transaction by its hash alone, on a node whose tracer does what `trace` does. Default: it refuses. */
export function explainWithTrace(
  atlas: AtlasFixture,
  hash: string,
  trace: () => unknown = () => Promise.reject(new Error("no such method")),
) {
  const request = async ({ method, params }: { method: string; params?: unknown[] }) =>
    method === "debug_traceTransaction" ? trace() : atlas.client.rpc.request(method, params);
  return explainTransaction(createRpc({ request }, { inProcess: true }), hash, { atlas: atlas.client });
}

/** A solver whose strategy calls a pump, which calls a well. */
export async function deployDigger(atlas: AtlasFixture) {
  const pump = await (await new Pump__factory(atlas.accounts.governance).deploy()).waitForDeployment();
  const digger = await atlas.deploySolver(new Digger__factory(), pump);
  return { digger, calls: digger.contract.interface, well: await pump.WELL() };
}

/** The first step that failed. */
export function failedStep({ metacalls: [report] }: Explanation) {
  const step = report.steps.find(({ status }) => status === "failed");
  if (!step) throw new Error(`No step failed: ${outline(report).join(", ")}`);
  return step;
}

/** The first failed step of a metacall. */
export async function failureOf(result: MetacallResult | Promise<MetacallResult>) {
  return failedStep(await (await result).explain("data"));
}

/** Each step as "kind status". */
export function outline({ steps }: Explanation["metacalls"][number]) {
  return steps.map(({ kind, status }) => `${kind} ${status}`);
}
