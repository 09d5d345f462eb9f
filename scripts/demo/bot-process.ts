import { type ChildProcess, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { createInterface } from "node:readline";

/** A line of an engine's log. */
export type Logged = Record<string, string | undefined> & { event: string };

/** A bot in a process of its own, seen through its log. */
export class BotProcess {
  readonly records: Logged[] = [];
  /** All that it has printed. */
  output = "";
  /** Resolves to its exit code, or to the signal that ended it. */
  readonly exited: Promise<number | string>;
  readonly #child: ChildProcess;
  readonly #changes = new EventEmitter();
  #ended = false;

  constructor([file, ...args]: string[], cwd: string, env: Record<string, string>) {
    this.#child = spawn(file, args, { cwd, env: { PATH: process.env.PATH, ...env } });
    const kill = (): boolean => this.#child.kill("SIGKILL");
    process.once("exit", kill);
    this.#child.stderr!.on("data", (chunk: Buffer) => (this.output += chunk.toString()));
    createInterface(this.#child.stdout!).on("line", (line) => {
      this.output += `${line}\n`;
      if (line.startsWith("{")) this.records.push(JSON.parse(line) as Logged);
      this.#changes.emit("change");
    });
    this.exited = once(this.#child, "close").then(([code, signal]) => {
      process.off("exit", kill);
      this.#ended = true;
      this.#changes.emit("change");
      return (code ?? signal) as number | string;
    });
  }

  /** The first record of this event, or of this event for one intent, once it is there. */
  logged(event: string, id?: string): Promise<Logged> {
    return this.until((record) => record.event === event && (id === undefined || record.id === id), event);
  }

  /** The first record that passes a test, once it is there. */
  async until(test: (record: Logged) => boolean, event = "what was awaited"): Promise<Logged> {
    for (;;) {
      const found = this.records.find(test);
      if (found) return found;
      if (this.#ended) throw new Error(`The bot ended before it logged ${event}:\n${this.output}`);
      await once(this.#changes, "change");
    }
  }

  /** Signals it, and waits for its end. */
  stop(signal: NodeJS.Signals = "SIGTERM"): Promise<number | string> {
    this.#child.kill(signal);
    return this.exited;
  }
}
