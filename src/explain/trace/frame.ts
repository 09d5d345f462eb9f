import { AtlasError } from "../../base/errors";

/** One call of a trace. Hex is in lower case. */
export interface CallFrame {
  type: string;
  from: string;
  /** For a delegatecall, where the code is. */
  to: string;
  value: bigint;
  gas: bigint;
  gasUsed: bigint;
  input: string;
  output: string;
  /** The node's word for how the call failed, if it did. */
  error?: string;
  parent?: CallFrame;
  calls: CallFrame[];
}

const MAX_FRAMES = 100_000;
const MAX_DEPTH = 1_025;
const MAX_BYTES = 64 * 2 ** 20;
const NOWHERE = `0x${"0".repeat(40)}`;

/** Checks a node's `callTracer` answer, or throws `TRACE_UNUSABLE`. */
export function parseTrace(answer: unknown): CallFrame {
  let [frames, characters] = [0, 0];

  function parse(node: unknown, depth: number, parent?: CallFrame): CallFrame {
    if (++frames > MAX_FRAMES) throw unusable("has over 100,000 calls");
    if (depth > MAX_DEPTH) throw unusable("is nested deeper than the EVM allows");
    const { type, error, calls, ...fields } = (node ?? {}) as Record<string, unknown>;
    if (typeof type !== "string" || !Array.isArray(calls ?? [])) throw unusable("is not a tree of calls");

    const hex = (key: string, shape: RegExp, fallback: string): string => {
      const text = fields[key] ?? fallback;
      if (typeof text === "string" && (characters += text.length) > 2 * MAX_BYTES) throw unusable("is over 64 MiB");
      if (typeof text !== "string" || !shape.test(text)) throw unusable(`has a malformed ${key}`);
      return text.toLowerCase();
    };
    const address = (key: string): string => hex(key, /^0x[\da-f]{40}$/i, NOWHERE);
    const quantity = (key: string): bigint => BigInt(`0x0${hex(key, /^0x[\da-f]{0,64}$/i, "0x").slice(2)}`);
    const bytes = (key: string): string => {
      const text = hex(key, /^0x[\da-f]*$/i, "0x");
      if (text.length % 2 === 1) throw unusable(`has a malformed ${key}`);
      return text;
    };

    const frame: CallFrame = {
      type: type.slice(0, 16).toUpperCase(),
      from: address("from"),
      to: address("to"),
      value: quantity("value"),
      gas: quantity("gas"),
      gasUsed: quantity("gasUsed"),
      input: bytes("input"),
      output: bytes("output"),
      error: typeof error === "string" ? error.slice(0, 200) || undefined : error ? "failed" : undefined,
      parent,
      calls: [],
    };
    for (const call of (calls ?? []) as unknown[]) frame.calls.push(parse(call, depth + 1, frame));
    return frame;
  }
  return parse(answer, 0);
}

/** The first four bytes of calldata or revert data. */
export function selectorIn(data: string): string {
  return data.slice(0, 10);
}

/** A frame and all below it in the order of execution, leaving out what lies below those that `enter` refuses. */
export function walk(root: CallFrame, enter: (frame: CallFrame) => boolean = () => true): CallFrame[] {
  const found: CallFrame[] = [];
  const visit = (frame: CallFrame): void => {
    found.push(frame);
    if (frame === root || enter(frame)) frame.calls.forEach(visit);
  };
  visit(root);
  return found;
}

/** The calls below a frame that succeeded, and that no revert short of the frame's own took back. */
export function lastingCalls(root: CallFrame): CallFrame[] {
  return walk(root, ({ error }) => !error).filter((frame) => frame !== root && !frame.error);
}

/** The nearest caller that failed, and so took this frame back. The search ends before `limit`. */
export function undoneBy({ parent }: CallFrame, limit?: CallFrame): CallFrame | undefined {
  while (parent && parent !== limit && !parent.error) parent = parent.parent;
  return parent === limit ? undefined : parent;
}

/** Whether a call moves its value. A delegatecall only repeats its caller's. */
export function movesValue({ type, value }: CallFrame): boolean {
  return value > 0n && type !== "DELEGATECALL" && type !== "CALLCODE";
}

/** Whether a call ran out of gas, in the words of any node. */
export function ranOutOfGas({ error }: CallFrame): boolean {
  return /out ?of ?gas|oog|gas uint64 overflow|not enough gas/i.test(error ?? "");
}

function unusable(problem: string): AtlasError {
  return new AtlasError("TRACE_UNUSABLE", `The node's trace ${problem}.`, "Use a node that has callTracer.");
}
