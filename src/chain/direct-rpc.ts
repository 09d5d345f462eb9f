import { systemClock } from "../base/clock";
import type { Rpc } from "./ports";
import { toRpcError } from "./request";
import type { Eip1193 } from "./transport";

/** An `Rpc` for a page that only reads through a wallet. It types errors, and leaves retries to the wallet to stay small. */
export function directRpc(provider: Eip1193): Rpc {
  async function request<Answer>(method: string, params: readonly unknown[] = []): Promise<Answer> {
    try {
      return (await provider.request({ method, params: [...params] })) as Answer;
    } catch (thrown) {
      throw toRpcError(thrown, method, { urls: [], name: "The provider" });
    }
  }
  return { request, pin: () => undefined, pinnedBlock: undefined, inProcess: false, urls: [], clock: systemClock };
}
