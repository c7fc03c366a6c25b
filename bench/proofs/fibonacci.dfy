// broken: a[i - 2] => a[1]
function Fib(n: nat): nat { if n < 2 then n else Fib(n - 1) + Fib(n - 2) }

method Tabulate(a: array<int>)
  modifies a
  ensures forall k :: 0 <= k < a.Length ==> a[k] == Fib(k)
{
  var i := 0;
  while i < a.Length
    invariant 0 <= i <= a.Length && forall k :: 0 <= k < i ==> a[k] == Fib(k)
  {
    if i < 2 { a[i] := i; } else { a[i] := a[i - 1] + a[i - 2]; }
    i := i + 1;
  }
}
