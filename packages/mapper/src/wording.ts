const MOST_LISTED = 4;

export function quoted(label: string): string {
  return JSON.stringify(label);
}

export function counted(count: number, noun: string): string {
  return `${Math.ceil(count).toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** `"a", "b", "c", "d" and 7 more`: one warning covers every population or projection with the same cause. */
export function listed(items: string[]): string {
  const more = items.length - MOST_LISTED;
  return items.slice(0, MOST_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
