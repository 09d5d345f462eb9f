import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { pipeline } from "node:stream";
import { AtlasError } from "../base/errors";

/** A port that this process holds. */
export interface HeldPort {
  address: AddressInfo;
  /** Joins each client, also one that has been waiting, to a server on that loopback port. */
  forwardTo(port: number): void;
  /** Hangs up on every client, and frees the port. */
  close(): Promise<void>;
}

/**
 * Takes a port, and keeps its clients waiting until there is a chain for them. Hardhat's own server would crash on a
 * port in use, answer before Atlas is up, and not close while a client stays connected.
 */
export async function holdPort(hostname: string, port: number): Promise<HeldPort> {
  let forwardTo!: HeldPort["forwardTo"];
  const target = new Promise<number>((resolve) => (forwardTo = resolve));
  const clients = new Set<Socket>();
  const server = createServer({ noDelay: true }, (client) => {
    clients.add(client);
    client.on("error", () => client.destroy()).once("close", () => clients.delete(client));
    void target.then((inner) => {
      const chain = connect({ host: "127.0.0.1", port: inner, noDelay: true });
      pipeline(client, chain, client, () => chain.destroy());
    });
  });

  await once(server.listen(port, hostname), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    throw unavailable(port, code);
  });
  return {
    address: server.address() as AddressInfo,
    forwardTo,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const client of clients) client.destroy();
      await closed;
    },
  };
}

function unavailable(port: number, code?: string): AtlasError {
  const [summary, remedy] =
    code === "EADDRINUSE"
      ? [`Port ${port} is in use.`, "Stop the node that is running there, or pass another --port."]
      : [
          `Could not listen on port ${port} of --hostname (${code}).`,
          "Give an address of this machine, and a port above 1023.",
        ];
  return new AtlasError("PORT_UNAVAILABLE", summary, remedy);
}
