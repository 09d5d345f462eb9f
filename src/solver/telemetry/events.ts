import { AtlasError } from "../../base/errors";
import type { Ending } from "../ending";
import type { BandReport } from "../inventory/types";
import type { Log } from "../../service/log";

/** What an engine tells its listeners. */
export interface EngineEvents {
  /** An intent has ended, in whatever way. */
  ended: Ending;
  /** A balance has left its band, or is back in it. */
  band: BandReport;
}

/** Calls listeners so that none can harm the engine or another, by throwing or by rejecting. */
export class Events {
  private readonly listeners: { [Name in keyof EngineEvents]: Set<(event: EngineEvents[Name]) => unknown> } = {
    ended: new Set(),
    band: new Set(),
  };

  constructor(private readonly log: Log) {}

  on<Name extends keyof EngineEvents>(name: Name, listener: (event: EngineEvents[Name]) => unknown): () => void {
    if (!Object.hasOwn(this.listeners, name)) {
      throw new AtlasError("INVALID_ARGUMENT", `An engine has no event ${name}.`, 'Listen for "ended" or "band".');
    }
    this.listeners[name].add(listener);
    return () => void this.listeners[name].delete(listener);
  }

  emit<Name extends keyof EngineEvents>(name: Name, event: EngineEvents[Name]): void {
    for (const listener of [...this.listeners[name]]) this.call(() => listener(event));
  }

  call(listener: () => unknown): void {
    const run = async (): Promise<unknown> => await listener();
    run().catch((error: unknown) => this.log("error", "listener.error", { error }));
  }
}
