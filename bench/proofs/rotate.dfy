// broken: if from == n { from := 0; } => if from == n { from := n - 1; }
method Rotate(a: array<int>, b: array<int>, n: int, step: int)
  requires a != b && n == a.Length == b.Length && 0 <= step < n
  modifies b
  ensures forall k :: 0 <= k < n ==> b[k] == a[if k + step < n then k + step else k + step - n]
{
  var from, i := step, 0;
  while i < n
    invariant 0 <= i <= n && from == if i + step < n then i + step else i + step - n
    invariant forall k :: 0 <= k < i ==> b[k] == old(a[if k + step < n then k + step else k + step - n])
  {
    b[i] := a[from];
    from := from + 1;
    if from == n { from := 0; }
    i := i + 1;
  }
}
