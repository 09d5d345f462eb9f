import type { Clock } from "../../src/base/clock";

/** A clock that runs `speed` times as fast as the real one, so that a test can sit through a product's long waits. */
export function fastClock(speed: number): Clock {
  const start = Date.now();
  return {
    now: () => start + (Date.now() - start) * speed,
    setTimer(ms, callback) {
      const timer = setTimeout(callback, Math.min(ms / speed, 2 ** 31 - 1));
      return () => clearTimeout(timer);
    },
  };
}

/** A clock that jumps to its next timer whenever nothing else is ready to run. For tests with no socket in them. */
export function virtualClock(): Clock {
  let now = 0;
  let scheduled = false;
  const timers = new Set<{ at: number; callback: () => void }>();
  const schedule = (): void => {
    if (scheduled || timers.size === 0) return;
    scheduled = true;
    setImmediate(() => {
      scheduled = false;
      const [next] = [...timers].sort((a, b) => a.at - b.at);
      if (!next) return;
      timers.delete(next);
      now = Math.max(now, next.at);
      next.callback();
      schedule();
    });
  };
  return {
    now: () => now,
    setTimer(ms, callback) {
      const timer = { at: now + ms, callback };
      timers.add(timer);
      schedule();
      return () => void timers.delete(timer);
    },
  };
}
