// broken: lead := lead - 1; => lead := 0;
function Votes(xs: seq<int>, n: int, v: int): int
  requires 0 <= n <= |xs|
{
  if n == 0 then 0 else Votes(xs, n - 1, v) + (if xs[n - 1] == v then 1 else 0)
}

method Majority(xs: seq<int>, ghost winner: int) returns (candidate: int)
  requires 2 * Votes(xs, |xs|, winner) > |xs|
  ensures candidate == winner
{
  candidate := 0;
  var lead, i := 0, 0;
  while i < |xs|
    invariant 0 <= i <= |xs| && 0 <= lead
    invariant 2 * Votes(xs, i, winner) <= if candidate == winner then i + lead else i - lead
  {
    if lead == 0 {
      candidate, lead := xs[i], 1;
    } else if xs[i] == candidate {
      lead := lead + 1;
    } else {
      lead := lead - 1;
    }
    i := i + 1;
  }
}
