import type { Signer } from "ethers";
import { AtlasError, isAtlasError } from "../../base/errors";
import type { AtlasClient, MetacallResult } from "../../sdk";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { getBlockNumber } from "../../chain/reads";
import { type DevProvider, fund, newAccount } from "../accounts";
import type { SignerLike } from "../hardhat-types";
import { type Accounts, metacall, type MetacallRequest } from "../metacall";
import type { Runtime } from "../runtime";
import { type MockSolver, mockSolver } from "../solvers";
import { summarize } from "../summary";
import { distinct } from "./amounts";
import { beneficiaryOf, installReader, type Ledger, readLedger } from "./ledger";
import { type HookRun, installMeter, readHooks } from "./meter";
import { undoing } from "./snapshot";

/** One metacall, and what it did to balances. */
export interface Run {
  result: MetacallResult;
  ledger: Ledger;
  hooks: HookRun[];
}

/** The addresses that are the same in every scenario. */
export interface Addresses {
  atlas: string;
  module: string;
  environment: string;
  user: string;
  governance: string;
  bidToken: string;
  weth: string;
}

/** A chain that is ready for the scenarios. Each metacall on it is measured and then undone. */
export interface DrillContext {
  runtime: Runtime;
  accounts: Accounts<SignerLike>;
  addresses: Addresses;
  /** The request, with its deadlines moved past the blocks that the preparation mined. */
  request: MetacallRequest;
  /** Its metacall. */
  given: Run;
  /** One to fail, and one to win if the request has no solver. */
  faulty: MockSolver;
  honest?: MockSolver;
  stranger: Signer;
  /** Runs a metacall, after `prepare` has changed the chain for it alone. */
  run(request: MetacallRequest, prepare?: () => Promise<unknown>): Promise<Run>;
  /** Sends the request, and measures a second sending of the same signed bundle. */
  runTwice(): Promise<Run>;
}

/**
 * Adds the drill's accounts and instruments to the chain, for the caller to undo.
 * @param plain What the request did on the untouched chain.
 */
export async function prepareDrill(
  runtime: Runtime,
  accounts: Accounts<SignerLike>,
  original: MetacallRequest,
  plain: MetacallResult,
): Promise<DrillContext> {
  // The stranger's metacall is the drill's own, so the test's author needs no warning that 1.6.4 would reject it.
  const client = { ...runtime.client, releaseIsDefault: false };
  const provider = client.provider as DevProvider;
  const addresses = await readAddresses(runtime, accounts, plain);
  const firstBlock = await getBlockNumber(ethersRpc(provider));
  const reader = await installReader(provider);
  const stranger = newAccount(provider);
  await fund(provider, stranger.address, plain.value);
  const faulty = await mockSolver(runtime);
  const honest = plain.solvers.length === 0 ? await mockSolver(runtime) : undefined;
  const request = postponed(original, (await getBlockNumber(ethersRpc(provider))) - firstBlock);

  const watched = distinct([
    ...[addresses.atlas, addresses.environment, plain.bundler, beneficiaryOf(plain), stranger.address],
    ...(honest ? [honest.address, honest.owner.address] : plain.winners.flatMap(({ solver, from }) => [solver, from])),
  ]);
  const source = { ...addresses, provider, reader, tokens: [addresses.bidToken] };
  const measure = (send: () => Promise<MetacallResult>): Promise<Run> =>
    undoing(provider, async () => {
      const result = await send();
      const hooks = readHooks(result.receipt.logs, addresses.environment, watched);
      return { result, hooks, ledger: await readLedger(source, result) };
    });
  const run: DrillContext["run"] = (changed, prepare) =>
    measure(async () => metacall(client, accounts, await afterPreparing(provider, changed, prepare)));
  const runTwice = (): Promise<Run> =>
    measure(async () => resend(client, request.bundler ?? accounts.bundler, await metacall(client, accounts, request)));

  const code: unknown = await provider.send("eth_getCode", [addresses.module, "latest"]);
  let ending = "";
  // Raised limits do not suit a user operation that is already signed, or a bundle at the transaction gas cap.
  for (const raisesLimits of [true, false]) {
    await installMeter(provider, addresses.module, watched, raisesLimits);
    const given = await run(request).catch(overGasCap);
    if (given && endsAlike(given.result, plain))
      return { runtime, accounts, addresses, request, given, faulty, honest, stranger, run, runTwice };
    ending = given ? summarize(given.result) : "It passes the transaction gas cap.";
    await provider.send("hardhat_setCode", [addresses.module, code]);
  }
  throw new AtlasError(
    "NOTHING_TO_DRILL",
    `This metacall works, but not a few blocks later with its hooks measured. ${ending}`,
    "Give its deadlines ten more blocks, and each bid that sets its own gas 50,000 more.",
  );
}

/** Swallows the refusal of a bundle that is too large to send. */
export function overGasCap(error: unknown): undefined {
  if (isAtlasError(error) && error.code === "GAS_CAP_EXCEEDED") return undefined;
  throw error;
}

/** Whether two metacalls ended the same way, with the same winners. */
export function endsAlike(a: MetacallResult, b: MetacallResult): boolean {
  const ending = ({ status, reverted, winners }: MetacallResult): string =>
    [status, reverted, ...winners.map(({ solver }) => solver)].join();
  return ending(a) === ending(b);
}

/** The addresses of a metacall. */
export async function readAddresses(
  { client, weth }: Runtime,
  accounts: Accounts<SignerLike>,
  plain: MetacallResult,
): Promise<Addresses> {
  const { userOp } = plain.bundle;
  return {
    atlas: client.addresses.atlas,
    module: userOp.control,
    environment: await client.getEnvironment(userOp.from, userOp.control),
    user: userOp.from,
    governance: await accounts.governance.getAddress(),
    bidToken: (await client.readModule(userOp.control, userOp)).bidToken,
    weth: await weth.getAddress(),
  };
}

/** Runs `prepare`, and gives the request with its deadlines moved past the blocks that this mined. */
export async function afterPreparing(
  provider: DevProvider,
  request: MetacallRequest,
  prepare?: () => Promise<unknown>,
): Promise<MetacallRequest> {
  if (!prepare) return request;
  const firstBlock = await getBlockNumber(ethersRpc(provider));
  await prepare();
  return postponed(request, (await getBlockNumber(ethersRpc(provider))) - firstBlock);
}

// The gas limit goes too, because it fits one list of solvers only.
function postponed(request: MetacallRequest, blocks: number): MetacallRequest {
  const later = <Fields extends { deadline?: bigint; signature?: string }>(fields?: Fields): Fields | undefined =>
    fields?.deadline && !fields.signature ? { ...fields, deadline: BigInt(fields.deadline) + BigInt(blocks) } : fields;
  return { ...request, gasLimit: undefined, userOp: later(request.userOp), dAppOp: later(request.dAppOp) };
}

function resend(client: AtlasClient, bundler: SignerLike, first: MetacallResult): Promise<MetacallResult> {
  const { bundle, value, gasLimit, gasRefundBeneficiary } = first;
  return client.connect(bundler as Signer).sendMetacall(bundle, { value, gasLimit, gasRefundBeneficiary });
}
