import type { EthereumProvider } from "hardhat/types";

/** Gives Hardhat 2's own network the `callTracer` that it lacks. Other requests pass as they did. */
export function addCallTracer(provider: EthereumProvider): void {
  const [request, send] = [provider.request.bind(provider), provider.send.bind(provider)];
  const trace = async (params: unknown): Promise<unknown> =>
    (await import("./call-tracer")).traceCalls(provider, String((params as unknown[])[0]));
  provider.request = (call) => (wantsCalls(call.method, call.params) ? trace(call.params) : request(call));
  provider.send = (method, params) => (wantsCalls(method, params) ? trace(params) : send(method, params));
}

function wantsCalls(method: string, params: unknown): boolean {
  if (method !== "debug_traceTransaction" || !Array.isArray(params)) return false;
  return (params[1] as { tracer?: unknown } | undefined)?.tracer === "callTracer";
}
