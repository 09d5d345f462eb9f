import { printable } from "../../base/text";
import type { Rpc } from "../../chain/ports";
import { getCode } from "../../chain/reads";
import { checksummed } from "../../protocol/encoding";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { exact, short } from "../figures";
import { optional } from "../optional";
import { CALLS } from "../trace/calls";
import { caughtBy, dropperOf, failurePath } from "../trace/failure-path";
import { type CallFrame, selectorIn } from "../trace/frame";
import { failedPlanStep } from "../trace/plan-step";
import type { ReceiptLog } from "../transaction";
import type { DecodedArgument, ModuleEvent, Revert, Unit } from "../types";
import { decodeValues } from "./abi";
import { findAmounts, type UnitHints } from "./argument-units";
import type { Catalog } from "./catalog";
import type { ProjectContract } from "./project";
import { describeEvent, describeRevert } from "./revert-data";
import { noCodeAt, refusalOf } from "./silent-revert";
import { readPoolName, readTokenName, readUnit } from "./tokens";

const PATH_END = 4;

/** What a contract says of itself. */
interface ChainName {
  name: string;
  kind: "pool" | "token";
}

/** Finds out what addresses, calls and reverts are called, asking the node about each address once. */
export class Namer {
  /** The tokens that have been asked about. */
  readonly units: Record<string, Unit>;
  readonly #contracts = new Map<string, Promise<ProjectContract | undefined>>();
  readonly #chainNames = new Map<string, Promise<ChainName | undefined>>();

  constructor(
    private readonly rpc: Rpc,
    private readonly catalog: Catalog,
    readonly native: Unit,
    /** The user's names, by lower-case address. */
    readonly labels: ReadonlyMap<string, string> = new Map(),
  ) {
    this.units = { [ZERO_ADDRESS]: native };
  }

  /** An address's name, from its label, its code or what it says of itself, and its short form. */
  async label(address: string): Promise<string> {
    const name = this.labels.get(address.toLowerCase()) ?? (await this.#describe(address));
    return `${name ? `${name} ` : ""}${short(checksummed(address))}`;
  }

  /** `Contract.function`, with an address or a selector for what is not known. */
  async call({ to, input, type }: Pick<CallFrame, "to" | "input" | "type">): Promise<string> {
    if (type.startsWith("CREATE")) return "a constructor";
    const contract = await this.#contract(to);
    const selector = selectorIn(input);
    const name = input === "0x" ? "receive" : (this.catalog.function(selector, contract)?.name ?? selector);
    const target = this.labels.get(to.toLowerCase()) ?? contract?.contractName ?? (await this.#chainName(to))?.name;
    return `${target ?? short(checksummed(to))}.${printable(name, 64)}`;
  }

  /** An event, decoded with the module's ABI first. */
  async event(log: ReceiptLog, module: string): Promise<ModuleEvent> {
    const event = describeEvent(log, this.catalog.event(log.topics, await this.#contract(module)));
    await this.#addUnits(event, {});
    return event;
  }

  /** A token's unit. One that takes the symbol of another is told apart by its address. */
  async unit(token: string): Promise<Unit> {
    if (this.units[token]) return this.units[token];
    const unit = await readUnit(this.rpc, token);
    if (unit.symbol === short(token)) unit.symbol = this.labels.get(token.toLowerCase()) ?? unit.symbol;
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
    await this.#addUnits(data, this.#hintsOf(revertingFrame, contract));
    const dropper = dropperOf(frames);
    return {
      ...data,
      likely: data.kind === "empty" ? await this.#likelyCause(revertingFrame, contract) : undefined,
      droppedBy: dropper && (await this.call(dropper)),
      address: checksummed(revertingFrame.to),
      path,
      planStep: failedPlanStep(frames),
      caught: caught && (await this.revert(caught, shown, true)),
    };
  }

  async #addUnits({ name, args }: { name?: string; args: DecodedArgument[] }, hints: UnitHints): Promise<void> {
    const found = name === undefined ? undefined : findAmounts(name, args, hints);
    if (!found?.amounts.length) return;
    const unit = await this.unit(checksummed(found.token));
    if (unit.decimals !== undefined) for (const arg of found.amounts) arg.display = exact(BigInt(arg.value), unit);
  }

  #hintsOf(frame: CallFrame, contract?: ProjectContract): UnitHints {
    let bidToken: string | undefined;
    for (let caller: CallFrame | undefined = frame; caller && !bidToken; caller = caller.parent) {
      const config = caller.calls.find((call) => CALLS.metacall.is(caller) && CALLS.config.is(call));
      bidToken = CALLS.config.answer<{ bidToken: string }>(config)?.bidToken;
    }
    const inputs = this.catalog.function(selectorIn(frame.input), contract)?.inputs ?? [];
    const argument = <Value>(name: string, type: string): Value | undefined => {
      const index = inputs.findIndex((input) => input.name === name && input.type === type);
      try {
        return index < 0 ? undefined : (decodeValues(inputs, `0x${frame.input.slice(10)}`)[index] as Value);
      } catch {
        return undefined;
      }
    };
    const path = argument<string[]>("path", "address[]");
    const storage = frame.type === "DELEGATECALL" ? frame.from : frame.to;
    return { contract: storage, bidToken, path, token: argument("token", "address") };
  }

  async #describe(address: string): Promise<string | undefined> {
    const [contract, own] = await Promise.all([this.#contract(address), this.#chainName(address)]);
    if (!contract) return own && `${own.name} ${own.kind}`;
    const { contractName } = contract;
    return own && !contractName.includes(own.name) ? `${contractName} ${own.name}` : contractName;
  }

  // A Uniswap V2 pair is a token too, whose symbol says nothing.
  #chainName(given: string): Promise<ChainName | undefined> {
    const address = checksummed(given);
    const read = async (): Promise<ChainName | undefined> => {
      if ((await optional(getCode(this.rpc, address))) === "0x") return undefined;
      const pool = await readPoolName(this.rpc, address);
      if (pool) return { name: pool, kind: "pool" };
      const token = await readTokenName(this.rpc, address);
      return token === undefined ? undefined : { name: token, kind: "token" };
    };
    if (!this.#chainNames.has(address)) this.#chainNames.set(address, read());
    return this.#chainNames.get(address)!;
  }

  async #likelyCause(frame: CallFrame, contract?: ProjectContract): Promise<Revert["likely"]> {
    if (frame.type.startsWith("CREATE")) return undefined;
    const last = frame.calls.at(-1);
    if (!last) return contract && refusalOf(frame, contract);
    // A precompile has no code either, but it answers.
    const unanswered = !last.error && last.input !== "0x" && last.output === "0x" && last.gasUsed === 0n;
    return unanswered && (await optional(getCode(this.rpc, last.to))) === "0x"
      ? noCodeAt(checksummed(last.to))
      : undefined;
  }

  // The latest code, which even a pruned node has.
  #contract(address: string): Promise<ProjectContract | undefined> {
    const key = address.toLowerCase();
    if (!this.#contracts.has(key)) {
      const identify = (code = "0x"): ProjectContract | undefined =>
        code === "0x" ? undefined : (this.catalog.contractWith(code.toLowerCase()) ?? this.catalog.contractAt(key));
      this.#contracts.set(key, optional(getCode(this.rpc, key)).then(identify));
    }
    return this.#contracts.get(key)!;
  }
}
