(* expect: proved *)
let[@logic] double n = 2 * n

let apply f (x : int) : int = f x
(*@ r = apply f x ensures r = f x *)

let reads_first c =
  let now = !c in
  apply (fun x -> x + now) 1
(*@ r = reads_first c ensures r = !c + 1 *)

let[@logic] first (a : int array) = a.(0)
(*@ r = first a
    requires Array.length a > 0
    ensures r = a.(0) *)

let[@lemma] with_local_state (n : int) =
  let c = ref n in
  c := !c + n
(*@ with_local_state n ensures double n = n + n *)
