import { checksummed } from "../protocol/encoding";
import { sameAddress, ZERO_ADDRESS } from "../protocol/operations";
import type { CoreContext } from "../core/context";
import { readEvents, SUMMARY_TOPIC } from "../protocol/events";
import type { SentMetacall } from "../core/result/types";
import { bundleFromEvents, decodeMetacall, embeddedMetacalls, intrinsicGas } from "./bundles";
import { CALLS } from "./trace/calls";
import { type CallFrame, undoneBy, walk } from "./trace/frame";
import { type Phases, readPhases } from "./trace/phases";
import type { ReceiptLog, Transaction } from "./transaction";

/** One metacall of a transaction. */
export interface LocatedMetacall {
  context: CoreContext;
  sent: SentMetacall;
  /** Whether the transaction called Atlas itself. */
  direct: boolean;
  /** True if only events tell of it, so that most of `sent` is blank. */
  blank?: boolean;
  gasAtEntry?: bigint;
  phases?: Phases;
  /** The logs since the metacall before it, up to its own result. Empty if it has no result event. */
  logs: readonly ReceiptLog[];
}

/** The Atlas at an address, or undefined if there is something else. */
export type AtlasAt = (address: string) => Promise<CoreContext | undefined>;

/** Finds a transaction's metacalls: in its trace, or else in its calldata and events. */
export async function locate(transaction: Transaction, atlasAt: AtlasAt): Promise<LocatedMetacall[]> {
  const { request, receipt, trace } = transaction;
  const gasAtEntry = request.gasLimit - intrinsicGas(request.data);
  if (trace) return inTrace(transaction, trace, gasAtEntry, atlasAt);

  const call = decodeMetacall(request.data);
  const context = call && request.to ? await atlasAt(request.to) : undefined;
  if (!call || !context) return behindContract(transaction, atlasAt);
  const sent = { ...call, bundler: request.from, value: request.value, gasLimit: request.gasLimit };
  return [{ context, sent, direct: true, gasAtEntry, logs: logsByMetacall(receipt.logs, context)[0] ?? [] }];
}

async function inTrace(
  { request, receipt }: Transaction,
  trace: CallFrame,
  rootGas: bigint,
  atlasAt: AtlasAt,
): Promise<LocatedMetacall[]> {
  const found: LocatedMetacall[] = [];
  const within = (frame?: CallFrame): boolean =>
    frame !== undefined && (found.at(-1)?.phases?.metacall === frame || within(frame.parent));
  for (const frame of walk(trace).filter((call) => call.type === "CALL" && CALLS.metacall.is(call))) {
    const call = within(frame) ? undefined : decodeMetacall(frame.input);
    const context = call && (await atlasAt(frame.to));
    if (!call || !context || sameAddress(frame.from, context.addresses.simulator)) continue;
    const direct = frame === trace;
    const gasLimit = direct ? request.gasLimit : frame.gas + intrinsicGas(frame.input);
    const sent = { ...call, bundler: checksummed(frame.from), value: frame.value, gasLimit };
    const phases = readPhases(frame, call.bundle);
    found.push({ context, sent, direct, gasAtEntry: direct ? rootGas : frame.gas, phases, logs: [] });
  }

  // Each metacall that passed validation, and that nothing took back, ends with one result event.
  for (const context of new Set(found.map((entry) => entry.context))) {
    const logs = logsByMetacall(receipt.logs, context);
    const lasting = found.filter(
      (entry) => entry.context === context && !entry.phases!.metacall.error && !undoneBy(entry.phases!.metacall),
    );
    const ran =
      lasting.length === logs.length ? lasting : lasting.filter(({ phases }) => phases!.preOps ?? phases!.user);
    ran.forEach((entry, index) => (entry.logs = logs[index] ?? []));
  }
  return found;
}

async function behindContract({ request, receipt }: Transaction, atlasAt: AtlasAt): Promise<LocatedMetacall[]> {
  const embedded = embeddedMetacalls(request.data);
  const emitters = receipt.logs.filter(({ topics }) => topics[0] === SUMMARY_TOPIC).map(({ address }) => address);
  const found: LocatedMetacall[] = [];
  for (const address of new Set([...emitters, ...embedded.map(({ bundle }) => bundle.userOp.to)])) {
    const context = await atlasAt(address);
    if (!context) continue;
    const logs = logsByMetacall(receipt.logs, context);
    const calls = embedded.filter(({ bundle }) => sameAddress(bundle.userOp.to, address));
    // If some left no event, nothing says which, so the report is made from the events alone.
    const paired = logs.length === 0 || logs.length === calls.length;
    for (const index of (paired ? calls : logs).keys()) {
      const events = readEvents(address, { logs: logs[index] ?? [] });
      const call = paired
        ? calls[index]
        : { bundle: bundleFromEvents(address, events), gasRefundBeneficiary: ZERO_ADDRESS };
      const bundler = events.summary?.bundler ?? request.to ?? request.from;
      const sent = { ...call, bundler, value: request.value, gasLimit: request.gasLimit };
      found.push({ context, sent, direct: false, blank: !paired, logs: logs[index] ?? [] });
    }
  }
  return found;
}

function logsByMetacall(logs: readonly ReceiptLog[], { addresses }: CoreContext): ReceiptLog[][] {
  const closed: ReceiptLog[][] = [];
  let open: ReceiptLog[] = [];
  for (const log of logs) {
    open.push(log);
    if (log.topics[0] !== SUMMARY_TOPIC || !sameAddress(log.address, addresses.atlas)) continue;
    closed.push(open);
    open = [];
  }
  return closed;
}
