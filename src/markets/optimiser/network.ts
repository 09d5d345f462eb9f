import type { Curve } from "../curves/curve";

/** One direction of one pool. */
export interface Edge {
  /** Edges with the same id draw on the same liquidity, so a route uses at most one of them. */
  id: string;
  tokenIn: string;
  tokenOut: string;
  curve: Curve;
}

/** A sale of an exact input, or a purchase of an exact output. */
export interface Trade {
  tokenIn: string;
  tokenOut: string;
  /** Which end `amount` is at. */
  side: "input" | "output";
  amount: bigint;
  /** How many pools a path may pass through, from 1 to 3. */
  maxHops: number;
}

/** The node of the token whose amount is given, and that of the token whose amount is sought. */
export const START = 0;
export const END = 1;

/** An edge, turned so that it leads from `START` towards `END`. A purchase runs its pools backwards. */
export interface Arc<Item extends Edge = Edge> {
  edge: Item;
  /** Tells the arcs of a network apart. */
  index: number;
  from: number;
  to: number;
  /** The edge's id, as a small number. */
  pool: number;
  /** The amount at `to` for an amount at `from`, or NaN. */
  convert(amount: number): number;
}

/** A trade as a flow through a graph. */
export interface Network<Item extends Edge = Edge> {
  /** First those that leave `START`, then those between two other tokens, then those that enter `END`. */
  arcs: Arc<Item>[];
  nodes: number;
  pools: number;
  amount: number;
  /** 1 if more at `END` is better, and -1 if less is. */
  sign: 1 | -1;
}

/** The edges that lie on a path of at most `maxHops` pools. */
export function toNetwork<Item extends Edge>(edges: readonly Item[], trade: Trade): Network<Item> {
  const isSale = trade.side === "input";
  const nodes = new Map([
    isSale ? [trade.tokenIn, START] : [trade.tokenOut, START],
    [isSale ? trade.tokenOut : trade.tokenIn, END],
  ]);
  const pools = new Map<string, number>();
  const indexOf = (known: Map<string, number>, key: string): number =>
    known.get(key) ?? known.set(key, known.size).size - 1;
  const all = edges
    .filter(
      ({ tokenIn, tokenOut, curve }) =>
        tokenIn !== trade.tokenOut && tokenOut !== trade.tokenIn && curve.shape.maxIn > 0,
    )
    .map((edge, index): Arc<Item> => {
      const { shape } = edge.curve;
      return {
        edge,
        index,
        from: indexOf(nodes, isSale ? edge.tokenIn : edge.tokenOut),
        to: indexOf(nodes, isSale ? edge.tokenOut : edge.tokenIn),
        pool: indexOf(pools, edge.id),
        convert: isSale ? (amount) => shape.output(amount) : (amount) => shape.input(amount),
      };
    });
  const first = all.filter(({ from, to }) => from === START && (to === END || trade.maxHops > 1));
  const last = all.filter(({ from, to }) => from !== START && to === END && trade.maxHops > 1);
  const reached = new Set(first.map(({ to }) => to));
  const leading = new Set(last.map(({ from }) => from));
  const middle =
    trade.maxHops < 3 ? [] : all.filter(({ from, to }) => reached.has(from) && leading.has(to) && from !== to);
  return {
    arcs: [...first, ...middle, ...last],
    nodes: nodes.size,
    pools: pools.size,
    amount: Number(trade.amount),
    sign: isSale ? 1 : -1,
  };
}
