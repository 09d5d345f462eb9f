import { concat, getAddress, type Log, zeroPadValue } from "ethers";
import { HookMeter__factory } from "../../generated";
import { EXECUTION_PHASES, type ExecutionPhase } from "../../protocol/enums";
import { type DevProvider, newAccount } from "../accounts";
import { copyCode } from "./copy-code";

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
  logs: Log[];
}

const METER = HookMeter__factory.createInterface();
const [ENTERED, LEFT] = [METER.getEvent("HookEntered"), METER.getEvent("HookLeft")];
const [ENTERED_TOPIC, LEFT_TOPIC] = [ENTERED.topicHash, LEFT.topicHash];

/** Puts a meter in front of a module, whose storage and balance stay where they are. Only a revert takes it away. */
export async function installMeter(
  provider: DevProvider,
  module: string,
  watched: string[],
  raisesLimits: boolean,
): Promise<void> {
  const original = newAccount().address;
  await copyCode(provider, module, original);
  const { data } = await new HookMeter__factory().getDeployTransaction(original, watched.length, raisesLimits);
  const code = (await provider.send("eth_call", [{ data }, "latest"])) as string;
  await provider.send("hardhat_setCode", [module, concat([code, ...watched.map((one) => zeroPadValue(one, 32))])]);
}

/** The hooks that a receipt's logs show, in their order. */
export function readHooks(logs: readonly Log[], environment: string, watched: string[]): HookRun[] {
  const byAccount = (balances: bigint[]): Map<string, bigint> => new Map(watched.map((one, i) => [one, balances[i]]));
  const runs: HookRun[] = [];
  let open: Omit<HookRun, "gasUsed" | "after"> | undefined;
  for (const log of logs) {
    const topic = getAddress(log.address) === environment ? log.topics[0] : undefined;
    if (topic === ENTERED_TOPIC) {
      const [phase, balances] = METER.decodeEventLog(ENTERED, log.data) as unknown as [bigint, bigint[]];
      open = { phase: EXECUTION_PHASES[Number(phase)], before: byAccount(balances), logs: [] };
    } else if (topic === LEFT_TOPIC && open) {
      const [gasUsed, balances] = METER.decodeEventLog(LEFT, log.data) as unknown as [bigint, bigint[]];
      runs.push({ ...open, gasUsed, after: byAccount(balances) });
      open = undefined;
    } else open?.logs.push(log);
  }
  return runs;
}
