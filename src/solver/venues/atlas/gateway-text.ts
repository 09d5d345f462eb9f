import { redact } from "../../../base/text";
import { SOLVER_PATH } from "../../../protocol/gateway-wire";

/** A gateway's text, fit to print. The usual path is no secret, and most of its messages speak of a solver. */
export function redactGatewayText(text: string, url: string): string {
  return redact(text, url.replace(SOLVER_PATH, "/"));
}
