import { createParser } from "eventsource-parser";
import { type Clock, sleep } from "../../../base/clock";
import { backoffMs } from "../../../base/retry";
import { messageOf, redact } from "../../../base/text";

/** The server sends a comment after 15 silent seconds. */
const MAX_SILENCE_MS = 45_000;
const MAX_EVENT_LENGTH = 2 ** 22;

/** What a stream tells its owner. Reasons never hold the URL. */
export interface StreamListener {
  event(data: string): void;
  up(): void;
  down(reason: string, retryMs: number): void;
}

/** Follows server-sent events until the signal aborts, over as many connections as that takes. */
export async function followStream(
  url: string,
  listener: StreamListener,
  signal: AbortSignal,
  clock: Clock,
): Promise<void> {
  for (let failures = 0; !signal.aborted; failures++) {
    const reason = await readOnce(url, listener, { signal, clock, onData: () => (failures = 0) }).catch(reasonOf);
    if (signal.aborted) return;
    const retryMs = backoffMs(failures);
    listener.down(redact(reason, url), retryMs);
    await sleep(retryMs, { signal, clock }).catch(() => undefined);
  }
}

/** Connects once, and says what is wrong if that fails. */
export async function streamProblem(url: string, clock: Clock): Promise<string | undefined> {
  const attempt = new AbortController();
  let problem: string | undefined;
  const down = (reason: string): void => {
    problem = `There is no connection: ${reason}.`;
    attempt.abort();
  };
  await followStream(url, { event: () => undefined, up: () => attempt.abort(), down }, attempt.signal, clock);
  return problem;
}

/** Gives the reason why the connection ended. */
async function readOnce(
  url: string,
  listener: StreamListener,
  { signal, clock, onData }: { signal: AbortSignal; clock: Clock; onData: () => void },
): Promise<string> {
  const connection = new AbortController();
  const end = (): void => connection.abort(new Error("it went silent"));
  signal.addEventListener("abort", end);
  let cancelTimer = clock.setTimer(MAX_SILENCE_MS, end);
  try {
    const response = await fetch(url, { headers: { accept: "text/event-stream" }, signal: connection.signal });
    if (!response.ok || !response.body) return `it answered with HTTP ${response.status}`;
    if (!response.headers.get("content-type")?.includes("text/event-stream")) return "it is not an event stream";
    listener.up();
    let unfinished = 0;
    const finish = (): void => void (unfinished = 0);
    const parser = createParser({ onComment: finish, onEvent: ({ data }) => [finish(), listener.event(data)] });
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      cancelTimer();
      cancelTimer = clock.setTimer(MAX_SILENCE_MS, end);
      onData();
      if ((unfinished += text.length) > MAX_EVENT_LENGTH) return "it sent an event of over 4 MB";
      parser.feed(text);
    }
    return "the server closed it";
  } finally {
    cancelTimer();
    signal.removeEventListener("abort", end);
    end();
  }
}

// fetch says only "fetch failed", and has the system's code in the cause.
function reasonOf(error: unknown): string {
  return (error as { cause?: { code?: string } }).cause?.code ?? messageOf(error);
}
