const MAX_COMPARED_LENGTH = 100;

/** The name that was most likely meant, if any is near. Case and separators count for nothing: `userId` is `user_id`. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const wanted = plain(given);
  const scored = names.map((name) => {
    const other = plain(name);
    const allowed = Math.floor(Math.max(wanted.length, other.length, 3) / 3);
    // `room_hash` for `room` is far by letters, and plainly meant.
    const isPart = Math.min(wanted.length, other.length) >= 3 && (wanted.includes(other) || other.includes(wanted));
    const edits = editsBetween(wanted, other);
    return { name, edits, isNear: isPart || edits <= allowed };
  });
  return scored.filter(({ isNear }) => isNear).sort((a, b) => a.edits - b.edits)[0]?.name;
}

function plain(name: string): string {
  return name.slice(0, MAX_COMPARED_LENGTH).toLowerCase().replace(/[-_ ]/g, "");
}

/** Insertions, deletions, replacements, and swaps of neighbours. */
function editsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}
