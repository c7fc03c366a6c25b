// broken: xs[i] <= ys[j] => xs[i] <= ys[j] + 1
predicate Sorted(xs: seq<int>) { forall p, q :: 0 <= p <= q < |xs| ==> xs[p] <= xs[q] }

method Merge(xs: seq<int>, ys: seq<int>) returns (out: seq<int>)
  requires Sorted(xs) && Sorted(ys)
  ensures Sorted(out) && |out| == |xs| + |ys|
{
  out := [];
  var i, j := 0, 0;
  while i < |xs| || j < |ys|
    invariant 0 <= i <= |xs| && 0 <= j <= |ys| && |out| == i + j && Sorted(out)
    invariant forall p :: 0 <= p < i + j ==> (i < |xs| ==> out[p] <= xs[i]) && (j < |ys| ==> out[p] <= ys[j])
    decreases |xs| + |ys| - i - j
  {
    if j == |ys| || (i < |xs| && xs[i] <= ys[j]) {
      out, i := out + [xs[i]], i + 1;
    } else {
      out, j := out + [ys[j]], j + 1;
    }
  }
}
