// broken: a[n - 1 - i] := first; => a[n - 1] := first;
method Reverse(a: array<int>, n: int)
  requires n == a.Length
  modifies a
  ensures forall k :: 0 <= k < n ==> a[k] == old(a[n - 1 - k])
{
  var i := 0;
  while i < n / 2
    invariant 0 <= i <= n / 2
    invariant forall k :: 0 <= k < n ==> a[k] == if i <= k < n - i then old(a[k]) else old(a[n - 1 - k])
  {
    var first := a[i];
    a[i] := a[n - 1 - i];
    a[n - 1 - i] := first;
    i := i + 1;
  }
}
