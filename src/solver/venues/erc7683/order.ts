import { getAddress, ZeroAddress, ZeroHash } from "ethers";
import type { Amount, Intent, Skip } from "../../intent";
import { type Output, type ResolvedOrder, SETTLER } from "./abi";
import type { Destination } from "./options";

const NATIVE_PLACEHOLDER = getAddress(`0x${"e".repeat(40)}`);
const MAX_OUTPUTS = 16;
/** An order with no real deadline must not hold the cursor back, or stay in the journal, for ever. */
const MAX_LIFE_S = 24 * 60 * 60;

/** An order that a listed settler has opened. The zero address stands for a native token. */
export interface Erc7683Order {
  orderId: string;
  user: string;
  origin: { chainId: number; settler: string; block: number; blockHash: string };
  destination: { chainId: number; settler: string };
  originData: string;
  /** In seconds since the epoch. */
  fillDeadline: number;
  /** The most that the fill takes from the solver. */
  maxSpent: Amount[];
  /** The least that the origin settler owes the solver after it. */
  minReceived: Amount[];
}

/** An `Open` log, with its place in the origin chain. */
export interface OpenLog {
  origin: Erc7683Order["origin"];
  /** Of its block, in seconds. */
  timestamp: number;
  topics: string[];
  data: string;
}

/** The id of a log's intent. Two settlers may use the same order id. */
export function idOf({ origin, topics }: OpenLog): string {
  return `${origin.chainId}:${origin.settler}:${topics[1]}`;
}

/** The listed destination that an order names. */
export function destinationOf(all: Destination[], place: Erc7683Order["destination"]): Destination | undefined {
  return all.find(({ submitter, settlers }) => submitter.chainId === place.chainId && settlers.includes(place.settler));
}

/** The intent in a log, or why this solver can never fill it. */
export function intentOf(log: OpenLog, destinations: Destination[]): Intent<Erc7683Order> | Skip {
  const resolved = decode(log);
  if (!resolved)
    return { skip: "malformed", detail: "The log holds no order with its id, chain, a fill and an output." };
  const { orderId, user, fillInstructions } = resolved;
  if (fillInstructions.length > 1) {
    return { skip: "multiple-fills", detail: "It needs several fills, and one without the others may earn nothing." };
  }
  const [{ destinationChainId, destinationSettler, originData }] = fillInstructions;
  const destination = { chainId: Number(destinationChainId), settler: addressOf(destinationSettler) ?? "" };
  const listed = destinationOf(destinations, destination);
  if (!listed) {
    const settler = destination.settler || destinationSettler;
    return { skip: "unlisted-settler", detail: `${settler} on chain ${destinationChainId} is no listed destination.` };
  }

  const maxSpent = amountsOf(resolved.maxSpent);
  const minReceived = amountsOf(resolved.minReceived);
  if (!maxSpent || !minReceived || maxSpent.some(({ chainId }) => chainId !== destination.chainId)) {
    const detail = `It has over ${MAX_OUTPUTS} outputs, a token that is no address, or an output on another chain.`;
    return { skip: "unsupported", detail };
  }
  // Zero stands for whoever fills.
  const payee = resolved.minReceived.find(
    ({ recipient }) => recipient !== ZeroHash && addressOf(recipient) !== getAddress(listed.submitter.address),
  );
  if (payee) return { skip: "exclusive", detail: `It repays ${addressOf(payee.recipient) ?? payee.recipient}.` };

  const fillDeadline = Number(resolved.fillDeadline);
  const recipients = resolved.maxSpent.flatMap(({ recipient }) => addressOf(recipient) ?? []);
  return {
    id: idOf(log),
    deadline: Math.min(fillDeadline, log.timestamp + MAX_LIFE_S) * 1000,
    legs: Array.from({ length: Math.max(maxSpent.length, minReceived.length) }, (_, index) => ({
      input: minReceived.at(index),
      minOutput: maxSpent.at(index) ?? { ...maxSpent[0], amount: 0n },
    })),
    counterparties: [...new Set([user, ...recipients])],
    payload: { orderId, user, origin: log.origin, destination, originData, fillDeadline, maxSpent, minReceived },
  };
}

function decode({ topics, data, origin }: OpenLog): ResolvedOrder | undefined {
  try {
    const order = SETTLER.parseLog({ topics, data })!.args[1] as ResolvedOrder;
    // ethers holds back an error in a field until the field is read.
    JSON.stringify(order, (_, field: unknown) => (typeof field === "bigint" ? 0 : field));
    const itsOwn = order.orderId === topics[1] && order.originChainId === BigInt(origin.chainId);
    return itsOwn && order.fillInstructions.length > 0 && order.maxSpent.length > 0 ? order : undefined;
  } catch {
    return undefined;
  }
}

// Cutting off the upper bytes would turn another chain's account into an unrelated address.
function addressOf(word: string): string | undefined {
  return /^0x0{24}/.test(word) ? getAddress(`0x${word.slice(26)}`) : undefined;
}

function amountsOf(outputs: Output[]): Amount[] | undefined {
  const amounts: Amount[] = [];
  for (const output of outputs) {
    const token = addressOf(output.token);
    const chainId = Number(output.chainId);
    if (!token || !Number.isSafeInteger(chainId) || amounts.length === MAX_OUTPUTS) return undefined;
    amounts.push({ chainId, token: token === NATIVE_PLACEHOLDER ? ZeroAddress : token, amount: output.amount });
  }
  return amounts;
}
