import { Interface } from "ethers";
import { redact } from "../../../base/text";
import type { Skip } from "../../intent";
import { FILLER } from "./abi";

const REACTOR_ERRORS = [
  ...["DeadlineBeforeEndTime", "DeadlinePassed", "EndTimeBeforeStartTime", "OrderEndTimeBeforeStartTime"],
  ...["IncorrectAmounts", "InputAndOutputDecay", "InputAndOutputFees", "InsufficientEth", "NativeTransferFailed"],
  ...["InvalidCosignature", "InvalidCosignerInput", "InvalidCosignerOutput", "InvalidReactor", "NoExclusiveOverride"],
  ...["InvalidContractSignature", "InvalidNonce", "InvalidSignature", "InvalidSignatureLength", "InvalidSigner"],
].map((name) => `error ${name}()`);

let errors: Interface | undefined;

/** Explains the revert of a simulated fill. */
export function explainRevert(data: string): Skip {
  errors ??= new Interface([
    ...REACTOR_ERRORS,
    "error SignatureExpired(uint256)",
    ...FILLER.fragments.filter(({ type }) => type === "error"),
  ]);
  let reason = data.slice(0, 138);
  try {
    const error = errors.parseError(data);
    // A token or a validator chooses this text.
    if (error) reason = redact(`${error.name}(${error.args.join(", ")})`);
  } catch {
    // Data that only begins like a known error is shown as it is.
  }
  const hint = reason.includes("TRANSFER_FROM_FAILED")
    ? " The swapper, or the filler, lacks the tokens or an allowance."
    : "";
  return { skip: "reverts", detail: `The fill would revert with ${reason === "0x" ? "no reason" : reason}.${hint}` };
}
