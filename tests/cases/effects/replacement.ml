(* expect: proved *)
type vector = { mutable data : int array; mutable size : int }
(*@ invariant 0 <= size <= Array.length data *)

let grow v =
  let before = v.data in
  let bigger = Array.make ((2 * Array.length before) + 1) 0 in
  Array.blit before 0 bigger 0 v.size;
  v.data <- bigger
(*@ grow v
    modifies v.data
    ensures Array.length v.data > v.size
    ensures forall i. 0 <= i < v.size -> v.data.(i) = old v.data.(i) *)

let push v x =
  if v.size = Array.length v.data then grow v;
  v.data.(v.size) <- x;
  v.size <- v.size + 1
(*@ push v x
    modifies v
    ensures v.size = old v.size + 1 /\ v.data.(v.size - 1) = x *)

let in_a_loop n =
  let r = ref [| 0 |] in
  for i = 1 to n do
    (*@ invariant Array.length !r = 1 *)
    r := Array.make 1 i
  done;
  !r
(*@ a = in_a_loop n ensures Array.length a = 1 *)
