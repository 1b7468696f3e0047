/** @timed */
async function half(n) {
  if (n > 0) {
    return await n;
  }
  await 0;
  return -n;
}

module.exports = { half };
