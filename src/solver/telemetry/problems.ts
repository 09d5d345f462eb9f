import type { Log } from "../../service/log";
import type { Secrets } from "../../service/secrets";

/** What keeps a venue or a chain from working at present, by name. Each is logged when it begins and when it ends. */
export class Problems {
  readonly #current = new Map<string, string>();

  constructor(
    private readonly log: Log,
    private readonly secrets: Secrets,
    private readonly venue?: string,
  ) {}

  /** Each problem, as a sentence that is fit to print. */
  get all(): string[] {
    return [...this.#current.values()];
  }

  /** Reports a problem, or with none that it is over. */
  set(name: string, problem?: unknown): void {
    if (problem === undefined) {
      if (this.#current.delete(name)) this.log("info", "health.recovered", { name }, this.venue);
      return;
    }
    const reason = this.secrets.text(problem);
    if (!this.#current.has(name)) this.log("warn", "health.problem", { name, reason }, this.venue);
    this.#current.set(name, reason);
  }
}
