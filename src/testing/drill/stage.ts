import type { Signer } from "ethers";
import { AtlasError, isAtlasError } from "../../base/errors";
import type { AtlasClient, MetacallResult } from "../../sdk";
import { latestBlock } from "../../sdk/chain";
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
export interface Cast {
  atlas: string;
  module: string;
  environment: string;
  user: string;
  governance: string;
  bidToken: string;
  weth: string;
}

/** A chain that is ready for the scenarios. Each metacall on it is measured and then undone. */
export interface Stage {
  cast: Cast;
  /** The request, fitted to the stage. */
  request: MetacallRequest;
  /** Its metacall. */
  given: Run;
  /** One to fail, and one to win if the request has no solver. */
  faulty: MockSolver;
  honest?: MockSolver;
  stranger: Signer;
  play(request: MetacallRequest): Promise<Run>;
  /** Sends the request, and measures a second sending of the same signed bundle. */
  playTwice(): Promise<Run>;
}

/**
 * Adds the drill's accounts and instruments to the chain, for the caller to undo.
 * @param plain What the request did on the untouched chain.
 */
export async function setStage(
  runtime: Runtime,
  accounts: Accounts<SignerLike>,
  original: MetacallRequest,
  plain: MetacallResult,
): Promise<Stage> {
  const { client } = runtime;
  const provider = client.provider as DevProvider;
  const cast = await readCast(runtime, accounts, plain);
  const firstBlock = await latestBlock(provider);
  const reader = await installReader(provider);
  const stranger = newAccount(provider);
  await fund(provider, stranger.address, plain.value);
  const faulty = await mockSolver(runtime);
  const honest = plain.solvers.length === 0 ? await mockSolver(runtime) : undefined;
  const request = postponed(original, (await latestBlock(provider)) - firstBlock);

  const watched = distinct([
    ...[cast.atlas, cast.environment, plain.bundler, beneficiaryOf(plain), stranger.address],
    ...(honest ? [honest.address, honest.owner.address] : plain.winners.flatMap(({ solver, from }) => [solver, from])),
  ]);
  const books = { ...cast, provider, reader, tokens: [cast.bidToken] };
  const measure = (send: () => Promise<MetacallResult>): Promise<Run> =>
    undoing(provider, async () => {
      const result = await send();
      const hooks = readHooks(result.receipt.logs, cast.environment, watched);
      return { result, hooks, ledger: await readLedger(books, result) };
    });
  const play = (changed: MetacallRequest): Promise<Run> => measure(() => metacall(client, accounts, changed));
  const playTwice = (): Promise<Run> =>
    measure(async () => resend(client, request.bundler ?? accounts.bundler, await metacall(client, accounts, request)));

  const code: unknown = await provider.send("eth_getCode", [cast.module, "latest"]);
  let trouble = "";
  // Raised limits do not suit a user operation that is already signed, or a bundle at the transaction gas cap.
  for (const raisesLimits of [true, false]) {
    await installMeter(provider, cast.module, watched, raisesLimits);
    const given = await play(request).catch(overGasCap);
    if (given && endsAlike(given.result, plain))
      return { cast, request, given, faulty, honest, stranger, play, playTwice };
    trouble = given ? summarize(given.result) : "It passes the transaction gas cap.";
    await provider.send("hardhat_setCode", [cast.module, code]);
  }
  throw new AtlasError(
    "NOTHING_TO_DRILL",
    `This metacall works, but not a few blocks later with its hooks measured. ${trouble}`,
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

async function readCast(
  { client, weth }: Runtime,
  accounts: Accounts<SignerLike>,
  plain: MetacallResult,
): Promise<Cast> {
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

// Setting the stage mines blocks, and a gas limit fits one list of solvers only.
function postponed(request: MetacallRequest, blocks: bigint): MetacallRequest {
  const later = <Fields extends { deadline?: bigint; signature?: string }>(fields?: Fields): Fields | undefined =>
    fields?.deadline && !fields.signature ? { ...fields, deadline: BigInt(fields.deadline) + blocks } : fields;
  return { ...request, gasLimit: undefined, userOp: later(request.userOp), dAppOp: later(request.dAppOp) };
}

function resend(client: AtlasClient, bundler: SignerLike, first: MetacallResult): Promise<MetacallResult> {
  const { bundle, value, gasLimit, gasRefundBeneficiary } = first;
  return client.connect(bundler as Signer).sendMetacall(bundle, { value, gasLimit, gasRefundBeneficiary });
}
