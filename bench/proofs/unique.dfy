// broken: seen := seen + {xs[i]}; => seen := {xs[i]};
method Unique(xs: seq<int>) returns (kept: seq<int>)
  ensures forall i :: 0 <= i < |xs| ==> xs[i] in kept
  ensures |set x | x in kept| == |kept|
{
  kept := [];
  var seen, i := {}, 0;
  while i < |xs|
    invariant 0 <= i <= |xs| && seen == (set x | x in kept) && |seen| == |kept|
    invariant forall k :: 0 <= k < i ==> xs[k] in seen
  {
    if xs[i] !in seen {
      kept := kept + [xs[i]];
      seen := seen + {xs[i]};
    }
    i := i + 1;
  }
}
