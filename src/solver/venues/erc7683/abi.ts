import { dataLength, ErrorFragment, EventFragment, Interface } from "ethers";
import { decodeRevert } from "../../../protocol/revert";
import type { Skip } from "../../intent";

const OUTPUTS = "(bytes32 token, uint256 amount, bytes32 recipient, uint256 chainId)[]";

/** The standard declares `destinationChainId` as uint256 and Across as uint64, so there are two topics. */
const OPEN_EVENTS = ["uint256", "uint64"].map((width) =>
  EventFragment.from(
    `event Open(bytes32 indexed orderId, (address user, uint256 originChainId, uint32 openDeadline,
      uint32 fillDeadline, bytes32 orderId, ${OUTPUTS} maxSpent, ${OUTPUTS} minReceived,
      (${width} destinationChainId, bytes32 destinationSettler, bytes originData)[] fillInstructions) resolvedOrder)`,
  ),
);

export const OPEN_TOPICS = OPEN_EVENTS.map(({ topicHash }) => topicHash);

export const SETTLER = new Interface([
  ...OPEN_EVENTS,
  "function fill(bytes32 orderId, bytes originData, bytes fillerData) payable",
]);

export interface Output {
  token: string;
  amount: bigint;
  recipient: string;
  chainId: bigint;
}

/** `ResolvedCrossChainOrder`, as decoded. */
export interface ResolvedOrder {
  user: string;
  originChainId: bigint;
  fillDeadline: bigint;
  orderId: string;
  maxSpent: Output[];
  minReceived: Output[];
  fillInstructions: { destinationChainId: bigint; destinationSettler: string; originData: string }[];
}

/** The standard has no way to ask whether an order is filled, so the revert has to tell. */
const FILLED = ["AlreadyFilled()", "OrderAlreadyFilled()", "RelayFilled()"].map(
  (error) => ErrorFragment.from(error).selector,
);

/** Explains a revert of `fill`. */
export function explainRevert(data: string): Skip {
  const { name, args } = decodeRevert(data);
  const reason = name === "Error" ? String(args[0]) : undefined;
  if (FILLED.includes(data.slice(0, 10)) || /already.?filled/i.test(reason ?? "")) return { skip: "already-filled" };
  const shown = reason ?? (dataLength(data) === 0 ? "no reason" : data.slice(0, 10));
  return { skip: "reverts", detail: `The fill reverts with ${shown}.` };
}
