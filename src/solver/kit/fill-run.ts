import { z } from "zod";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { Mutex, sharedBy } from "../../base/mutex";
import { redact } from "../../base/text";
import { estimateGas } from "../../chain/call";
import { isRpcError } from "../../chain/errors";
import type { Skip } from "../intent";
import type { Json, Outcome, Withdrawn } from "../venue";
import { net } from "./amounts";
import { allowanceOf, approvalStep, approvalSteps, type AccountCall } from "./approvals";
import type { Fill, FillChecks } from "./fill";
import type { Reverted } from "./probe";
import { realizedAmounts } from "./realized";
import { storedBigInt } from "./stored";
import type { SubmissionHooks, Submitted, Submitter } from "./submitter";

const REVOKE_TRIES = 3;
/** A contract can tell a simulation from a transaction, and burn our gas only in the second. */
const MAX_GAS_GROWTH = 2n;

const AMOUNTS = z.array(z.object({ chainId: z.number(), token: z.string(), amount: storedBigInt }));
/** The checkpoint of a fill. */
export const PROGRESS = z.object({
  version: z.literal(1),
  chainId: z.number(),
  spender: z.string(),
  tokens: z.array(z.string()),
  accounts: z.array(z.string()),
  onSuccess: AMOUNTS,
  realized: AMOUNTS,
  mined: z.object({ chainId: z.number(), block: z.number() }).optional(),
  /** The submission under way, in the submitter's own format. */
  open: z.object({ fills: z.boolean(), state: z.json() }).optional(),
  outcome: z.object({
    status: z.enum(["won", "lost", "failed", "skipped"]),
    cause: z.string().optional(),
    detail: z.string().optional(),
    hash: z.string().optional(),
    final: z.boolean().optional(),
  }),
});
type Progress = z.output<typeof PROGRESS>;

// An allowance is one number, so two fills that need one from the same spender cannot overlap.
const mutexOf = sharedBy(() => new Mutex());

/** The transactions of one fill, one after another. */
export class FillRun {
  #sent = false;
  /** A submission that was abandoned, and may yet be mined. */
  #abandoned?: Progress["open"];

  constructor(
    readonly submitter: Submitter,
    readonly hooks: SubmissionHooks,
    readonly progress: Progress,
  ) {}

  exclusively<Result>(job: () => Promise<Result>): Promise<Result> {
    const { provider, address } = this.submitter;
    const { spender, tokens } = this.progress;
    return tokens.length === 0 ? job() : mutexOf(provider, `${address}:${spender}`).run(job);
  }

