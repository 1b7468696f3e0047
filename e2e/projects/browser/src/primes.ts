/** @timed */
export function countPrimes(limit: number): number {
  const primes: number[] = [];
  for (let n = 2; n <= limit; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);
  return primes.length;
}

/** @timed */
export function neverUsed(): string {
  return "this text is shaken out";
}
