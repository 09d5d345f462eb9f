import { EventEmitter, once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A wire between a client and a server on loopback, which a test can cut or make lose what it carries. */
export async function startRelay(target: string) {
  const url = new URL(target);
  const port = Number(url.port);
  const sockets = new Set<Socket>();
  const server = createServer((client) => {
    const upstream = connect(port, "127.0.0.1");
    const carry = (from: Socket, to: Socket, way: "up" | "down") => {
      sockets.add(from);
      from.on("data", (chunk) => {
        // A ping or a pong is a few bytes.
        if (relay.loses === way && chunk.length > 16) relay.events.emit("lost");
        else to.write(chunk);
      });
      from.on("error", () => to.destroy()).on("close", () => sockets.delete(from) && to.destroy());
    };
    carry(client, upstream, "up");
    carry(upstream, client, "down");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url.port = String((server.address() as AddressInfo).port);

  const relay = {
    url: url.href,
    /** Emits `lost` for each message that it loses. */
    events: new EventEmitter(),
    /** Loses messages to the server, or from it, until the next cut. */
    loses: undefined as "up" | "down" | undefined,
    cut() {
      relay.loses = undefined;
      sockets.forEach((socket) => socket.destroy());
    },
    close() {
      relay.cut();
      server.close();
    },
  };
  return relay;
}