  async send(fill: Fill, checks: FillChecks): Promise<Outcome | Withdrawn> {
    try {
      const skip = await this.#approveAndFill(fill, checks);
      if (skip && !this.#sent) return skip;
      if (skip) {
        const final = !["refused", ...(checks.passing ?? [])].includes(skip.skip);
        this.progress.outcome = { status: "skipped", cause: skip.skip, detail: skip.detail, final };
      }
    } catch (error) {
      // With a submission open, only `recover` can tell the end.
      if (!this.#sent || this.progress.open || this.hooks.signal.aborted) throw error;
      this.progress.outcome = { status: "failed", cause: "error", detail: (error as Error).message };
    }
    return this.#sent ? this.#finish() : this.#end();
  }

  async recover(): Promise<Outcome | Withdrawn> {
    const { open } = this.progress;
    if (open) await this.#track(open.fills, (hooks) => this.submitter.recover(open.state, hooks));
    return this.#finish();
  }

  async #approveAndFill(fill: Fill, checks: FillChecks): Promise<Skip | undefined> {
    const steps = await approvalSteps(this.submitter, fill.to, fill.approvals);
    const early = steps.length > 0 && (await checks.obstacle());
    if (early) return early;
    for (const step of steps) {
      const end = await this.#submit(step, fill);
      if ("skip" in end) return end;
      if ("revertData" in end) return { skip: "reverts", detail: `The approval of ${step.to} reverts.` };
      if (end.status === "succeeded") continue;
      const detail = "detail" in end ? end.detail : `The approval of ${step.to} did not succeed.`;
      this.progress.outcome = { status: "failed", cause: "approval", detail };
      return undefined;
    }
    const late = await checks.obstacle();
    if (late) return late;
    const end = await this.#submit(fill, fill, true);
    if ("skip" in end) return end;
    return "revertData" in end ? checks.explain(end.revertData) : undefined;
  }

  async #submit(
    { to, data, value }: AccountCall,
    { deadline, maxFeePerGas, gasUsed }: Pick<Fill, "deadline" | "maxFeePerGas" | "gasUsed">,
    fills = false,
  ): Promise<Submitted | Reverted | Skip> {
    const { submitter } = this;
    const gas = await this.#estimate({ to, data, value });
    if (typeof gas !== "bigint") return gas;
    if (gasUsed !== undefined && gas > MAX_GAS_GROWTH * gasUsed) {
      return {
        skip: "gas-grew",
        detail: `A call to ${to} needs ${gas} gas, and the fill was priced at ${gasUsed} gas.`,
      };
    }
    // Others' transactions can come first, and make the same call dearer.
    const gasLimit = (gas * 5n) / 4n;
    return this.#track(fills, (hooks) =>
      submitter.submit({ to, data, value, gasLimit, deadline, maxFeePerGas }, hooks),
    );
  }

  async #estimate(step: AccountCall): Promise<bigint | Reverted | Skip> {
    const { provider, address } = this.submitter;
    try {
      return await estimateGas(ethersRpc(provider), { from: address, ...step }, "latest");
    } catch (error) {
      if (isRpcError(error, "revert")) return { revertData: error.data! };
      if (isRpcError(error, "gas-limit")) return { skip: "reverts", detail: error.summary };
      throw error;
    }
  }

  async #track(fills: boolean, job: (hooks: SubmissionHooks) => Promise<Submitted>): Promise<Submitted | Skip> {
    const { progress, hooks } = this;
    const end = await job({
      signal: hooks.signal,
      sent: () => (fills ? hooks.sent() : undefined),
      checkpoint: (state) => {
        progress.open = { fills, state };
        // The journal refuses a URL, and one in a revert's reason must not keep an allowance from being taken back.
        progress.outcome.detail &&= redact(progress.outcome.detail);
        return hooks.checkpoint(JSON.parse(JSON.stringify(PROGRESS.encode(progress))) as Json);
      },
    });
    // A refusal before signing, as when gas is over the cap, may pass.
    if (end.status === "refused" && !progress.open) return { skip: "refused", detail: end.detail };
    if (end.status === "abandoned") this.#abandoned ??= progress.open;
    delete progress.open;
    this.#sent ||= end.status !== "refused";
    if ("receipt" in end) {
      const { chainId, accounts, mined } = progress;
      // The next step reads what this one wrote, also if the submitter is the user's own.
      ethersRpc(this.submitter.provider).pin(end.receipt.block);
      progress.realized.push(...realizedAmounts(chainId, end.receipt, accounts));
      progress.mined = { chainId, block: Math.max(end.receipt.block, mined?.block ?? 0) };
    }
    if (fills) progress.outcome = outcomeOf(end);
    if (fills && end.status === "succeeded") progress.realized.push(...progress.onSuccess);
    return end;
  }

  async #finish(): Promise<Outcome | Withdrawn> {
    const { progress } = this;
    const left: string[] = [];
    for (const token of progress.tokens) if (!(await this.#revoke(token))) left.push(token);
    if (left.length > 0) {
      const { status, detail = "", hash } = progress.outcome;
      const warning = `${progress.spender} may still have an allowance of ${left.join(" and ")}. Set it to zero.`;
      progress.outcome = {
        status: status === "skipped" ? "failed" : status,
        cause: "allowance-left",
        detail: `${detail} ${warning}`.trim(),
        hash,
      };
    }
    return this.#end();
  }

  #end(): Outcome | Withdrawn {
    const { outcome, realized, mined } = this.progress;
    const { status, cause, detail, hash, final } = outcome;
    const shared = { detail, realized: net(realized), mined };
    return status === "skipped" ? { skip: cause!, final, ...shared } : { status, cause, hash, ...shared };
  }

  async #revoke(token: string): Promise<boolean> {
    const { submitter, progress } = this;
    const step = approvalStep(progress.spender, { token, amount: 0n });
    for (let tries = 0; tries < REVOKE_TRIES; tries++) {
      const abandoned = this.#abandoned;
      if (!abandoned && !(await allowanceOf(submitter, token, progress.spender))) return true;
      const end = await this.#submit(step, { deadline: Number.MAX_SAFE_INTEGER });
      if (!("status" in end) || end.status === "refused" || end.status === "abandoned") return false;
      // This used the nonce of the abandoned submission or a later one, which decides its fate.
      this.#abandoned = undefined;
      if (abandoned) await this.#track(abandoned.fills, (hooks) => submitter.recover(abandoned.state, hooks));
      if (end.status === "succeeded") return true;
    }
    return false;
  }
}

function outcomeOf(end: Submitted): Progress["outcome"] {
  if (!("receipt" in end)) return { status: "failed", cause: end.status, detail: end.detail };
  const { hash } = end.receipt;
  return end.status === "succeeded" ? { status: "won", hash } : { status: "failed", cause: end.status, hash };
}
