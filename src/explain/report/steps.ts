import { hasFlag } from "../../protocol/flags";
import { explainFailure, refineReason } from "../reasons/failures";
import { nameModuleGuard } from "../reasons/module-guards";
import { readBundleFacts } from "../reasons/read-facts";
import { explainRejection } from "../reasons/rejections";
import type { CallFrame } from "../trace/frame";
import type { MetacallStep } from "../types";
import type { MetacallEnding } from "./ending";
import { revertBelow, type MetacallContext } from "./metacall-context";
import { auctionSteps } from "./turns";

/** The steps of a metacall, up to the one that stopped it. */
export async function stepsOf(metacall: MetacallContext, ending: MetacallEnding): Promise<MetacallStep[]> {
  const steps = await ranSteps(metacall, ending);
  const { failure, rejection, error } = ending;
  if (!failure) return steps;

  const last = steps.at(-1)?.kind === failure.kind ? steps.pop()! : { kind: failure.kind };
  const step: MetacallStep = { ...last, status: "failed", reasons: [] };
  step.revert = failure.frame && (await revertBelow(metacall, failure.frame));
  const reason = rejection
    ? explainRejection(rejection, await readBundleFacts(metacall.context, metacall.sent.bundle, metacall.blockContext))
    : explainFailure(failure.code, {
        native: metacall.namer.native,
        error,
        gasPrice: metacall.receipt.gasPrice,
        solverCount: metacall.sent.bundle.solverOps.length,
      });
  const refined = step.revert
    ? refineReason(reason, step, step.revert)
    : await nameModuleGuard(metacall.context, metacall.sent.bundle.userOp, reason, metacall.blockContext);
  return [...undo(steps), { ...step, reasons: [refined] }];
}

/** Marks what succeeded as taken back. Bid finding always is. */
export function undo(steps: MetacallStep[]): MetacallStep[] {
  return steps.map((step) =>
    step.status === "ok" && step.kind !== "bidFinding" ? { ...step, status: "undone" } : step,
  );
}

async function ranSteps(metacall: MetacallContext, ending: MetacallEnding): Promise<MetacallStep[]> {
  const { phases, blank, namer } = metacall;
  const { userOp } = metacall.sent.bundle;
  const stop = ending.failure?.kind;
  const steps: MetacallStep[] = [];
  const add = (kind: MetacallStep["kind"], frame: CallFrame | undefined, gasLimit?: bigint, detail?: string): void =>
    void steps.push({
      kind,
      status: "ok",
      detail,
      gasUsed: frame?.gasUsed,
      gasLimit: blank ? undefined : gasLimit,
      reasons: [],
    });
  if (stop === "validation" || (stop === "execution" && !phases)) return steps;

  if (phases ? phases.preOps : hasFlag(userOp.callConfig, "requirePreOps"))
    add("preOps", phases?.preOps, userOp.dappGasLimit);
  if (stop === "preOps" || (phases && !phases.user)) return steps;

  const target = blank ? undefined : await namer.call({ type: "CALL", to: userOp.dapp, input: userOp.data });
  add("userCall", phases?.user, userOp.gas, target);
  if (stop === "userCall") return steps;

  steps.push(...(await auctionSteps(metacall, ending)));
  if (stop === "auction" || (phases && !phases.allocate)) return steps;

  const left = userOp.dappGasLimit - (phases?.preOps?.gasUsed ?? 0n);
  add("allocateValue", phases?.allocate, left > 0n ? left : 0n);
  return steps;
}
