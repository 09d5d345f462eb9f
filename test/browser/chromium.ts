import { existsSync } from "node:fs";
import path from "node:path";
import { requireReal } from "../support/real";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
// Without these, Chromium calls its maker's hosts as it starts.
const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

/** Starts the browser that `CHROMIUM_PATH` names, or else the one on the PATH, headless and under Playwright. */
export function launchChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const executablePath = process.env.CHROMIUM_PATH || onPath.find(existsSync);
  if (!executablePath) throw new Error("Chromium is not on the PATH. Install it, or set CHROMIUM_PATH to the program.");
  const args = [...OFFLINE, "--disable-gpu", "--no-first-run"];
  return requireReal("playwright-core").chromium.launch({ executablePath, args });
}
