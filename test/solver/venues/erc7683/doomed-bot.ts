// A bot in a process of its own, which is killed as soon as its fill has left.
import { JsonRpcProvider, Wallet } from "ethers";
import { fixedPrices, type Submitter, walletSubmitter } from "../../../../src/solver";
import { startBot } from "./bot";

async function main() {
  const { origin, destination, key, priceRows, journal } = JSON.parse(process.argv[2]);
  const real = await walletSubmitter(new Wallet(key, new JsonRpcProvider(destination.url)), { pollMs: 10 });
  const die = () => process.kill(process.pid, "SIGKILL");
  const submitter: Submitter = {
    ...real,
    submit: (what, hooks) => real.submit(what, what.to === destination.settler ? { ...hooks, sent: die } : hooks),
  };
  const provider = new JsonRpcProvider(origin.url);
  await startBot(
    {
      origins: [
        { chainId: origin.chainId, provider, settlers: [origin.settler], confirmations: 1, fromBlock: origin.block },
      ],
      destinations: [{ submitter, settlers: [destination.settler] }],
    },
    { journal, prices: fixedPrices(priceRows) },
  ).then(({ engine }) => engine.on("ended", () => process.exit(1)));
}

void main();
