// Holds a journal and writes to it until it is killed, printing each id once its write has resolved.
import { FileJournal } from "../../src/solver/journal/file";

async function main() {
  const journal = new FileJournal({ path: process.argv[2] });
  await journal.open();
  process.stdin.on("close", () => process.exit()).resume();
  for (let count = 0; ; count++) {
    const id = String(count);
    // The states make it compact every few writes.
    for (let state = 0; state < 200; state++) void journal.write({ type: "state", venue: "desk", state });
    await journal.write({ type: "open", venue: "desk", id, deadline: 1, reserves: [], state: count });
    console.log(id);
  }
}

void main();
