const LONGEST = 40;

/** A key or code that suits `name` and is not `taken`; empty for a name with no Latin letter or digit. */
export function codeFrom(name: string, taken: readonly string[]): string {
  const plain = name
    .normalize("NFKD")
    .replace(/\p{M}|['’]/gu, "")
    .toLowerCase();
  const code =
    plain
      .slice(0, LONGEST)
      .match(/[a-z0-9]+/g)
      ?.join("-") ?? "";
  let free = code;
  for (let number = 2; taken.includes(free); number++) free = `${code}-${number}`;
  return free;
}
