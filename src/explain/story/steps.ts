import { hasFlag } from "../../protocol/flags";
import { explainFailure, sharpen } from "../reasons/failures";
import { readBundleFacts } from "../reasons/read-facts";
import { explainRejection } from "../reasons/rejections";
import type { Frame } from "../trace/frame";
import type { Step } from "../types";
import type { Ending } from "./ending";
import { revertBelow, type Scene } from "./scene";
import { auctionSteps } from "./turns";

/** The steps of a metacall, up to the one that stopped it. */
export async function stepsOf(scene: Scene, ending: Ending): Promise<Step[]> {
  const steps = await ranSteps(scene, ending);
  const { failure, rejection, error } = ending;
  if (!failure) return steps;

  const last = steps.at(-1)?.kind === failure.kind ? steps.pop()! : { kind: failure.kind };
  const step: Step = { ...last, status: "failed", reasons: [] };
  step.revert = failure.frame && (await revertBelow(scene, failure.frame));
  const reason = rejection
    ? explainRejection(rejection, await readBundleFacts(scene.context, scene.sent.bundle, scene.circumstances))
    : explainFailure(failure.code, scene.namer.native, error);
  return [...undo(steps), { ...step, reasons: [sharpen(reason, step, step.revert)] }];
}

/** Marks what succeeded as taken back. Bid finding always is. */
export function undo(steps: Step[]): Step[] {
  return steps.map((step) =>
    step.status === "ok" && step.kind !== "bidFinding" ? { ...step, status: "undone" } : step,
  );
}

async function ranSteps(scene: Scene, ending: Ending): Promise<Step[]> {
  const { phases, blank, namer } = scene;
  const { userOp } = scene.sent.bundle;
  const stop = ending.failure?.kind;
  const steps: Step[] = [];
  const add = (kind: Step["kind"], frame: Frame | undefined, gasLimit?: bigint, detail?: string): void =>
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

  steps.push(...(await auctionSteps(scene, ending)));
  if (stop === "auction" || (phases && !phases.allocate)) return steps;

  const left = userOp.dappGasLimit - (phases?.preOps?.gasUsed ?? 0n);
  add("allocateValue", phases?.allocate, left > 0n ? left : 0n);
  return steps;
}
