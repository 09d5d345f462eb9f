import { FetchRequest, type Provider } from "ethers";
import { isAtlasError } from "../../base/errors";
import { redact } from "../../sdk/redact";
import { rpc } from "../rpc";

const TIMEOUT_MS = 10_000;
// Any other error may come from a proxy that has passed the transaction on.
const CERTAIN_REFUSAL =
  /insufficient funds|enough funds|intrinsic gas|block gas limit|invalid (sender|chain)|type not supported|configured cap|ECONNREFUSED|ENOTFOUND|HTTP 40[1345]/i;

/** Why a broadcast failed. Unless that is `certain`, the transaction may be in a pool all the same. */
export interface BroadcastError {
  said: string;
  certain: boolean;
}

export type Broadcast = (signed: string) => Promise<BroadcastError | undefined>;

/** Broadcasts through `privateUrl` if there is one, and then never through the provider. */
export function broadcaster(provider: Provider, privateUrl?: string): Broadcast {
  return async (signed) => {
    try {
      await (privateUrl === undefined ? rpc(provider, "eth_sendRawTransaction", [signed]) : post(privateUrl, signed));
      return undefined;
    } catch (error) {
      const { message, code } = error as Error & { code?: string };
      const said = isAtlasError(error)
        ? error.summary
        : `The private RPC failed: ${code ?? redact(message, privateUrl)}`;
      return { said, certain: CERTAIN_REFUSAL.test(said) };
    }
  };
}

// Not a provider, which would ask a relay for its chain id, and print its failures.
async function post(url: string, signed: string): Promise<void> {
  const request = new FetchRequest(url);
  request.timeout = TIMEOUT_MS;
  request.retryFunc = () => Promise.resolve(false);
  request.body = { jsonrpc: "2.0", id: 1, method: "eth_sendRawTransaction", params: [signed] };
  const response = await request.send();
  if (!response.ok()) throw new Error(`HTTP ${response.statusCode}`);
  const { error } = response.bodyJson as { error?: { message?: unknown } };
  if (error) throw new Error(String(error.message));
}
