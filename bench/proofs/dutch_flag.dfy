// broken: Swap(a, mid, hi); => Swap(a, lo, hi);
method Swap(a: array<int>, i: int, j: int)
  requires 0 <= i < a.Length && 0 <= j < a.Length
  modifies a
  ensures a[..] == old(a[..][i := a[j]][j := a[i]])
{
  a[i], a[j] := a[j], a[i];
}

method SortColours(a: array<int>)
  requires forall i :: 0 <= i < a.Length ==> 0 <= a[i] <= 2
  modifies a
  ensures multiset(a[..]) == multiset(old(a[..]))
  ensures forall i, j :: 0 <= i <= j < a.Length ==> a[i] <= a[j]
{
  var lo, mid, hi := 0, 0, a.Length;
  while mid < hi
    invariant 0 <= lo <= mid <= hi <= a.Length && multiset(a[..]) == multiset(old(a[..]))
    invariant forall i :: 0 <= i < lo ==> a[i] == 0
    invariant forall i :: lo <= i < mid ==> a[i] == 1
    invariant forall i :: mid <= i < hi ==> 0 <= a[i] <= 2
    invariant forall i :: hi <= i < a.Length ==> a[i] == 2
  {
    if a[mid] == 0 {
      Swap(a, lo, mid);
      lo, mid := lo + 1, mid + 1;
    } else if a[mid] == 1 {
      mid := mid + 1;
    } else {
      hi := hi - 1;
      Swap(a, mid, hi);
    }
  }
}
