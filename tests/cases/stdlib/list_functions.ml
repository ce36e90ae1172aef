(* expect: unproved head_of_anything last_binding sorted_down *)
let head l = List.hd l
(*@ r = head l
    requires l <> []
    ensures r = l[0] *)

let head_of_anything l = List.hd l
(*@ r = head_of_anything l
    ensures r = l[0] *)

let second l = try Some (List.nth l 1) with Failure _ -> None
(*@ r = second l
    ensures r = None <-> length l < 2 *)

let joined a b = List.rev_append (List.rev a) b
(*@ r = joined a b
    ensures r = a @ b /\ length r = length a + length b *)

let first_positive l = List.find_opt (fun x -> x > 0) l
(*@ r = first_positive l
    ensures match r with None -> not (mem 1 l) | Some x -> x > 0 /\ mem x l *)

let first_binding () = List.assoc 1 [ (1, 10); (1, 20) ]
(*@ r = first_binding ()
    ensures r = 10 *)

let last_binding () = List.assoc 1 [ (1, 10); (1, 20) ]
(*@ r = last_binding ()
    ensures r = 20 *)

let signs l = List.partition (fun x -> x >= 0) l
(*@ plus, minus = signs l
    ensures forall x. mem x l <-> mem x plus \/ mem x minus
    ensures forall x. mem x minus -> x < 0 *)

let sorted (l : int list) = List.sort compare l
(*@ r = sorted l
    ensures forall i j. 0 <= i <= j < length r -> r[i] <= r[j]
    ensures permut r l /\ length r = length l *)

let sorted_down (l : int list) = List.sort compare l
(*@ r = sorted_down l
    ensures forall i j. 0 <= i <= j < length r -> r[i] >= r[j] *)

let flat (a : int list) b = List.concat [ a; b ]
(*@ r = flat a b
    ensures r = a @ b *)
