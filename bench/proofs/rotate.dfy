// broken: b[i] := a[(i + step) % n]; => b[i] := a[(i + 1) % n];
method Rotate(a: array<int>, b: array<int>, n: int, step: nat)
  requires a != b && n == a.Length == b.Length
  modifies b
  ensures forall k :: 0 <= k < n ==> b[k] == a[(k + step) % n]
{
  var i := 0;
  while i < n
    invariant 0 <= i <= n && forall k :: 0 <= k < i ==> b[k] == a[(k + step) % n]
  {
    b[i] := a[(i + step) % n];
    i := i + 1;
  }
}
