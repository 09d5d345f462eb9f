// Takes each guard out of the presets and the kit in turn, and shows what then fails. Exits with 1 if a guard goes unmissed.
//   npm run remove-guards -- [--list] [PATTERN...]
// A pattern is a regular expression on the guards' labels, such as kit/Claims or templates/solvers. --list only prints those.
import { listGuards, tryWithout } from "./guards/try-guards";

async function main(args: string[]): Promise<void> {
  const patterns = args.filter((arg) => arg !== "--list").map((arg) => new RegExp(arg, "i"));
  const guards = listGuards().filter(({ label }) => patterns.length === 0 || patterns.some((one) => one.test(label)));
  if (guards.length === 0) throw new Error("No guard matches. Run this with --list alone to see them all.");
  if (args.includes("--list")) return console.log(guards.map(({ label }) => label).join("\n"));

  const unmissed: string[] = [];
  for (const [index, guard] of guards.entries()) {
    const failure = await tryWithout(guard);
    if (failure === undefined) unmissed.push(guard.label);
    console.log(`${index + 1}/${guards.length} ${guard.label}\n    ${failure ?? "NOTHING FAILS"}`);
  }
  console.log(
    `\n${guards.length - unmissed.length} of ${guards.length} guards fail a test, the drill or atlas:check when taken out.`,
  );
  if (unmissed.length === 0) return;
  console.log(`Nothing fails without these:\n${unmissed.join("\n")}`);
  process.exitCode = 1;
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
