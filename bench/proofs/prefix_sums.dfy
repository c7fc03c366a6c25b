// broken: b[i] := total; => b[i] := a[i];
function Sum(xs: seq<int>, n: int): int
  requires 0 <= n <= |xs|
{
  if n == 0 then 0 else Sum(xs, n - 1) + xs[n - 1]
}

method PrefixSums(a: array<int>, b: array<int>)
  requires a != b && a.Length == b.Length
  modifies b
  ensures forall k :: 0 <= k < a.Length ==> b[k] == Sum(old(a[..]), k + 1)
{
  var total, i := 0, 0;
  while i < a.Length
    invariant 0 <= i <= a.Length && total == Sum(old(a[..]), i)
    invariant forall k :: 0 <= k < i ==> b[k] == Sum(old(a[..]), k + 1)
  {
    total := total + a[i];
    b[i] := total;
    i := i + 1;
  }
}
