// An auctioneer that takes its options from its parent, and answers each further message with what it has used.
import { type AuctioneerOptions, createAuctioneer } from "../src/gateway/live";
import { liveHeap } from "./measure";

/** Processor time so far, less that of these measurements, and the live heap in megabytes. */
export interface Usage {
  cpuMs: number;
  heap: number;
}

const cpuMs = (): number => Object.values(process.cpuUsage()).reduce((sum: number, part: number) => sum + part) / 1_000;
let measuringMs = 0;

process.once("message", (options: AuctioneerOptions) => {
  void createAuctioneer(options).then(({ url, httpUrl }) => {
    process.send!({ url, httpUrl });
    process.on("message", (message: { heap?: boolean }) => {
      const before = cpuMs();
      process.send!({ cpuMs: before - measuringMs, heap: message.heap ? liveHeap() : NaN } satisfies Usage);
      measuringMs += cpuMs() - before;
    });
  });
});
process.once("disconnect", () => process.exit());
