import { getAddress, type Provider, ZeroAddress } from "ethers";
import { short } from "../figures";
import { optional } from "../optional";
import { caughtBy, dropperOf, failurePath } from "../trace/failure-path";
import { type CallFrame, selectorOf } from "../trace/frame";
import { failedPlanStep } from "../trace/plan-step";
import type { Revert, Unit } from "../types";
import type { Catalog } from "./catalog";
import type { ProjectContract } from "./project";
import { describeRevert } from "./revert-data";
import { noCodeAt, refusalOf } from "./silent-revert";
import { readUnit } from "./tokens";

const PATH_END = 4;

/** Finds out what addresses, calls and reverts are called, asking the node about each address once. */
export class Namer {
  /** The tokens that have been asked about. */
  readonly units: Record<string, Unit>;
  readonly #contracts = new Map<string, Promise<ProjectContract | undefined>>();

  constructor(
    private readonly provider: Provider,
    private readonly catalog: Catalog,
    readonly native: Unit,
  ) {
    this.units = { [ZeroAddress]: native };
  }

  /** A contract's name, if its code is known, and its short address. */
  async label(address: string): Promise<string> {
    const name = (await this.#contract(address))?.contractName;
    return `${name ? `${name} ` : ""}${short(getAddress(address))}`;
  }

  /** `Contract.function`, with an address or a selector for what is not known. */
  async call({ to, input, type }: Pick<CallFrame, "to" | "input" | "type">): Promise<string> {
    if (type.startsWith("CREATE")) return "a constructor";
    const contract = await this.#contract(to);
    const selector = selectorOf(input);
    const name = input === "0x" ? "receive" : (this.catalog.functionName(selector, contract) ?? selector);
    return `${contract?.contractName ?? short(getAddress(to))}.${name}`;
  }

  /** A token's unit. One that takes the symbol of another is told apart by its address. */
  async unit(token: string): Promise<Unit> {
    if (this.units[token]) return this.units[token];
    const unit = await readUnit(this.provider, token);
    const taken = Object.entries(this.units).some(
      ([other, { symbol }]) => other !== token && symbol.toLowerCase() === unit.symbol.toLowerCase(),
    );
    return (this.units[token] ??= taken ? { ...unit, symbol: `${unit.symbol} (${short(token)})` } : unit);
  }

  /** The innermost revert below a failed call. `shown` picks the calls on the way that are worth naming. */
  async revert(failed: CallFrame, shown: (frame: CallFrame) => boolean = () => true, nested = false): Promise<Revert> {
    const frames = failurePath(failed);
    const revertingFrame = frames.at(-1)!;
    const named = frames.filter((frame) => frame === revertingFrame || shown(frame));
    const kept =
      named.length > 2 * PATH_END + 1 ? [...named.slice(0, PATH_END), undefined, ...named.slice(-PATH_END)] : named;
    const skipped = `${named.length - 2 * PATH_END} more calls`;
    const path = await Promise.all(kept.map(async (frame) => (frame ? this.call(frame) : skipped)));
    const contract = await this.#contract(revertingFrame.to);
    const caught = nested ? undefined : caughtBy(revertingFrame);
    const data = describeRevert(revertingFrame, (selector) => this.catalog.error(selector, contract));
    const dropper = dropperOf(frames);
    return {
      ...data,
      likely: data.kind === "empty" ? await this.#likelyCause(revertingFrame, contract) : undefined,
      droppedBy: dropper && (await this.call(dropper)),
      address: getAddress(revertingFrame.to),
      path,
      planStep: failedPlanStep(frames),
      caught: caught && (await this.revert(caught, shown, true)),
    };
  }

  async #likelyCause(frame: CallFrame, contract?: ProjectContract): Promise<Revert["likely"]> {
    if (frame.type.startsWith("CREATE")) return undefined;
    const last = frame.calls.at(-1);
    if (!last) return contract && refusalOf(frame, contract);
    // A precompile has no code either, but it answers.
    const unanswered = !last.error && last.input !== "0x" && last.output === "0x" && last.gasUsed === 0n;
    return unanswered && (await optional(this.provider.getCode(last.to))) === "0x"
      ? noCodeAt(getAddress(last.to))
      : undefined;
  }

  // The latest code, which even a pruned node has.
  #contract(address: string): Promise<ProjectContract | undefined> {
    const key = address.toLowerCase();
    if (!this.#contracts.has(key)) {
      const identify = (code = "0x"): ProjectContract | undefined =>
        code === "0x" ? undefined : (this.catalog.contractWith(code.toLowerCase()) ?? this.catalog.contractAt(key));
      this.#contracts.set(key, optional(this.provider.getCode(key)).then(identify));
    }
    return this.#contracts.get(key)!;
  }
}
