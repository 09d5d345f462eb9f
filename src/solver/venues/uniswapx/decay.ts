import { ZeroAddress } from "ethers";
import type { Decaying, DutchOrder } from "./types";

const BPS = 10_000n;

/** An order's amounts for one filler at one time, before the protocol's fees. */
export interface Resolved {
  input: bigint;
  outputs: { token: string; amount: bigint; recipient: string }[];
}

/** The first timestamp at which the order is open to `filler`, if need be at a premium. */
export function opensAt(order: DutchOrder, filler: string): bigint {
  return order.overrideBps === 0n && isOutsider(order, filler) ? order.decayStart + 1n : 0n;
}

/** The amounts that the reactor moves in a block with this timestamp. */
export function resolve(order: DutchOrder, filler: string, timestamp: bigint): Resolved {
  const scale = BPS + (timestamp <= order.decayStart && isOutsider(order, filler) ? order.overrideBps : 0n);
  // The V2 reactor rounds the premium up, and the exclusive one down.
  const rounding = order.type === "v2-dutch" ? BPS - 1n : 0n;
  return {
    input: decayed(order, order.input, timestamp),
    outputs: order.outputs.map((output) => ({
      token: output.token,
      amount: (decayed(order, output, timestamp) * scale + rounding) / BPS,
      recipient: output.recipient,
    })),
  };
}

function isOutsider({ exclusiveFiller }: DutchOrder, filler: string): boolean {
  return exclusiveFiller !== ZeroAddress && exclusiveFiller.toLowerCase() !== filler.toLowerCase();
}

function decayed({ type, decayStart, decayEnd }: DutchOrder, { start, end }: Decaying, timestamp: bigint): bigint {
  if (timestamp >= decayEnd) return end;
  if (timestamp <= decayStart) return start;
  // Both reactors round a fall down. The V2 reactor rounds a rise up, which the UniswapX SDK does not.
  const rounding = type === "v2-dutch" && end > start ? decayEnd - decayStart - 1n : 0n;
  return start + ((end - start) * (timestamp - decayStart) + rounding) / (decayEnd - decayStart);
}
