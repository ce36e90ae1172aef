(* expect: error *)
let set_both a b = a := 1; b := 2
(*@ set_both a b
    modifies a, b
    ensures !a = 1 /\ !b = 2 *)

let through_a_name () =
  let c = ref 0 in
  let d = c in
  set_both c d (* here *)
(*@ through_a_name () ensures true *)

type pair = { left : int ref; right : int ref }

let set_pair p = p.left := 1; p.right := 2
(*@ set_pair p ensures !(p.left) = 1 *)

let inside_a_record () =
  let c = ref 0 in
  set_pair { left = c; right = c } (* here *)
(*@ inside_a_record () ensures true *)

let left_of p = p.left
(*@ r = left_of p ensures !r = !(p.left) *)

let through_a_result p =
  set_both (left_of p) p.left (* here *)
(*@ through_a_result p ensures true *)

let total = ref 0

let move r = r := 0; total := 1
(*@ move r ensures !r = 0 *)

let with_a_global () =
  move total (* here *)
(*@ with_a_global () ensures true *)

let with_a_captured_variable () =
  let c = ref 0 in
  let bump r = r := 0; c := 1
  (*@ bump r ensures !r = 0 *)
  in
  bump c (* here *)
(*@ with_a_captured_variable () ensures true *)

let either b (x : int ref) y =
  let z =
    if b then x else y (* here *)
  in
  z := 1
(*@ either b x y ensures true *)

let twice () = (* here *)
  let c = ref 0 in
  (c, c)
(*@ r = twice () ensures true *)

let rec same (c : int ref) n = (* here *)
  if n <= 0 then c else (ignore (same c (n - 1)); c)
(*@ r = same c n variant n *)

let older_in_a_handler n =
  let c = ref 0 in
  try if n > 0 then raise Exit; ref 1 with Exit -> c (* here *)
(*@ r = older_in_a_handler n ensures true *)
