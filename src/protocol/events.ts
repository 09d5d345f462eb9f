import { decodeAddress, decodeWords, hashText } from "./encoding";
import { sameAddress } from "./operations";

/** Atlas's `SolverTxResult`: one solver's turn. */
export interface TurnEvent {
  solverTo: string;
  solverFrom: string;
  dAppControl: string;
  bidToken: string;
  bidAmount: bigint;
  executed: boolean;
  success: boolean;
  result: bigint;
}

/** Atlas's `MetacallResult`. */
export interface SummaryEvent {
  bundler: string;
  user: string;
  solverSuccessful: boolean;
  ethPaidToBundler: bigint;
  netGasSurcharge: bigint;
}

/** What a receipt shows of a metacall. */
export interface MetacallEvents {
  turns: TurnEvent[];
  /** Missing if validation refused the metacall. */
  summary?: SummaryEvent;
  /** Whether anything was logged that a failed execution would have undone. */
  executed: boolean;
}

interface EventLog {
  readonly address: string;
  readonly topics: readonly string[];
  readonly data: string;
}

/** The first topic of `SolverTxResult`. */
export const TURN_TOPIC: string = `0x${hashText("SolverTxResult(address,address,address,address,uint256,bool,bool,uint256)")}`;

/** The first topic of `MetacallResult`. */
export const SUMMARY_TOPIC: string = `0x${hashText("MetacallResult(address,address,bool,uint256,uint256)")}`;

const CREATION_TOPIC = `0x${hashText("ExecutionEnvironmentCreated(address,address)")}`;

/** Decodes Atlas's events. Look-alikes from other contracts count only as signs of execution. */
export function readEvents(atlas: string, receipt: { readonly logs: readonly EventLog[] }): MetacallEvents {
  const events: MetacallEvents = { turns: [], executed: false };
  for (const log of receipt.logs) {
    const topic = sameAddress(log.address, atlas) ? log.topics[0] : undefined;
    // Some chains append fee logs of their own to every receipt, so the summary ends the search.
    if (topic === SUMMARY_TOPIC) return { ...events, summary: decodeSummary(log) };
    if (topic === TURN_TOPIC) events.turns.push(decodeTurn(log));
    if (topic !== CREATION_TOPIC) events.executed = true;
  }
  return events;
}

function decodeTurn(log: EventLog): TurnEvent {
  const [solverTo, solverFrom, dAppControl] = indexedAddresses(log);
  const [token, bidAmount, executed, success, result] = decodeWords(log.data);
  const outcome = { executed: executed === 1n, success: success === 1n, result };
  return { solverTo, solverFrom, dAppControl, bidToken: decodeAddress(token)!, bidAmount, ...outcome };
}

function decodeSummary(log: EventLog): SummaryEvent {
  const [bundler, user] = indexedAddresses(log);
  const [solved, ethPaidToBundler, netGasSurcharge] = decodeWords(log.data);
  return { bundler, user, solverSuccessful: solved === 1n, ethPaidToBundler, netGasSurcharge };
}

function indexedAddresses({ topics }: EventLog): string[] {
  return topics.slice(1).map((topic) => decodeAddress(BigInt(topic))!);
}
