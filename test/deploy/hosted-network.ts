import type { Clock } from "../../src/base/clock";
import type { Eip1193 } from "../../src/chain/transport";
import type { Host } from "../../tasks/host";
import { type FaultyProxyOptions, startFaultyProxy } from "../support/faulty-proxy";
import { httpNetwork } from "../support/tasks";

/**
 * A Hardhat network with these keys, behind the faulty proxy. Its clock jumps to the next timer once no request is on
 * its way but one that the proxy lets hang, so a long wait takes no time, and a slow machine causes no time-out.
 */
export async function startHostedNetwork(upstream: string | Eip1193, accounts: string[], options?: FaultyProxyOptions) {
  const timers = new Set<{ at: number; callback: () => void }>();
  let now = 0;
  let open = { requests: 0 };
  const hanging = () => proxy.hits.filter(({ fault }) => fault === "hang").length;

  function jump() {
    const [next] = [...timers].sort((a, b) => a.at - b.at);
    if (!next || open.requests > hanging()) return;
    timers.delete(next);
    now = Math.max(now, next.at);
    next.callback();
  }
  const ticker = setInterval(jump, 1);
  const clock: Clock = {
    now: () => now,
    setTimer(ms, callback) {
      const timer = { at: now + ms, callback };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
  };
  const proxy = await startFaultyProxy(upstream, { ...options, clock });

  const connect: Host["connect"] = async () => {
    // Hardhat's own time-out would end a hanging request in real time.
    const network = await httpNetwork(proxy.url, { accounts, timeout: 0 }).connect();
    const own = (open = { requests: 0 });
    const request: Eip1193["request"] = (call) => {
      own.requests++;
      return network.provider.request(call).finally(() => own.requests--);
    };
    return { ...network, provider: { request }, clock };
  };
  function stop() {
    clearInterval(ticker);
    proxy.stop();
  }
  return { proxy, connect, stop };
}

export type HostedNetwork = Awaited<ReturnType<typeof startHostedNetwork>>;
