(* expect: unproved past_the_end swapped char_compare_is_a_sign *)
let greeting name = "hi " ^ name
(*@ r = greeting name
    ensures length r = length name + 3 /\ r[0] = 'h' *)

let swapped a b = a ^ b
(*@ r = swapped a b
    ensures r = b ^ a *)

let last s = s.[String.length s - 1]
(*@ r = last s
    requires length s > 0
    ensures mem r s *)

let past_the_end s = s.[String.length s]
(*@ r = past_the_end s
    ensures true *)

let spaces s =
  String.fold_left (fun n c -> if c = ' ' then n + 1 else n) 0 s
  (*@ folds ~inv:(fun n v -> n = numof (fun i -> v[i] = ' ') 0 (length v)) *)
(*@ r = spaces s
    ensures r = numof (fun i -> s[i] = ' ') 0 (length s) *)

let without_tabs s = String.map (fun c -> if c = '\t' then ' ' else c) s
(*@ r = without_tabs s
    ensures length r = length s /\ not (mem '\t' r) *)

let key s = match String.index_opt s '=' with Some i -> String.sub s 0 i | None -> s
(*@ r = key s
    ensures not (mem '=' r) *)

let digit c = if c >= '0' && c <= '9' then Char.code c - Char.code '0' else 0
(*@ r = digit c
    ensures 0 <= r <= 9 *)

let char_compare_is_a_sign () = Char.compare 'a' 'c'
(*@ r = char_compare_is_a_sign ()
    ensures r = -1 *)
