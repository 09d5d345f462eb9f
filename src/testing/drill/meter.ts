import { copyCode } from "../../chain/dev-node";
import type { Rpc } from "../../chain/ports";
import type { RawLog } from "../../chain/receipts";
import { abi } from "../../generated/abi/HookMeter";
import { creationCode } from "../../generated/bytecode/HookMeter";
import { word } from "../../protocol/encoding";
import { EXECUTION_PHASES, type ExecutionPhase } from "../../protocol/enums";
import { sameAddress } from "../../protocol/operations";
import { newAccount } from "../accounts";
import { eventReader } from "./events";
import { installCode } from "./install";

// No event of Atlas tells a hook's gas or where the native token went, and a trace takes ten times as long as the
// metacall. So the module's code moves aside, and a meter at its address runs it and logs both.

/** One run of a hook that was not undone. */
export interface HookRun {
  phase: ExecutionPhase;
  gasUsed: bigint;
  /** The native balances of the watched accounts. */
  before: Map<string, bigint>;
  after: Map<string, bigint>;
  /** What was logged meanwhile. */
  logs: RawLog[];
}

const readEntered = eventReader<[phase: number, balances: bigint[]]>(abi, "HookEntered");
const readLeft = eventReader<[gasUsed: bigint, balances: bigint[]]>(abi, "HookLeft");

/** Puts a meter in front of a module, whose storage and balance stay where they are. Only a revert takes it away. */
export async function installMeter(rpc: Rpc, module: string, watched: string[], raisesLimits: boolean): Promise<void> {
  const original = newAccount().address;
  await copyCode(rpc, module, original);
  const args = [original, watched.length, raisesLimits];
  await installCode(rpc, module, { abi, creationCode }, args, watched.map(word).join(""));
}

/** The hooks that a receipt's logs show, in their order. */
export function readHooks(logs: readonly RawLog[], environment: string, watched: string[]): HookRun[] {
  const byAccount = (balances: bigint[]): Map<string, bigint> => new Map(watched.map((one, i) => [one, balances[i]]));
  const runs: HookRun[] = [];
  let open: Omit<HookRun, "gasUsed" | "after"> | undefined;
  for (const log of logs) {
    const [entered, left] = sameAddress(log.address, environment) ? [readEntered(log), readLeft(log)] : [];
    if (entered) {
      const [phase, balances] = entered;
      open = { phase: EXECUTION_PHASES[phase], before: byAccount(balances), logs: [] };
    } else if (left && open) {
      const [gasUsed, balances] = left;
      runs.push({ ...open, gasUsed, after: byAccount(balances) });
      open = undefined;
    } else open?.logs.push(log);
  }
  return runs;
}
