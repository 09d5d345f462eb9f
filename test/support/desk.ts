import path from "node:path";
import { ZeroAddress } from "ethers";
import {
  type Ending,
  type EngineOptions,
  type Intent,
  type LogRecord,
  SolverEngine,
  type Strategy,
  type Venue,
  type VenueContext,
} from "../../src/solver";
import type { ChainNodes } from "../../src/solver/kit/chains";
import type { VenueOverrides } from "../../src/solver/options";
import { emptyFolder } from "./scratch";

export const ACCOUNT = "0x00000000000000000000000000000000000000AA";
export const ether = (amount: bigint) => ({ chainId: 1, token: ZeroAddress, amount });
export const bond = (amount: bigint, account = ACCOUNT) => ({ ...ether(amount), account, pocket: "bond" });
export const journalPath = () => path.join(emptyFolder(), "solver.journal");
export const never = () => new Promise<never>(() => {});
export const freePlan = () => ({ action: undefined, gains: [], costs: [] });

export function intent(id: string, fields: Partial<Intent> = {}): Intent {
  return { id, deadline: Date.now() + 3_600_000, legs: [], counterparties: [], payload: undefined, ...fields };
}

/** A promise that the test resolves. */
export function gate<Value = void>() {
  let open!: (value: Value) => void;
  const opened = new Promise<Value>((resolve) => (open = resolve));
  return { open, opened };
}

/** A venue in memory that wins everything, unless `changes` say otherwise. */
export function desk(changes: Partial<Venue> = {}) {
  const venue: Venue & { context: VenueContext<unknown>; sent: string[]; calls: string[] } = {
    name: "desk",
    context: undefined!,
    sent: [],
    calls: [],
    start(context) {
      venue.context = context;
      venue.calls.push("start");
    },
    stop: () => void venue.calls.push("stop"),
    close: () => void venue.calls.push("close"),
    simulate: async () => ({ prepared: undefined, costs: [], funding: [] }),
    async settle({ id }, _prepared, settlement) {
      await settlement.checkpoint({ id });
      venue.sent.push(id);
      settlement.sent();
      return { status: "won" };
    },
    recover: async () => ({ status: "lost", cause: "recovered" }),
    ...changes,
  };
  return venue;
}

/** Makes engines that send, and kills them after each test. Call it inside `describe`. */
export function useEngines() {
  const engines: SolverEngine[] = [];
  afterEach(() => Promise.all(engines.splice(0).map((engine) => engine.kill())));

  function build(options: EngineOptions<ChainNodes> = {}) {
    const logs: LogRecord[] = [];
    const log = (record: LogRecord) => logs.push(record);
    const engine = new SolverEngine({ send: true, journal: journalPath(), log, ...options });
    engines.push(engine);
    const endings: Ending[] = [];
    engine.on("ended", (ending) => endings.push(ending));
    const end = (id: string) =>
      new Promise<Ending>((resolve) => {
        const off = engine.on("ended", (ending) => ending.id === id && (off(), resolve(ending)));
      });
    const offer = (venue: ReturnType<typeof desk>, id: string, fields?: Partial<Intent>) => {
      const ended = end(id);
      venue.context.offer(intent(id, fields));
      return ended;
    };
    return { engine, logs, endings, end, offer };
  }

  async function run(
    options: EngineOptions<ChainNodes> = {},
    changes: Partial<Venue> = {},
    strategy: Strategy<unknown, unknown> = freePlan,
    overrides?: VenueOverrides,
  ) {
    const built = build(options);
    const venue = desk(changes);
    await built.engine.add(venue, strategy, overrides).start();
    return { ...built, venue, offer: (id: string, fields?: Partial<Intent>) => built.offer(venue, id, fields) };
  }

  return { build, run };
}
