import crypto from "node:crypto";

/** @timed label.team=identity */
function hash(rounds) {
  if (rounds % 10 === 0) throw new Error("refused");
  return crypto.pbkdf2Sync("password", "salt", rounds, 32, "sha256");
}

/** @timed every=10 */
function checksum(text) {
  return crypto.hash("md5", text);
}

/** @timed by=kind label.le=ours label.cost-centre=7 */
function route(kind) {
  return kind;
}

export function work(scale) {
  for (let i = 1; i <= 200; i++) {
    checksum(String(i));
    try {
      hash(i * scale + 1);
    } catch {
      // Counted as an error.
    }
  }
  for (const kind of [1, "1", 'a"} 1\n\\ 日本']) route(kind);
}
