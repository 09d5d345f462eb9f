import { AtlasError, type AtlasErrorCode } from "../base/errors";
import type { Reason } from "../explain";

/** Why an operation was not taken, or came to nothing. A caller gets `reason.code` and `details` in the error's `data`. */
export class Refusal extends AtlasError {
  constructor(
    readonly reason: Reason,
    code: AtlasErrorCode = "AUCTION_REFUSED",
    readonly details: { field?: string; transactionHash?: string } = {},
  ) {
    super(code, reason.cause, reason.remedy);
  }
}

/** The refusal of one field of a request. `problem` ends the sentence that the field's name begins. */
export function fieldRefusal(code: string, field: string, problem: string, remedy: string): Refusal {
  return new Refusal({ code, cause: `${field} ${problem}`, remedy }, "AUCTION_REFUSED", { field });
}

/** The refusal of an operation that failed, in a simulation or on the chain. `lead` has no full stop. */
export function failureRefusal(lead: string, reason: Reason, transactionHash?: string): Refusal {
  const cause = `${lead}: ${reason.code}. ${reason.cause}`;
  return new Refusal({ ...reason, cause }, transactionHash ? "TRANSACTION_REVERTED" : "AUCTION_REFUSED", {
    transactionHash,
  });
}
