import { AtlasError, isAtlasError } from "../../base/errors";
import { setCode } from "../../chain/dev-node";
import type { Rpc } from "../../chain/ports";
import { getBlockNumber, getCode } from "../../chain/reads";
import { getEnvironment, readModule } from "../../core/actions/module";
import { sendMetacall } from "../../core/actions/send-metacall";
import type { MetacallOutcome } from "../../core/result/types";
import { fund, newAccount, type TestAccount } from "../accounts";
import { accountOf } from "../library";
import { metacall, type MetacallRequest, type MinedMetacall } from "../metacall";
import type { Runtime } from "../runtime";
import { type BondedSolver, mockSolver } from "../solvers";
import { summarize } from "../summary";
import { distinct } from "./amounts";
import { beneficiaryOf, installReader, type Ledger, readLedger } from "./ledger";
import { type HookRun, installMeter, readHooks } from "./meter";
import { undoing } from "./snapshot";

/** One metacall, and what it did to balances. */
export interface Run {
  result: MinedMetacall;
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
  addresses: Addresses;
  /** The request, with its deadlines moved past the blocks that the preparation mined. */
  request: MetacallRequest;
  /** Its metacall. */
  given: Run;
  /** One to fail, and one to win if the request has no solver. */
  faulty: BondedSolver;
  honest?: BondedSolver;
  stranger: TestAccount;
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
  original: MetacallRequest,
  plain: MinedMetacall,
): Promise<DrillContext> {
  // The stranger's metacall is the drill's own, so the test's author needs no warning that 1.6.4 would reject it.
  const quiet = { ...runtime, context: { ...runtime.context, releaseIsDefault: false } };
  const { rpc } = runtime;
  const addresses = await readAddresses(runtime, plain);
  const firstBlock = await getBlockNumber(rpc);
  const reader = await installReader(rpc);
  const stranger = newAccount(rpc);
  await fund(rpc, stranger.address, plain.value);
  const faulty = await mockSolver(runtime);
  const honest = plain.solvers.length === 0 ? await mockSolver(runtime) : undefined;
  const request = postponed(original, (await getBlockNumber(rpc)) - firstBlock);

  const watched = distinct([
    ...[addresses.atlas, addresses.environment, plain.bundler, beneficiaryOf(plain), stranger.address],
    ...(honest ? [honest.address, honest.owner.address] : plain.winners.flatMap(({ solver, from }) => [solver, from])),
  ]);
  const source = { ...addresses, rpc, reader, tokens: [addresses.bidToken] };
  const measure = (send: () => Promise<MinedMetacall>): Promise<Run> =>
    undoing(rpc, async () => {
      const result = await send();
      const hooks = readHooks(result.receipt.logs, addresses.environment, watched);
      return { result, hooks, ledger: await readLedger(source, result) };
    });
  const run: DrillContext["run"] = (changed, prepare) =>
    measure(async () => metacall(quiet, await afterPreparing(rpc, changed, prepare)));
  const runTwice = (): Promise<Run> => measure(async () => resend(quiet, request, await metacall(quiet, request)));

  const code = await getCode(rpc, addresses.module);
  let ending = "";
  // Raised limits do not suit a user operation that is already signed, or a bundle at the transaction gas cap.
  for (const raisesLimits of [true, false]) {
    await installMeter(rpc, addresses.module, watched, raisesLimits);
    const given = await run(request).catch(overGasCap);
    if (given && endsAlike(given.result, plain))
      return { runtime, addresses, request, given, faulty, honest, stranger, run, runTwice };
    ending = given ? summarize(given.result) : "It passes the transaction gas cap.";
    await setCode(rpc, addresses.module, code);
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
export function endsAlike(a: MetacallOutcome, b: MetacallOutcome): boolean {
  const ending = ({ status, reverted, winners }: MetacallOutcome): string =>
    [status, reverted, ...winners.map(({ solver }) => solver)].join();
  return ending(a) === ending(b);
}

/** The addresses of a metacall. */
export async function readAddresses({ context, accounts, weth }: Runtime, plain: MinedMetacall): Promise<Addresses> {
  const { userOp } = plain.bundle;
  return {
    atlas: context.addresses.atlas,
    module: userOp.control,
    environment: await getEnvironment(context, userOp.from, userOp.control),
    user: userOp.from,
    governance: accounts.governance.address,
    bidToken: (await readModule(context, userOp.control, userOp)).bidToken,
    weth,
  };
}

/** Runs `prepare`, and gives the request with its deadlines moved past the blocks that this mined. */
export async function afterPreparing(
  rpc: Rpc,
  request: MetacallRequest,
  prepare?: () => Promise<unknown>,
): Promise<MetacallRequest> {
  if (!prepare) return request;
  const firstBlock = await getBlockNumber(rpc);
  await prepare();
  return postponed(request, (await getBlockNumber(rpc)) - firstBlock);
}

// The gas limit goes too, because it fits one list of solvers only.
function postponed(request: MetacallRequest, blocks: number): MetacallRequest {
  const later = <Fields extends { deadline?: bigint; signature?: string }>(fields?: Fields): Fields | undefined =>
    fields?.deadline && !fields.signature ? { ...fields, deadline: BigInt(fields.deadline) + BigInt(blocks) } : fields;
  return { ...request, gasLimit: undefined, userOp: later(request.userOp), dAppOp: later(request.dAppOp) };
}

async function resend(runtime: Runtime, request: MetacallRequest, first: MetacallOutcome): Promise<MinedMetacall> {
  const { bundle, value, gasLimit, gasRefundBeneficiary } = first;
  const bundler = await accountOf(runtime, request.bundler ?? runtime.accounts.bundler);
  return sendMetacall(runtime.context, bundler, bundle, { value, gasLimit, gasRefundBeneficiary });
}
