/**
 * The root of an increasing function, bracketed by doubling steps from `start` and then found by false position with the
 * rule of Anderson and Björck (1973). ±Infinity if the sign has not changed by ±`limit`, and NaN if the function is.
 */
export function increasingRoot(f: (x: number) => number, start: number, limit: number, tolerance = 1e-10): number {
  let [near, atNear] = [start, f(start)];
  let [far, atFar] = [near, atNear];
  const direction = -Math.sign(atNear);
  for (let step = 0.2; atNear * direction < 0; step *= 2) {
    if (near * direction >= limit) return direction * Infinity;
    [far, atFar] = [near, atNear];
    near = Math.max(-limit, Math.min(near + direction * step, limit));
    atNear = f(near);
  }
  for (let iteration = 0; iteration < 100 && atNear !== 0; iteration++) {
    const next = near - (atNear * (near - far)) / (atNear - atFar);
    if (!(Math.abs(next - near) > tolerance)) return next;
    const atNext = f(next);
    if (atNext * atNear < 0) [far, atFar] = [near, atNear];
    else atFar *= atNext / atNear < 1 ? 1 - atNext / atNear : 0.5;
    [near, atNear] = [next, atNext];
  }
  return near;
}
