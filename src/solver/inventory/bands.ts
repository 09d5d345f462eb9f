import { placeKey } from "./ledger";
import type { Band, BandReport, Place } from "./types";

/** Follows balances against their target bands. */
export class Bands {
  private readonly latest = new Map<Band, BandReport>();

  constructor(
    readonly bands: Band[],
    private readonly onCrossing: (report: BandReport) => void,
  ) {}

  get reports(): BandReport[] {
    return [...this.latest.values()];
  }

  /** Takes in a balance, and reports it if it has left a band or come back. */
  observe(place: Place, balance: bigint): void {
    for (const band of this.bands.filter((each) => placeKey(each) === placeKey(place))) {
      const position = balance < (band.min ?? 0n) ? "below" : balance > (band.max ?? balance) ? "above" : "within";
      const before = this.latest.get(band)?.position ?? "within";
      const report = { ...band, balance, position } as const;
      this.latest.set(band, report);
      if (position !== before) this.onCrossing(report);
    }
  }
}
