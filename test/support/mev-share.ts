import { EventEmitter, once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { id, keccak256, verifyMessage } from "ethers";

export interface Bundle {
  version: string;
  inclusion: { block: string; maxBlock?: string };
  body: { hash?: string; tx?: string; canRevert?: boolean }[];
  validity?: { refund?: unknown[] };
  privacy?: { hints?: string[]; builders?: string[] };
}

/** A stand-in for a MEV-Share node: its stream, and its checks of a bundle. A test plays the builder. */
export async function startMevShare(head: () => Promise<number>) {
  const streams = new Set<ServerResponse>();
  const known = new Set<string>();
  const changes = new EventEmitter();
  const bundles: (Bundle & { signer: string })[] = [];

  async function refusalOf({ version, inclusion, body, validity, privacy }: Bundle): Promise<string | undefined> {
    const [first, last, now] = [Number(inclusion.block), Number(inclusion.maxBlock ?? inclusion.block), await head()];
    const after = body[0]?.hash;
    if (!["v0.1", "beta-1"].includes(version)) return "unsupported bundle version";
    if (first > last || last - first > 30 || last <= now || first > now + 5) return "invalid inclusion";
    if (body.length < 1 || body.length > 50) return "invalid bundle body size";
    if (body.slice(1).some(({ hash }) => hash) || (after && body.length === 1)) return "invalid bundle body";
    if (after && validity?.refund?.length) return "invalid bundle constraints";
    if (after && privacy?.hints?.length) return "invalid bundle privacy";
    return after && !known.has(after) ? "backrun not found" : undefined;
  }

  const server = createServer(async (request, response) => {
    if (request.method === "GET") {
      response.writeHead(200, { "content-type": "text/event-stream" }).write(":ping\n\n");
      streams.add(response.once("close", () => streams.delete(response)));
      return void changes.emit("change");
    }
    const body = await text(request);
    const { id: requestId, method, params } = JSON.parse(body);
    const [signer, signature] = String(request.headers["x-flashbots-signature"]).split(":");
    const isSigned = signature !== undefined && verifyMessage(id(body), signature) === signer;
    const message = isSigned && method === "mev_sendBundle" ? await refusalOf(params[0]) : "invalid request";
    if (!message) bundles.push({ ...params[0], signer });
    const answer = message ? { error: { code: -32000, message } } : { result: { bundleHash: id(body) } };
    response
      .setHeader("content-type", "application/json")
      .end(JSON.stringify({ jsonrpc: "2.0", id: requestId, ...answer }));
    changes.emit("change");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const until = async (holds: () => unknown) => {
    while (!holds()) await once(changes, "change");
  };
  const write = (data: string) => streams.forEach((stream) => stream.write(`data: ${data}\n\n`));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    bundles,
    write,
    /** Shows a transaction's hints, and gives the event's hash. */
    publish(hash: string, hints: { txs?: object[]; logs?: object[] }) {
      known.add(keccak256(hash));
      write(JSON.stringify({ hash: keccak256(hash), logs: null, txs: null, ...hints }));
      return keccak256(hash);
    },
    connected: () => until(() => streams.size > 0),
    bundle: (nth: number) => until(() => bundles[nth]).then(() => bundles[nth]),
    disconnect: () => streams.forEach((stream) => streams.delete(stream.destroy())),
    stop: () => void server.close().closeAllConnections(),
  };
}
