import type { TransactionReceipt } from "ethers";
import { AtlasEvents__factory } from "../../generated";
import type { MetacallResultEvent, SolverTxResultEvent } from "../../generated/types/AtlasEvents";
import { sameAddress } from "../../protocol/operations";

/** What a receipt shows of a metacall. */
export interface MetacallEvents {
  turns: SolverTxResultEvent.OutputObject[];
  /** Missing if validation refused the metacall. */
  summary?: MetacallResultEvent.OutputObject;
  /** Whether anything was logged that a failed execution would have undone. */
  executed: boolean;
}

const EVENTS = AtlasEvents__factory.createInterface();
const TURN = EVENTS.getEvent("SolverTxResult");
const SUMMARY = EVENTS.getEvent("MetacallResult");
// ethers hashes an event's signature on every read of `topicHash`.
export const [TURN_TOPIC, SUMMARY_TOPIC] = [TURN.topicHash, SUMMARY.topicHash];
const CREATION_TOPIC = EVENTS.getEvent("ExecutionEnvironmentCreated").topicHash;

/** Decodes Atlas's events. Look-alikes from other contracts count only as signs of execution. */
export function readEvents(atlas: string, receipt: Pick<TransactionReceipt, "logs">): MetacallEvents {
  const events: MetacallEvents = { turns: [], executed: false };
  for (const { address, topics, data } of receipt.logs) {
    const topic = sameAddress(address, atlas) ? topics[0] : undefined;
    if (topic === SUMMARY_TOPIC) {
      events.summary = EVENTS.decodeEventLog(SUMMARY, data, topics).toObject() as MetacallResultEvent.OutputObject;
      // Some chains append fee logs of their own to every receipt.
      break;
    }
    if (topic === TURN_TOPIC) {
      events.turns.push(EVENTS.decodeEventLog(TURN, data, topics).toObject() as SolverTxResultEvent.OutputObject);
    }
    if (topic !== CREATION_TOPIC) events.executed = true;
  }
  return events;
}
