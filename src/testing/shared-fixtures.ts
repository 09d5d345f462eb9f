import { Mutex, sharedBy } from "../base/mutex";
import type { DeployOptions } from "../core/deploy/plan";
import { createFixture } from "./fixture";
import type { Library } from "./library";
import { isStillDeployed, type Runtime, startRuntime } from "./runtime";
import { checkOptions, runtimeKey, wantsOwnRuntime, withDefaults } from "./runtime-options";

interface Prepared {
  runtime: Runtime;
  fixture: object;
}

/** The fixtures of one network that later calls reuse. */
interface Shared {
  /** Each call waits for the one before, so that calls made together share one deployment. */
  mutex: Mutex;
  fixtures: Map<string, Prepared>;
  /** Known from the first fixture on. */
  defaults?: Runtime["defaults"];
}

const sharedOf = sharedBy((): Shared => ({ mutex: new Mutex(), fixtures: new Map() }));
/** The key of the fixture whose Atlas was on the chain already. */
const EXISTING = "existing";

/** The fixture for these options: one that is still on the chain, or a new one. The caller gives it its library's types. */
export async function getFixture(library: Library, options?: DeployOptions): Promise<object> {
  if (options) checkOptions(options);
  if (options && wantsOwnRuntime(options)) return createFixture(await startRuntime(library, options, true));
  return sharedOf(library.rpc).mutex.run(() => reuseOrPrepare(library, options ?? {}));
}

async function reuseOrPrepare(library: Library, options: DeployOptions): Promise<object> {
  const shared = sharedOf(library.rpc);
  const key = (): string => runtimeKey(withDefaults(options, shared.defaults));
  for (const known of [shared.fixtures.get(EXISTING), shared.fixtures.get(key())]) {
    if (known && (await isStillDeployed(known.runtime))) return known.fixture;
  }
  const runtime = await startRuntime(library, options, false);
  const fixture = await createFixture(runtime);
  shared.defaults = runtime.defaults;
  shared.fixtures.set(runtime.isExisting ? EXISTING : key(), { runtime, fixture });
  return fixture;
}
