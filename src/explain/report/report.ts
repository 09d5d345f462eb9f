import { getCode } from "../../chain/reads";
import { checksummed } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { hasFlag } from "../../protocol/flags";
import { getEnvironment } from "../../core/actions/module";
import { exact, short } from "../figures";
import { isAddressValue } from "../names/argument-units";
import type { Namer } from "../names/namer";
import { optional } from "../optional";
import { STEP_NAMES } from "../render/phrases";
import { undoneBy } from "../trace/frame";
import type { BidReport, DecodedArgument, MetacallReport, Money, MetacallStep } from "../types";
import { type MetacallEnding, endingOf } from "./ending";
import { moduleEvents } from "./events";
import { moneyOf } from "./money";
import type { MetacallContext } from "./metacall-context";
import { stepsOf, undo } from "./steps";

/**
 * The report of one metacall.
 * @param bundlerFee The transaction's fee, if the bundler paid it for this metacall alone.
 */
export async function reportOf(metacall: MetacallContext, bundlerFee: bigint): Promise<MetacallReport> {
  const { context, sent, phases, namer, notes } = metacall;
  const { userOp } = sent.bundle;
  const ending = await endingOf(metacall);
  const steps = await stepsOf(metacall, ending);
  const winners = steps.flatMap(({ kind, status, bidder }) => (kind === "solver" && status === "ok" ? [bidder!] : []));
  const environment = await environmentOf(metacall);
  const { money, bundlerResult } = await moneyOf(metacall, ending, bundlerFee, environment);
  const names = await namesOf(metacall, steps, money, environment);
  const events = await moduleEvents(metacall, environment);
  const tokens = [
    ...steps.map(({ bidder }) => bidder?.bidToken),
    ...[...money.transfers, ...(money.left ?? [])].map(({ token }) => token),
  ];
  for (const token of new Set(tokens)) if (token) await namer.unit(token);
  nameAddresses([...events, ...steps.flatMap(({ revert }) => [revert, revert?.caught])], names, namer);

  const revertedBy = phases && !ending.reverted ? undoneBy(phases.metacall) : undefined;
  if (revertedBy) {
    const { text, path } = await namer.revert(revertedBy);
    notes.push(`The calling contract failed afterwards: ${text} in ${path.at(-1)}.`);
  }
  await addNotes(metacall, steps);
  const summary = summarize(metacall, ending, winners, names);
  return {
    status: winners.length > 0 ? "won" : ending.status,
    reverted: ending.reverted || revertedBy !== undefined,
    phase: ending.phase,
    rejection: ending.rejection,
    summary: revertedBy ? `Undone by its caller. ${summary}` : summary,
    atlas: context.addresses.atlas,
    release: context.release,
    module: userOp.control === ZERO_ADDRESS ? undefined : userOp.control,
    user: userOp.from,
    bundler: sent.bundler,
    environment,
    steps: revertedBy ? undo(steps) : steps,
    money,
    bundlerResult,
    events,
    names,
    tokens: { ...namer.units },
    notes,
  };
}

function summarize(
  metacall: MetacallContext,
  ending: MetacallEnding,
  winners: BidReport[],
  names: MetacallReport["names"],
): string {
  const { status, failure, rejection, reverted } = ending;
  const consequence = reverted ? "The metacall reverted." : "The metacall returned false, and its nonce is spent.";
  if (status === "rejected") return `Rejected${rejection ? ` as ${rejection}` : ""}. ${consequence}`;
  if (status === "failed")
    return `Failed in ${failure?.kind === "userCall" ? "the user's call" : STEP_NAMES[failure!.kind]}. ${consequence}`;
  if (winners.length === 0) return `No solver won. ${failure ? consequence : "The user's call went through."}`;

  const total = winners.reduce((sum, { bid }) => sum + bid, 0n);
  const amount = exact(total, metacall.namer.units[winners[0].bidToken]);
  if (winners.length > 1) return `Won by ${winners.length} solvers, who paid ${amount} in all.`;
  const verb = hasFlag(metacall.sent.bundle.userOp.callConfig, "invertBidValue") ? "took" : "paid";
  return `Won by solver ${winners[0].index + 1}, ${names[winners[0].solver]}, which ${verb} ${amount}.`;
}

async function environmentOf({ context, sent, phases }: MetacallContext): Promise<string | undefined> {
  const called = (phases?.preOps ?? phases?.user)?.to;
  const { from, control } = sent.bundle.userOp;
  return called ? checksummed(called) : optional(getEnvironment(context, from, control));
}

async function namesOf(
  { context, sent, namer }: MetacallContext,
  steps: MetacallStep[],
  money: Money,
  environment?: string,
): Promise<Record<string, string>> {
  const { userOp } = sent.bundle;
  const contracts = [userOp.control, ...steps.flatMap(({ bidder }) => bidder?.solver ?? [])];
  const parties = [money.refundedTo, ...money.transfers.flatMap(({ from, to }) => [from, to])];
  const names: Record<string, string> = {};
  for (const address of new Set([...contracts, ...parties])) names[address] = await namer.label(address);
  for (const { bidder } of steps) {
    if (!bidder || contracts.includes(bidder.from)) continue;
    names[bidder.from] = `${namer.labels.get(bidder.from.toLowerCase()) ?? "signer"} ${short(bidder.from)}`;
  }
  const withRole = (address: string, role: string): Record<string, string> => {
    const label = namer.labels.get(address.toLowerCase());
    return { [address]: label ? `${label} (${role})` : role };
  };
  return {
    ...names,
    [ZERO_ADDRESS]: "the zero address",
    ...withRole(sent.bundler, "bundler"),
    ...withRole(userOp.from, "user"),
    ...(environment && { [environment]: "environment" }),
    [context.addresses.atlas]: "Atlas",
  };
}

/** Adds a name to each argument that is an address with one. */
function nameAddresses(
  decoded: ({ args: DecodedArgument[] } | undefined)[],
  names: MetacallReport["names"],
  { labels, units }: Namer,
): void {
  for (const arg of decoded.flatMap((item) => item?.args ?? []).filter(isAddressValue)) {
    const symbol = units[arg.value]?.decimals === undefined ? undefined : units[arg.value].symbol;
    const name = labels.get(arg.value.toLowerCase()) ?? (names[arg.value] ?? symbol)?.replace(/ ?\(?0x\S+$/, "");
    if (name && arg.value !== ZERO_ADDRESS) arg.display = `${arg.value} (${name})`;
  }
}

async function addNotes(
  { context, sent, direct, phases, blank, logs, notes }: MetacallContext,
  steps: MetacallStep[],
): Promise<void> {
  const { dapp, data } = sent.bundle.userOp;
  const called = data !== "0x" && steps.some(({ kind }) => kind === "userCall");
  if (called && (await optional(getCode(context.rpc, dapp))) === "0x") {
    notes.push(`There is no contract at userOp.dapp, ${dapp}, so the user's call did nothing.`);
  }
  if (direct) return;
  if (blank) notes.push("Its operations are not in the transaction's calldata, so this is what its events show.");
  if (!phases && logs.length === 0)
    notes.push("It is in the calldata, but only a trace could show that it reached Atlas.");
  if (logs.length > 0)
    notes.push("A contract sent it, so token transfers may include what that contract did just before.");
}
