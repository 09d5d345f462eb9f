import { SOLVER_PATH } from "../../../protocol/gateway-wire";
import { redact } from "../../../sdk/redact";

/** A gateway's words, fit to print. The usual path is no secret, and most of its messages speak of a solver. */
export function quoteGateway(words: string, url: string): string {
  return redact(words, url.replace(SOLVER_PATH, "/"));
}
