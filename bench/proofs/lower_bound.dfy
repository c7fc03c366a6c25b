// broken: lo := mid + 1; => lo := mid + 2;
method LowerBound(a: array<int>, key: int) returns (lo: int)
  requires forall i, j :: 0 <= i <= j < a.Length ==> a[i] <= a[j]
  ensures 0 <= lo <= a.Length
  ensures forall i :: 0 <= i < lo ==> a[i] < key
  ensures forall i :: lo <= i < a.Length ==> key <= a[i]
{
  lo := 0;
  var hi := a.Length;
  while lo < hi
    invariant 0 <= lo <= hi <= a.Length
    invariant forall i :: 0 <= i < lo ==> a[i] < key
    invariant forall i :: hi <= i < a.Length ==> key <= a[i]
  {
    var mid := (lo + hi) / 2;
    if a[mid] < key { lo := mid + 1; } else { hi := mid; }
  }
}
