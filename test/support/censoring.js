/** The left limit G(t−) of a censoring curve in one group, by a plain search of its knots. */
export function uncensoredBefore({ groups, times, after }, t, group = 0) {
  let uncensored = 1;
  for (let knot = groups[group].firstKnot; knot < groups[group].endKnot && times[knot] < t; knot++)
    uncensored = after[knot];
  return uncensored;
}
