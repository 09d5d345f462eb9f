// Adapters name their feeds by getters of their own, so no list of names would do. The search calls every function that
// an adapter's code has, and takes the addresses that come back, with those that stand in the code itself.
import { getCode } from "../../chain/reads";
import { type BlockReader, type Read, toAddress, view } from "./block-reader";

const MAX_DEPTH = 5;
/** Of one contract's functions, and of the addresses that they return. */
const MAX_LEADS = 96;
const [PUSH1, PUSH3, PUSH4, PUSH32] = [0x60, 0x62, 0x63, 0x7f];
/** Amounts are below this, and no address that holds a feed is. */
const MIN_ADDRESS = 2n ** 100n;

/** A contract that answers with a price. */
export interface FeedNode {
  /** What it is a proxy for. */
  aggregator?: string;
  /** The feeds that it reads. */
  reads: string[];
  /** Whether it answers as Chainlink's feeds do, and not as Morpho's oracles. */
  isFeed: boolean;
}

/** The reads that give a feed's answer. */
export function answerReads(feed: string): Read[] {
  return [view(feed, "latestAnswer()"), { ...view(feed, "latestRoundData()"), words: 5 }];
}

/** The answer in what `answerReads` returned, or zero. */
export function answerIn([latest, round]: readonly bigint[][]): bigint {
  return BigInt.asIntN(256, latest.at(0) ?? round.at(1) ?? 0n);
}

/** Every feed, proxy and adapter that can be reached from these contracts, by its address. */
export async function findFeeds(reader: BlockReader, roots: readonly string[]): Promise<Map<string, FeedNode>> {
  const nodes = new Map<string, FeedNode>();
  const seen = new Set<string>();
  const proxied = new Set<string>();
  let level = roots;
  for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
    const addresses = [...new Set(level)].filter((address) => !seen.has(address) && seen.add(address));
    const readsOf = (address: string): Read[] => [
      view(address, "aggregator()"),
      view(address, "price()"),
      ...answerReads(address),
    ];
    const answers = await reader.readOnce(addresses.flatMap(readsOf));
    const adapters: string[] = [];
    for (const address of addresses) {
      const [[target], price, ...answer] = answers.splice(0, 4);
      const isFeed = answer.some(({ length }) => length > 0) || proxied.has(address);
      if (!isFeed && price.length === 0) continue;
      const aggregator = isAddress(target) ? toAddress(target) : undefined;
      nodes.set(address, { aggregator, reads: aggregator ? [aggregator] : [], isFeed });
      if (aggregator) proxied.add(aggregator);
      else if (!proxied.has(address)) adapters.push(address);
    }
    await Promise.all(adapters.map(async (address) => (nodes.get(address)!.reads = await leadsOf(reader, address))));
    level = addresses.flatMap((address) => nodes.get(address)?.reads ?? []);
  }
  for (const [address, node] of nodes) node.reads = node.reads.filter((next) => next !== address && nodes.has(next));
  return nodes;
}

/** The aggregators behind a contract: the feeds that it reaches, and that read no other. */
export function aggregatorsOf(nodes: ReadonlyMap<string, FeedNode>, root: string): string[] {
  const reached = new Set([root]);
  for (const address of reached) nodes.get(address)?.reads.forEach((next) => reached.add(next));
  const proxied = new Set([...reached].map((address) => nodes.get(address)?.aggregator));
  return [...reached].filter((address) => {
    const node = nodes.get(address);
    return node?.isFeed && !node.aggregator && (node.reads.length === 0 || proxied.has(address));
  });
}

async function leadsOf(reader: BlockReader, adapter: string): Promise<string[]> {
  const { selectors, constants } = constantsIn(await getCode(reader.rpc, adapter, reader.block));
  const returned = await reader.readOnce(selectors.slice(0, MAX_LEADS).map((data) => ({ to: adapter, data })));
  return [...new Set([...returned.flat(), ...constants].filter(isAddress))].slice(0, MAX_LEADS).map(toAddress);
}

function isAddress(value: bigint | undefined): value is bigint {
  return value !== undefined && value >= MIN_ADDRESS && value < 2n ** 160n - 1n;
}

/** What some code pushes. A selector that starts with a zero byte is pushed as three bytes. */
export function constantsIn(code: string): { selectors: string[]; constants: bigint[] } {
  const selectors = new Set<string>();
  const constants: bigint[] = [];
  for (let at = 2; at < code.length; at += 2) {
    const opcode = parseInt(code.slice(at, at + 2), 16);
    if (!(opcode >= PUSH1 && opcode <= PUSH32)) continue;
    const digits = code.slice(at + 2, (at += 2 * (opcode - PUSH1 + 1)) + 2);
    if (opcode === PUSH3 || opcode === PUSH4) selectors.add(`0x${digits.padStart(8, "0")}`);
    else if (opcode > PUSH4) constants.push(BigInt(`0x0${digits}`));
  }
  return { selectors: [...selectors], constants };
}
