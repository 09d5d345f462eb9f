import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdir, readdir, rm, symlink } from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { sleep } from "../base/clock";
import { AtlasError } from "../base/errors";

/** A socket's path has room for about a hundred bytes. */
const MAX_FOLDER = 80;
const CLAIM = /^[0-9a-f]{12}$/;
const TRIES = 4;

type Unlock = () => Promise<void>;

/**
 * Takes a file for this process. The lock is a listening socket, which the kernel closes when its process dies.
 * A lock that goes stale with time would delay a restart, and a process id means nothing in another container.
 */
export async function lockFile(file: string, { noun, owner }: { noun: string; owner: string }): Promise<Unlock> {
  for (let tries = 0; tries < TRIES; tries++) {
    const unlock = await (process.platform === "win32" ? claimPipe(file) : claimFolder(`${file}.lock`));
    if (unlock) return unlock;
    // Two that start together see each other, and both step back.
    await sleep(Math.random() * 40);
  }
  throw new AtlasError(
    "RECORD_LOCKED",
    `Another ${owner} is using the ${noun} ${file}.`,
    `Stop it first, or give this one a ${noun} and accounts of its own.`,
  );
}

// Each contender listens first and looks for others second, so that of any two at least one sees the other.
async function claimFolder(folder: string): Promise<Unlock | undefined> {
  await mkdir(folder, { recursive: true });
  const name = randomBytes(6).toString("hex");
  const near = Buffer.byteLength(folder) > MAX_FOLDER ? path.join(tmpdir(), `atlas-${name}`) : folder;
  if (near !== folder) await symlink(folder, near);
  try {
    const server = await listen(path.join(near, name));
    const unlock = async (): Promise<void> => {
      await rm(path.join(folder, name), { force: true });
      await close(server);
    };
    const claims = (await readdir(folder)).filter((claim) => CLAIM.test(claim));
    const rivals = await Promise.all(
      claims.filter((claim) => claim !== name).map((claim) => survives(path.join(near, claim))),
    );
    if (claims.includes(name) && !rivals.includes(true)) return unlock;
    await unlock();
    return undefined;
  } finally {
    if (near !== folder) await rm(near, { force: true });
  }
}

async function claimPipe(file: string): Promise<Unlock | undefined> {
  const name = createHash("sha256").update(file.toLowerCase()).digest("hex");
  try {
    const server = await listen(`\\\\.\\pipe\\hardhat-atlas-${name}`);
    return () => close(server);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") return undefined;
    throw error;
  }
}

/** Whether a claim's process lives. A dead one's claim is removed. */
async function survives(claim: string): Promise<boolean> {
  const socket = connect(claim);
  try {
    await once(socket, "connect");
    return true;
  } catch (error) {
    if (!["ECONNREFUSED", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) return true;
    await rm(claim, { force: true });
    return false;
  } finally {
    socket.destroy();
  }
}

async function listen(address: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).listen({ path: address, exclusive: true });
  await once(server, "listening");
  return server.unref();
}

function close(server: Server): Promise<void> {
  return new Promise((resolve) => server.close(() => resolve()));
}
