const MAX_LENGTH = 200;

/** A typed name without its letter case, spaces, hyphens and underscores, and short enough to compare quickly. */
export function simplify(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s_-]/g, "")
    .slice(0, MAX_LENGTH);
}
