// A bot in a process of its own that, like a user's, only calls `stop` on SIGTERM and leaves the rest to Node.js.
import { Wallet } from "ethers";
import { failoverProvider, fixedPrices, walletSubmitter } from "../../../../src/solver";
import { startBot } from "./bot";

async function main() {
  const { origin, destination, key, priceRows, journal } = JSON.parse(process.argv[2]);
  const submitter = await walletSubmitter(new Wallet(key, failoverProvider(destination.url)));
  const provider = failoverProvider(origin.url);
  const { engine } = await startBot(
    {
      origins: [
        { chainId: origin.chainId, provider, settlers: [origin.settler], confirmations: 1, fromBlock: origin.block },
      ],
      destinations: [{ submitter, settlers: [destination.settler] }],
    },
    { journal, prices: fixedPrices(priceRows), limits: { stepMs: 600_000 } },
  );
  process.once("SIGTERM", () => void engine.stop({ drainMs: 100 }));
}

void main();
