import type { Token } from "markdown-it";

/** A token with those between it and its closing token. */
export interface Branch {
  token: Token;
  children: Branch[];
}

export function branchesOf(tokens: Token[]): Branch[] {
  const open: Branch[][] = [[]];
  for (const token of tokens) {
    if (token.nesting < 0) {
      open.pop();
      continue;
    }
    const branch = { token, children: [] };
    open[open.length - 1].push(branch);
    if (token.nesting > 0) open.push(branch.children);
  }
  return open[0];
}
