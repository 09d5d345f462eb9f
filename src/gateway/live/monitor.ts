import { reasonOfError } from "../../auctioneer";
import { formatUnits } from "../../base/amounts";
import { isRpcError, isTransient } from "../../chain/errors";
import { getGasPrice } from "../../chain/fees";
import type { Rpc } from "../../chain/ports";
import { getBalance, getBlockNumber, getChainId } from "../../chain/reads";
import { withLimits } from "../../chain/rpc";
import { checkSignatory, isPaused, type ServedModule } from "./modules";
import type { LiveParts } from "./parts";

const INTERVAL_MS = 15_000;
/** A look at the chain serves for this long, so that requests for /health cannot use up an RPC plan. */
const FRESH_MS = 1_000;
const TIMEOUT_MS = 5_000;

type MonitorParts = Pick<LiveParts, "bundlers" | "log" | "modules" | "rpc" | "settings" | "signatory">;

/** Looks at the node, the bundlers' balances and the modules, and logs each problem when it begins and ends. */
export class ChainMonitor {
  block = 0;
  gasPrice = 0n;
  /** When the node last answered. */
  answeredAt = 0;
  /** Why the node or the private RPC cannot be used. */
  outage?: string;
  /** For each module that takes no metacall of ours, why. */
  readonly moduleProblems = new Map<string, string>();
  readonly #low = new Set<string>();
  readonly #stop = new AbortController();
  #look?: { endedAt: number; done: Promise<void> };
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly parts: MonitorParts,
    private readonly relay?: Rpc,
  ) {}

  /** Takes a first look, which throws if the node fails, and then looks again and again. */
  async start(): Promise<void> {
    await this.#read(this.parts.rpc);
    this.#timer = setInterval(() => void this.refresh(), INTERVAL_MS).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#stop.abort();
  }

  /** Resolves once the facts are no older than a second. It never rejects. */
  refresh(): Promise<void> {
    const { rpc } = this.parts;
    if (this.#look && rpc.clock.now() - this.#look.endedAt < FRESH_MS) return this.#look.done;
    const look = { endedAt: Infinity, done: this.#check().finally(() => (look.endedAt = rpc.clock.now())) };
    return (this.#look = look).done;
  }

  async #check(): Promise<void> {
    const { log, rpc } = this.parts;
    const limits = { timeoutMs: TIMEOUT_MS, signal: this.#stop.signal };
    // A private RPC may refuse every method but a send, and has still answered.
    const relayed =
      this.relay &&
      getChainId(withLimits(this.relay, limits)).catch((error: unknown) => {
        if (isRpcError(error) && (isTransient(error) || error.kind === "unauthorized")) throw error;
      });
    const outage = await Promise.all([this.#read(withLimits(rpc, limits)), relayed]).then(
      () => undefined,
      (error: unknown) => reasonOfError(error).cause,
    );
    if (this.#stop.signal.aborted) return;
    if (outage !== undefined && this.outage === undefined) log("error", "node.failed", { cause: outage });
    if (outage === undefined && this.outage !== undefined) log("info", "node.recovered");
    this.outage = outage;
  }

  async #read(rpc: Rpc): Promise<void> {
    const { bundlers, modules } = this.parts;
    const balances = bundlers.all.map(async (bundler) => {
      bundler.balance = await getBalance(rpc, bundler.account.address);
      this.noteBalance(bundler.account.address, bundler.balance);
    });
    const standings = modules.map((module) => this.#checkModule({ ...module, context: { ...module.context, rpc } }));
    [this.block, this.gasPrice] = await Promise.all([getBlockNumber(rpc), getGasPrice(rpc), ...balances, ...standings]);
    this.answeredAt = rpc.clock.now();
  }

  /** Warns of a bundler's balance when it falls below the limit. */
  noteBalance(bundler: string, balance: bigint): void {
    const { log, settings } = this.parts;
    const { lowBalance } = settings.bundling;
    const fields = { bundler, balance: formatUnits(balance), lowBalance: formatUnits(lowBalance) };
    if (balance >= lowBalance) {
      if (this.#low.delete(bundler)) log("info", "bundler.funded", fields);
    } else if (!this.#low.has(bundler)) {
      this.#low.add(bundler);
      log("warn", "bundler.low-balance", fields);
    }
  }

  async #checkModule(module: ServedModule): Promise<void> {
    const { log, signatory } = this.parts;
    const { address } = module;
    const [refusal, paused] = await Promise.all([checkSignatory(module, signatory.address), isPaused(module)]);
    const problem = refusal?.summary ?? (paused ? `The module at ${address} is paused.` : undefined);
    if (problem === this.moduleProblems.get(address)) return;
    if (problem) this.moduleProblems.set(address, problem);
    else this.moduleProblems.delete(address);
    log(problem ? "warn" : "info", problem ? "module.unusable" : "module.recovered", {
      module: address,
      cause: problem,
    });
  }
}
