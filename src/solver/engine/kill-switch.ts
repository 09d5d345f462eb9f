import { lstatSync } from "node:fs";

const POLL_MS = 200;

/** Stops sending for as long as a file exists. */
export class KillSwitch {
  private present = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly file: string | undefined,
    private readonly onChange: (engaged: boolean) => void,
  ) {}

  /** Looks at the disk every time, so that nothing is sent between the file's arrival and the next poll. */
  engaged(): boolean {
    const present = this.file !== undefined && mayExist(this.file);
    if (present !== this.present) this.onChange((this.present = present));
    return present;
  }

  start(): void {
    this.engaged();
    if (this.file !== undefined) this.timer = setInterval(() => this.engaged(), POLL_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }
}

// A folder that cannot be read could hold the file.
function mayExist(file: string): boolean {
  try {
    return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return true;
  }
}
