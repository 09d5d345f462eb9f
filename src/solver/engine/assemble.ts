import { Breaker } from "./breaker";
import { Rules } from "../constraints";
import type { Bands } from "../inventory/bands";
import { InventoryLedger, placeKey } from "../inventory/ledger";
import type { Inventory } from "../inventory/types";
import { FileJournal } from "../journal/file";
import { MemoryJournal } from "../journal/memory";
import type { Journal } from "../journal/types";
import type { Log } from "../../service/log";
import type { EngineOptions, VenueOverrides } from "../options";
import type { VenueDeps } from "./venue-deps";

/** The journal that the options ask for. */
export function journalOf({ journal, send }: EngineOptions<unknown>): Journal {
  const given = typeof journal === "string" ? { path: journal } : journal;
  if (!send || !given) return new MemoryJournal(given && "keepMs" in given ? given.keepMs : undefined);
  return "write" in given ? given : new FileJournal(given);
}

/** The inventory that the options ask for. */
export function inventoryOf({ inventory = {} }: EngineOptions<unknown>, bands: Bands, log: Log): Inventory {
  if ("reserve" in inventory) return inventory;
  return new InventoryLedger(inventory.refreshMs, {
    read: (place, amount) => bands.observe(place, amount),
    failed: (place, error) => log("warn", "inventory.error", { balance: placeKey(place), error }),
  });
}

/** What a venue has to itself. */
export function ownDeps(
  name: string,
  { constraints = {}, prices, breaker = {}, limits = {}, send = false }: VenueOverrides,
  log: Log,
): Pick<VenueDeps, "rules" | "prices" | "breaker" | "limits" | "send"> {
  const { inFlight = 256, waiting = 1_000, retries = 100, stepMs = 5_000 } = limits;
  return {
    rules: new Rules(constraints, prices),
    prices,
    breaker: new Breaker(breaker, (state) => log(state === "closed" ? "info" : "warn", "breaker", { state }, name)),
    limits: { inFlight, waiting, retries, stepMs },
    send,
  };
}
